/* SPDX-License-Identifier: GPL-2.0-only */
/* Text from devices and files is data, and is made safe here. */
#ifndef FIELDCTL_TEXT_H
#define FIELDCTL_TEXT_H

#include <stddef.h>
#include <stdio.h>

#include "cli/report.h"

/* Turns control characters and bytes that are not UTF-8 into '?'. */
void text_clean(char *text);
/* Writes a quoted JSON string that is valid whatever @text holds. */
void text_put_json(const char *text, FILE *file);
/* Characters, not bytes, in a clean string. */
size_t text_width(const char *text);
/* Stops at a NUL and drops trailing spaces. Each byte needs up to three. */
void text_from_cp1251(char *out, size_t size, const void *in, size_t len);
/* Appends as much as fits. */
PRINTF_LIKE(3) void text_append(char *out, size_t size, const char *fmt, ...);

#endif
