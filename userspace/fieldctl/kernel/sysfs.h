/* SPDX-License-Identifier: GPL-2.0-only */
/* Small text files. These return a negative errno and report nothing. */
#ifndef FIELDCTL_SYSFS_H
#define FIELDCTL_SYSFS_H

#include <stddef.h>

/* Reads DIR/NAME without its last newline. On failure @out is empty. */
int sysfs_read(const char *dir, const char *name, char *out, size_t size);
/* Returns the file's number, which must not be negative. */
long long sysfs_number(const char *dir, const char *name);
int sysfs_write(const char *dir, const char *name, const char *text);

/* The names in @dir that match a wildcard, in natural order, then NULL. */
char **sysfs_list(const char *dir, const char *pattern);
void sysfs_list_free(char **names);

#endif
