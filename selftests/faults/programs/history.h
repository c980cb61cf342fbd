/* SPDX-License-Identifier: GPL-2.0-only */
/* What a simulator's log says happened. The time of an event is its offset in the log. */
#ifndef HISTORY_H
#define HISTORY_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ADDRESSES 256
#define OUTPUTS 32

struct operation;

struct event {
	int64_t at;
	bool on;
	/* Accounted for, and by which operation if by one. */
	bool asked;
	const struct operation *by;
};

struct events {
	struct event *items;
	size_t count;
};

struct device_history {
	struct events transitions[OUTPUTS];
	/* Runs of the commands that must not run twice. */
	struct events runs;
	struct events weighings;
};

struct history {
	struct device_history devices[ADDRESSES];
	struct events requests;
	/* The faults that the protocol has no defence against. */
	struct events blind_faults;
	size_t faults;
};

/* @blind_kinds are separated by commas. */
void history_load(struct history *history, const char *path, const char *blind_kinds);
/* Also the index of the first event from @time on. */
size_t events_before(const struct events *events, int64_t time);
/* Makes room for one more element in an array that only this has allocated. */
void *grow(void *array, size_t count, size_t size);

#endif
