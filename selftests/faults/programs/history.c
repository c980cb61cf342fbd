// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "history.h"

enum word {
	TIME,
	ADDRESS,
	KIND,
	SUBJECT,
	STATE,
	CAUSE,
	WORDS
};

void *grow(void *array, size_t count, size_t size)
{
	if (count & (count - 1))
		return array;
	array = reallocarray(array, 2 * count + 1, size);
	if (!array)
		errx(2, "out of memory");
	return array;
}

static void add(struct events *events, struct event event)
{
	events->items = grow(events->items, events->count, sizeof(event));
	events->items[events->count++] = event;
}

size_t events_before(const struct events *events, int64_t time)
{
	size_t low = 0, high = events->count;

	while (low < high) {
		size_t middle = (low + high) / 2;

		if (events->items[middle].at < time)
			low = middle + 1;
		else
			high = middle;
	}
	return low;
}

bool is_listed(const char *list, const char *word)
{
	for (size_t len; *list; list += len + !!list[len]) {
		len = strcspn(list, ",");
		if (len == strlen(word) && !strncmp(list, word, len))
			return true;
	}
	return false;
}

static void tally(struct history *history, const char *name)
{
	for (struct tally *each = history->struck; each < history->struck + TALLIES; each++) {
		if (!each->count)
			snprintf(each->name, sizeof(each->name), "%s", name);
		if (!strcmp(each->name, name)) {
			each->count++;
			return;
		}
	}
	errx(2, "too many kinds of fault");
}

static void take_output(struct device_history *device, const char **words, struct event event)
{
	size_t output = (strtoul(words[SUBJECT], NULL, 10) - 1) % OUTPUTS;
	struct event *queued = &device->queued[output];

	if (!strcmp(words[KIND], "queued")) {
		*queued = event;
		return;
	}
	if (queued->ran) {
		event.ran = queued->ran;
		event.left = queued->left;
		queued->ran = 0;
	}
	event.on = !strcmp(words[STATE], "on");
	/* A pulse is judged by its request. */
	event.asked = is_listed("pulse,pulse-end", words[CAUSE]);
	add(&device->transitions[output], event);
}

static void take(struct history *history, const char **words, struct event event,
		 const char *blind_kinds)
{
	unsigned long address = strtoul(words[ADDRESS] + 1, NULL, 10);
	struct device_history *device = &history->devices[address % ADDRESSES];

	if (is_listed("output,queued", words[KIND])) {
		take_output(device, words, event);
	} else if (!strcmp(words[KIND], "request")) {
		add(&history->requests, event);
		if (is_listed("78:,28:", words[SUBJECT]))
			add(&device->runs, event);
		/* One with a length of 01 lacks the password, and is refused. */
		else if (is_listed("3A:,3B:,11:", words[SUBJECT]) &&
			 strcmp(words[CAUSE], "01") != 0)
			add(&device->weighings, event);
	} else if (!strcmp(words[KIND], "fault")) {
		history->faults++;
		tally(history, words[SUBJECT]);
		if (is_listed(blind_kinds, words[SUBJECT]))
			add(&history->blind_faults, event);
	}
}

static FILE *open_log(const char *path)
{
	FILE *file = fopen(path, "re");

	if (!file)
		err(2, "%s", path);
	return file;
}

/* When the adapter had taken so many bytes, from its lines "SECONDS.MICROSECONDS taken TOTAL". */
static int64_t adapter_took(struct history *history, FILE *adapter, int64_t position)
{
	static int64_t total, time;
	char line[256], *rest;

	while (total < position) {
		if (!fgets(line, sizeof(line), adapter))
			errx(2, "the adapter's log does not tell when it took byte %" PRId64,
			     position);
		time = strtoll(line, &rest, 10) * 1000000;
		time += strtoll(rest + 1, &rest, 10);
		if (!strncmp(rest, " taken ", 7))
			total = strtoll(rest + 7, NULL, 10);
		else if (!strncmp(rest, " stalled ", 9))
			tally(history, "endpoint-stall");
		else if (!strncmp(rest, " stray framing ", 15))
			tally(history, "framing");
	}
	return time;
}

void history_load(struct history *history, const char *path, const char *adapter_path,
		  const char *blind_kinds)
{
	FILE *file = open_log(path), *adapter = adapter_path ? open_log(adapter_path) : NULL;
	int64_t at = 0, left = INT64_MAX;
	char *line = NULL;
	size_t size;

	for (ssize_t len; (len = getline(&line, &size, file)) > 0; at += len) {
		const char *words[WORDS];
		char *rest = line;

		for (int i = 0; i < WORDS; i++)
			words[i] = strsep(&rest, " \n") ?: "";
		if (*words[ADDRESS] == '@')
			take(history, words, (struct event){ .at = at, .ran = at, .left = left },
			     blind_kinds);
		else if (!strcmp(words[KIND], "taken") && adapter)
			left = adapter_took(history, adapter, strtoll(words[SUBJECT], NULL, 10));
		else if (!strcmp(words[KIND], "taken"))
			left = strtoll(words[CAUSE], NULL, 10);
		else if (!strcmp(words[KIND], "held"))
			tally(history, "held");
		else if (!strcmp(words[SUBJECT], "collision"))
			tally(history, "collision");
		else if (!strcmp(words[SUBJECT], "unplug"))
			tally(history, "unplug");
	}
	free(line);
	fclose(file);
	if (adapter)
		fclose(adapter);
}
