/* SPDX-License-Identifier: GPL-2.0-only */
/* Progress on standard error: a bar on a terminal, plain lines elsewhere. */
#ifndef FIELDCTL_PROGRESS_H
#define FIELDCTL_PROGRESS_H

#include <stddef.h>

/* A new @label or a smaller @done starts a new stage; @total ends it. */
void progress(const char *label, size_t done, size_t total);
/* Takes an unfinished bar off the screen. Errors and output do it for you. */
void progress_clear(void);

#endif
