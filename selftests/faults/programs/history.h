/* SPDX-License-Identifier: GPL-2.0-only */
/* What a simulator's log says happened. The time of an event is its offset in the log. */
#ifndef HISTORY_H
#define HISTORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ADDRESSES 256
#define OUTPUTS 32
#define TALLIES 40
/* A surplus reply shifts the following ones, until two arrive together or one does not fit. */
#define BLIND_REQUESTS 16

struct event {
	int64_t at;
	/* When the device ran the request behind it, which is earlier if it switches softly. */
	int64_t ran;
	/* When that request left the kernel, in microseconds. INT64_MAX if no log tells. */
	int64_t left;
	bool on;
	/* Accounted for. */
	bool asked;
};

struct events {
	struct event *items;
	size_t count;
};

struct device_history {
	struct events transitions[OUTPUTS];
	/* The request for which each output waits, while @ran is not 0. */
	struct event queued[OUTPUTS];
	/* Runs of the commands that must not run twice. */
	struct events runs;
	struct events weighings;
};

struct tally {
	char name[24];
	size_t count;
};

struct history {
	struct device_history devices[ADDRESSES];
	struct events requests;
	/* The faults that the protocol has no defence against. */
	struct events blind_faults;
	size_t faults;
	/* Each kind of fault, and the other signs of a bad link, up to one with no count. */
	struct tally struck[TALLIES + 1];
};

/* @adapter is the log of a USB adapter before the simulator, or NULL. Commas separate the kinds. */
void history_load(struct history *history, const char *path, const char *adapter,
		  const char *blind_kinds);
/* Also the index of the first event from @time on. */
size_t events_before(const struct events *events, int64_t time);
bool is_listed(const char *list, const char *word);
/* Makes room for one more element in an array that only this has allocated. */
void *grow(void *array, size_t count, size_t size);

#endif
