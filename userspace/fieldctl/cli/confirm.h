/* SPDX-License-Identifier: GPL-2.0-only */
/* Asking before something that cannot be taken back. */
#ifndef FIELDCTL_CONFIRM_H
#define FIELDCTL_CONFIRM_H

#include <stdbool.h>

#include "cli/report.h"

/* --yes: every question is answered already. */
void confirm_assume_yes(void);
/*
 * Give the consequence, such as "a reset can drop the outputs". Returns 0 to
 * go on. Without a terminal it refuses, unless the user gave --yes.
 */
PRINTF_LIKE(2) int confirm(const char *subject, const char *format, ...);
/* For what only --force allows. It is told either way, and returns 0 if @force. */
PRINTF_LIKE(3) int confirm_forced(bool force, const char *subject, const char *format, ...);

#endif
