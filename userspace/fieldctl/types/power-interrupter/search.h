/* SPDX-License-Identifier: GPL-2.0-only */
/* The bit search, which reads boards' IDs whatever their addresses. */
#ifndef FIELDCTL_PI_SEARCH_H
#define FIELDCTL_PI_SEARCH_H

#include "types/power-interrupter/board.h"

struct pi_search {
	struct device cable;
	/* Bits at which boards are muted now, and ever were. */
	uint64_t muted, ever_muted;
	/* Rounds that went wrong. Each changes how the answers are read. */
	unsigned int setbacks;
};

/* These return a negative errno and report nothing. */

/* Gives -ETIMEDOUT if no board answers. */
int pi_search_start(struct pi_search *search);
/*
 * Reads the ID of one board that has not been given an address since the
 * start. Gives -ENOENT if none is left, and -EPROTO for answers that make no
 * sense. Nothing checks these answers, so the ID may be nobody's.
 */
int pi_search_next(struct pi_search *search, uint8_t *id);

#endif
