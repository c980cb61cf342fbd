// SPDX-License-Identifier: GPL-2.0-only
/* The faults of the link, which last for a time and do not count exchanges. */
#include <inttypes.h>

#include "cable/internal.h"

/* A drawn lag lasts for up to so many times its length, since harm takes several round trips. */
#define LAG_ROUNDS 6

struct condition {
	bool on;
	int64_t ms, period_ms, since;
	struct timer end;
	const char *name;
};

static void (*on_end)(void);

void condition_init(void (*ended)(void))
{
	on_end = ended;
}

static struct condition *find(enum fault_kind kind, const struct device *dev)
{
	static struct condition all[1 + MAX_DEVICES][FAULT_KINDS - FIRST_LINK_FAULT];

	return &all[dev ? 1 + dev->index : 0][kind - FIRST_LINK_FAULT];
}

bool condition_holds(enum fault_kind kind)
{
	return find(kind, NULL)->on;
}

int64_t condition_lag(enum fault_kind kind, const struct device *dev)
{
	const struct condition *condition = find(kind, dev);
	int64_t period = condition->period_ms * NS_PER_MS;

	if (!condition->on || (period && (now() - condition->since) / period % 2))
		return 0;
	return condition->ms * NS_PER_MS;
}

bool condition_deafens(const struct device *dev, int64_t reply_end, int64_t time)
{
	const struct condition *deaf = find(FAULT_DEAF, dev);

	return deaf->on && deaf->ms && reply_end >= deaf->since &&
	       time < reply_end + deaf->ms * NS_PER_MS;
}

static void stop(struct condition *condition)
{
	condition->on = false;
	if (condition->end.due)
		timer_stop(&condition->end);
}

void condition_stop(enum fault_kind kind, const struct device *dev)
{
	stop(find(kind, dev));
	for (int i = 0; !dev && i < device_count; i++)
		stop(find(kind, devices[i]));
}

static void run_out(void *arg)
{
	struct condition *condition = arg;

	stop(condition);
	log_line(NULL, "event %s off", condition->name);
	on_end();
}

static bool is_stall(enum fault_kind kind)
{
	return kind == FAULT_STALL || kind == FAULT_STALL_READ;
}

void condition_start(enum fault_kind kind, const char *name, const struct device *dev, int64_t ms,
		     int64_t period_ms)
{
	struct condition *condition = find(kind, dev);

	stop(condition);
	*condition = (struct condition){ true, ms, period_ms, now(), .name = name };
	if (is_stall(kind) && ms > 0)
		timer_after(&condition->end, ms, run_out, condition);
}

static int64_t between(int64_t low, int64_t high)
{
	return low < high ? low + random_below(high - low + 1) : high;
}

bool condition_draw(enum fault_kind kind, const char *name, const struct episode_limits *limits)
{
	struct condition *condition = find(kind, NULL);
	int64_t ms = between(limits->shortest, limits->longest), length = ms, period = 0;

	if (kind == FAULT_LAG_REQUESTS || kind == FAULT_LAG_REPLIES) {
		length *= between(1, LAG_ROUNDS);
		period = length > 2 * ms && random_below(2) ? ms : 0;
	} else if (kind == FAULT_DEAF) {
		ms = between(1, limits->deaf);
	}
	/* Only now, so that what a seed draws next does not depend on the time. */
	if (condition->on)
		return false;
	condition_start(kind, name, NULL, ms, period);
	timer_after(&condition->end, length, run_out, condition);
	log_line(NULL, "event %s %" PRId64 " period=%" PRId64 " for=%" PRId64, name, ms, period,
		 length);
	return true;
}
