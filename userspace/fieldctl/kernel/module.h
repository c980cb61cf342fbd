/* SPDX-License-Identifier: GPL-2.0-only */
/* Loading kernel modules. */
#ifndef FIELDCTL_MODULE_H
#define FIELDCTL_MODULE_H

/*
 * Loads fieldio-NAME. It may be built in, so a failure matters only if the
 * feature then turns out to be missing: call module_missing() in that case.
 */
void module_load(const char *name);
int module_missing(const char *subject, const char *name);
/* For --version. Loads nothing. */
void module_print_versions(void);

#endif
