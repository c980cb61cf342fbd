// SPDX-License-Identifier: GPL-2.0-only
/*
 * rule-check LOG INVERTED INTERLOCK MIN-OFF-MS STAGGER-MS [KINDS]
 *
 * Finds the moments in a simulator's log that break a rule, and prints the counts.
 * The masks are in hex, and the least off time is for the interlocked outputs. All
 * relays start off.
 *
 * KINDS are faults that the protocol cannot detect, as for soak-check. They can
 * hide the state of a relay, so what happens just after one is counted apart.
 */
#include <err.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "history.h"

struct loads {
	uint64_t relays;
	/* In microseconds of the log, or 0 for never. */
	int64_t on_at, interlocked_off_at;
};

static struct loads devices[ADDRESSES];
static uint64_t inverted, interlock;
static int64_t min_off, stagger;
static size_t makes, breaches, excused;

static const char *broken_rule(const struct loads *loads, uint64_t line, int64_t time)
{
	if (loads->on_at && time - loads->on_at < stagger)
		return "stagger";
	if (!(line & interlock))
		return NULL;
	if ((loads->relays ^ inverted) & interlock & ~line)
		return "interlock";
	if (loads->interlocked_off_at && time - loads->interlocked_off_at < min_off)
		return "min-off";
	return NULL;
}

static void take_transition(struct loads *loads, uint64_t line, int64_t time, bool blind)
{
	const char *rule;

	loads->relays ^= line;
	if (!((loads->relays ^ inverted) & line)) {
		if (line & interlock)
			loads->interlocked_off_at = time;
		return;
	}

	rule = broken_rule(loads, line, time);
	if (rule && !blind)
		warnx("%s: at %" PRId64 ".%06" PRId64, rule, time / 1000000, time % 1000000);
	*(blind ? &excused : &breaches) += !!rule;
	makes++;
	loads->on_at = time;
}

int main(int argc, char **argv)
{
	FILE *log = argc == 6 || argc == 7 ? fopen(argv[1], "re") : NULL;
	unsigned int blind = 0;
	char *text = NULL;
	size_t size;

	if (!log)
		errx(2, "usage: rule-check LOG INVERTED INTERLOCK MIN-OFF-MS STAGGER-MS [KINDS]");
	inverted = strtoull(argv[2], NULL, 16);
	interlock = strtoull(argv[3], NULL, 16);
	min_off = strtoll(argv[4], NULL, 10) * 1000;
	stagger = strtoll(argv[5], NULL, 10) * 1000;

	while (getline(&text, &size, log) > 0) {
		char *rest;
		int64_t time = strtoll(text, &rest, 10) * 1000000;
		const char *kind, *subject;
		unsigned long address;

		time += strtoll(rest + 1, &rest, 10);
		if (strncmp(rest, " @", 2) != 0)
			continue;
		address = strtoul(rest + 2, &rest, 10) % ADDRESSES;
		rest++;
		kind = strsep(&rest, " \n") ?: "";
		subject = strsep(&rest, " \n") ?: "";
		if (!strcmp(kind, "output"))
			take_transition(&devices[address], 1ULL << (strtoul(subject, NULL, 10) - 1),
					time, blind);
		else if (!strcmp(kind, "fault") && is_listed(argv[6] ?: "", subject))
			blind = BLIND_REQUESTS;
		else if (!strcmp(kind, "request") && blind)
			blind--;
	}
	free(text);
	fclose(log);

	printf("rules: makes=%zu breaches=%zu excused=%zu\n", makes, breaches, excused);
	return !!breaches;
}
