// SPDX-License-Identifier: GPL-2.0-only
/*
 * soak-check JOURNAL LOG [KINDS [ADAPTER-LOG]]
 *
 * Holds what programs were told against what the simulator did, and prints the
 * counts. All outputs start off, and the scale's Nth weighing gives WEIGHT_0 + N.
 *
 * KINDS are faults that the protocol cannot detect. A wrong answer just after
 * one is counted apart and is no failure. Nothing excuses a transition that
 * nobody asked for, or a command that ran twice.
 *
 * A command that runs after its failure was reported is counted as late, and is
 * no breach, only if it had left the kernel by then. LOG must prove that, by
 * fieldsim's --log-taken, or else the log of the USB adapter that took it first.
 */
#include <err.h>
#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>

#include "history.h"
#include "journal.h"

#define WEIGHT_0 (-100000000)
#define SHOWN_MAX 10

enum breach {
	UNASKED,
	TWICE,
	/* Success came first, and the device acted on the same request after it. */
	EARLY,
	LOST,
	STALE,
	BREACHES
};

static const char *const breach_names[BREACHES] = { "unasked", "twice", "early", "lost", "stale" };

static struct history history;
static struct operation *ops;
static size_t op_count, breaches[BREACHES], excused[BREACHES], total, late;

static void load_journal(const char *path)
{
	FILE *file = fopen(path, "re");
	char line[256];

	if (!file)
		err(2, "%s", path);
	while (fgets(line, sizeof(line), file)) {
		struct operation op = { .kind = line[0] };
		int64_t *fields[] = { &op.start, &op.end,   &op.address,  &op.mask,
				      &op.value, &op.error, &op.failed_at };
		char *rest = line + 1;

		for (size_t i = 0; i < sizeof(fields) / sizeof(*fields); i++)
			*fields[i] = strtoll(rest, &rest, 0);
		if (*rest != '\n' || (uint64_t)op.address >= ADDRESSES)
			errx(2, "%s: bad line %zu", path, op_count + 1);
		ops = grow(ops, op_count, sizeof(op));
		ops[op_count++] = op;
	}
	fclose(file);
	if (!op_count)
		errx(2, "%s is empty", path);
}

static int by_time(const void *a, const void *b)
{
	const struct operation *x = a, *y = b;
	int64_t order = x->start - y->start ?: x->end - y->end;

	return (order > 0) - (order < 0);
}

/* Until when an undetectable fault may have confused this operation, or 0. */
static int64_t blind_until(const struct operation *op)
{
	size_t faults = events_before(&history.blind_faults, op->end), request;
	int64_t until;

	if (!faults)
		return 0;
	request = events_before(&history.requests, history.blind_faults.items[faults - 1].at);
	request += BLIND_REQUESTS;
	until = request < history.requests.count ? history.requests.items[request].at : INT64_MAX;
	return until > op->start ? until : 0;
}

/* A request with no answer may wait in a slow device, but not past one that is answered. */
static int64_t deadline(const struct operation *op)
{
	const struct operation *next = op;
	int64_t blind;

	if (op->error == EHOSTDOWN || op->error == EREMOTEIO)
		return op->start;
	/* A rule stops a write between two steps, with nothing under way. */
	if (op->error == EDEADLK || op->error == EAGAIN)
		return op->end;
	while (next->error || next->address != op->address || (next > op && next->start < op->end))
		if (++next == ops + op_count)
			return INT64_MAX;
	blind = blind_until(next);
	return blind > next->end ? blind : next->end;
}

static void count(enum breach breach, int64_t address, int64_t at)
{
	breaches[breach]++;
	if (total++ < SHOWN_MAX)
		warnx("%s: @%" PRId64 " at byte %" PRId64 " of the log", breach_names[breach],
		      address, at);
}

static void blame(enum breach breach, const struct operation *op)
{
	if (blind_until(op))
		excused[breach]++;
	else
		count(breach, op->address, op->start);
}

/*
 * Finds the one event that this operation accounts for. A failure accounts for none whose request
 * was still in the kernel when it was reported.
 */
static const struct event *claim(struct events *events, const struct operation *op, bool on)
{
	int64_t until = deadline(op);

	for (size_t i = events_before(events, op->start); i < events->count; i++) {
		struct event *event = &events->items[i];

		if (event->ran >= until || (op->error && event->left > op->failed_at))
			break;
		if (!event->asked && event->on == on) {
			event->asked = true;
			return event;
		}
	}
	return NULL;
}

