// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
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

static bool is_listed(const char *list, const char *word)
{
	for (size_t len; *list; list += len + !!list[len]) {
		len = strcspn(list, ",");
		if (len == strlen(word) && !strncmp(list, word, len))
			return true;
	}
	return false;
}

static void take(struct history *history, const char **words, int64_t at, const char *blind_kinds)
{
	unsigned long address = strtoul(words[ADDRESS] + 1, NULL, 10);
	struct device_history *device = &history->devices[address % ADDRESSES];
	struct event event = { .at = at };

	if (!strcmp(words[KIND], "output")) {
		event.on = !strcmp(words[STATE], "on");
		/* A pulse is judged by its request. */
		event.asked = is_listed("pulse,pulse-end", words[CAUSE]);
		add(&device->transitions[(strtoul(words[SUBJECT], NULL, 10) - 1) % OUTPUTS], event);
	} else if (!strcmp(words[KIND], "request")) {
		add(&history->requests, event);
		if (is_listed("78:,28:", words[SUBJECT]))
			add(&device->runs, event);
		else if (is_listed("3A:,3B:,11:", words[SUBJECT]))
			add(&device->weighings, event);
	} else if (!strcmp(words[KIND], "fault")) {
		history->faults++;
		if (is_listed(blind_kinds, words[SUBJECT]))
			add(&history->blind_faults, event);
	}
}

void history_load(struct history *history, const char *path, const char *blind_kinds)
{
	FILE *file = fopen(path, "re");
	char *line = NULL;
	int64_t at = 0;
	size_t size;

	if (!file)
		err(2, "%s", path);
	for (ssize_t len; (len = getline(&line, &size, file)) > 0; at += len) {
		const char *words[WORDS];
		char *rest = line;

		for (int i = 0; i < WORDS; i++)
			words[i] = strsep(&rest, " \n") ?: "";
		if (*words[ADDRESS] == '@')
			take(history, words, at, blind_kinds);
	}
	free(line);
	fclose(file);
}
