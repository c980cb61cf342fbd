/* SPDX-License-Identifier: GPL-2.0-only */
/* Time for deadlines, which setting the date does not move. */
#ifndef FIELDCTL_CLOCK_H
#define FIELDCTL_CLOCK_H

#include <time.h>

static inline long long now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

#endif
