/* SPDX-License-Identifier: GPL-2.0-only */
/* --help and the manual page, both made from the verbs' and types' tables. */
#ifndef FIELDCTL_HELP_H
#define FIELDCTL_HELP_H

#include "cli/report.h"

struct verb;

void help_overview(void);
void help_verb(const struct verb *verb);
void help_manual(void);

/* For a verb's more_help(). */
PRINTF_LIKE(1) void help_heading(const char *format, ...);
PRINTF_LIKE(2) void help_item(const char *term, const char *format, ...);

#endif