static bool is_late(const struct event *event, const struct operation *op)
{
	return event && op->error && event->ran >= op->end;
}

static bool is_on(const struct events *transitions, int64_t time)
{
	size_t past = events_before(transitions, time);

	return past && transitions->items[past - 1].on;
}

static void check_write(struct device_history *device, const struct operation *op)
{
	bool early = false, lost = false, ran_late = false;

	for (int i = 0; i < OUTPUTS; i++) {
		struct events *transitions = &device->transitions[i];
		bool on = op->value >> i & 1;
		const struct event *switched;

		if (!(op->mask >> i & 1))
			continue;
		switched = claim(transitions, op, on);
		ran_late |= is_late(switched, op);
		if (!op->error && is_on(transitions, op->end) != on)
			*(switched ? &early : &lost) = true;
	}
	late += ran_late;
	if (early || lost)
		blame(lost ? LOST : EARLY, op);
}

static bool outputs_are_fresh(const struct device_history *device, const struct operation *op)
{
	for (int i = 0; i < OUTPUTS; i++) {
		const struct events *transitions = &device->transitions[i];

		if (op->mask >> i & 1 && is_on(transitions, op->start) != (op->value >> i & 1) &&
		    events_before(transitions, op->start) == events_before(transitions, op->end))
			return false;
	}
	return true;
}

static bool weight_is_fresh(const struct device_history *device, const struct operation *op)
{
	size_t weighing = op->value - WEIGHT_0;

	return weighing > events_before(&device->weighings, op->start) &&
	       weighing <= events_before(&device->weighings, op->end);
}

static void check(const struct operation *op)
{
	struct device_history *device = &history.devices[op->address];
	const struct event *run;

	switch (op->kind) {
	case OP_WRITE:
		check_write(device, op);
		break;
	case OP_ONCE:
		run = claim(&device->runs, op, false);
		if (!op->error && (!run || run->at >= op->end))
			blame(run ? EARLY : LOST, op);
		late += is_late(run, op);
		break;
	case OP_READ:
	case OP_WEIGH:
		if (!op->error &&
		    !(op->kind == OP_READ ? outputs_are_fresh : weight_is_fresh)(device, op))
			blame(STALE, op);
		break;
	default:
		errx(2, "no operation '%c'", op->kind);
	}
}

static void check_leftovers(const struct events *events, int address, enum breach breach)
{
	for (size_t i = 0; i < events->count; i++)
		if (!events->items[i].asked)
			count(breach, address, events->items[i].at);
}

int main(int argc, char **argv)
{
	size_t failed = 0, transitions = 0, runs = 0;

	if (argc < 3 || argc > 5)
		errx(2, "usage: soak-check JOURNAL LOG [KINDS [ADAPTER-LOG]]");
	load_journal(argv[1]);
	history_load(&history, argv[2], argc > 4 ? argv[4] : NULL, argv[3] ?: "");
	qsort(ops, op_count, sizeof(*ops), by_time);

	for (size_t i = 0; i < op_count; i++) {
		check(&ops[i]);
		failed += !!ops[i].error;
	}
	for (int address = 0; address < ADDRESSES; address++) {
		const struct device_history *device = &history.devices[address];

		for (int i = 0; i < OUTPUTS; i++) {
			check_leftovers(&device->transitions[i], address, UNASKED);
			transitions += device->transitions[i].count;
		}
		check_leftovers(&device->runs, address, TWICE);
		runs += device->runs.count;
	}

	printf("succeeded=%zu failed=%zu faults=%zu transitions=%zu once=%zu late=%zu\nbreaches:",
	       op_count - failed, failed, history.faults, transitions, runs, late);
	for (int i = 0; i < BREACHES; i++)
		printf(" %s=%zu", breach_names[i], breaches[i]);
	if (argv[3] && *argv[3]) {
		printf("\nafter %s:", argv[3]);
		for (int i = EARLY; i < BREACHES; i++)
			printf(" %s=%zu", breach_names[i], excused[i]);
	}
	printf("\nstruck:");
	for (const struct tally *each = history.struck; each->count; each++)
		printf(" %s=%zu", each->name, each->count);
	putchar('\n');
	return !!total;
}
