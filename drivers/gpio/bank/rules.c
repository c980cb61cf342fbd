// SPDX-License-Identifier: GPL-2.0-only
/*
 * Interlocks, least off times and stagger.
 *
 * Every time on record is when a change was seen, which is no earlier than the
 * change itself. A wait that starts there can only be too long.
 */

#include <linux/minmax.h>

#include "rules.h"

#define FIELDIO_MS		1000000LL
/* How often to look whether a device has done what it has accepted. */
#define FIELDIO_LOOK_MS		20

void fieldio_rules_interlock(struct fieldio_rules *rules, u64 group)
{
	unsigned int line;

	fieldio_for_each_line(line, group)
		rules->partners[line] |= group & ~BIT_ULL(line);
}

/* The lines that cannot just be switched on. */
u64 fieldio_rules_lines(const struct fieldio_rules *rules)
{
	unsigned int line;
	u64 lines = 0;

	for (line = 0; line < FIELDIO_RULE_LINES; line++)
		if (rules->stagger_ms || rules->partners[line] || rules->min_off_ms[line])
			lines |= BIT_ULL(line);

	return lines;
}

/* The lines to read before planning to write those in @on on. */
u64 fieldio_rules_depend_on(const struct fieldio_rules *rules, const struct fieldio_loads *loads,
			    u64 on)
{
	u64 lines = on | (rules->stagger_ms ? loads->pending : 0);
	unsigned int line;

	fieldio_for_each_line(line, on)
		lines |= rules->partners[line];

	return lines;
}

/* The lines that a write would leave on together with a partner, if those in @on are on. */
u64 fieldio_rules_refuse(const struct fieldio_rules *rules, u64 on, u64 mask, u64 value)
{
	u64 after = (on & ~mask) | (value & mask), refused = 0;
	unsigned int line;

	fieldio_for_each_line(line, mask & value)
		if (rules->partners[line] & after)
			refused |= BIT_ULL(line);

	return refused;
}

/* When the last of these pending lines can be expected to be known. */
static s64 fieldio_known_at(const struct fieldio_loads *loads, u64 lines, s64 now)
{
	return lines & loads->tangled ? max(now, loads->due) : now;
}

/* When a line can be expected to come on. @unknown returns the lines that must be seen first. */
static s64 fieldio_ready_at(const struct fieldio_rules *rules, const struct fieldio_loads *loads,
			    unsigned int line, s64 now, u64 *unknown)
{
	u64 rising = rules->stagger_ms ? loads->pending & (loads->on | loads->tangled) : 0;
	u64 related = rules->partners[line] | BIT_ULL(line);
	s64 off_at = FIELDIO_LONG_AGO, on_at = loads->on_at;
	unsigned int other;

	/* A partner that is on is one that the same write switches off. */
	*unknown = related & (loads->pending | loads->on);
	if (*unknown)
		off_at = fieldio_known_at(loads, *unknown, now);
	fieldio_for_each_line(other, related)
		off_at = max(off_at, loads->off_at[other]);

	/* A line that is itself on its way on may need no more than to be seen. */
	if (loads->on & BIT_ULL(line))
		return fieldio_known_at(loads, *unknown, now);

	if (rising)
		on_at = fieldio_known_at(loads, rising, now);
	*unknown |= rising;

	return max(off_at + rules->min_off_ms[line] * FIELDIO_MS,
		   on_at + rules->stagger_ms * FIELDIO_MS);
}

struct fieldio_plan fieldio_rules_plan(const struct fieldio_rules *rules,
				       const struct fieldio_loads *loads, u64 mask, u64 value,
				       s64 now)
{
	struct fieldio_plan plan = { .first = FIELDIO_NEVER, .until = FIELDIO_NEVER };
	u64 surely_on = loads->on & ~loads->pending;
	unsigned int line;

	plan.refused = fieldio_rules_refuse(rules, loads->on, mask, value);
	if (plan.refused)
		return plan;

	plan.makes = mask & value & fieldio_rules_lines(rules) & ~surely_on;
	plan.send = mask & ~plan.makes;

	fieldio_for_each_line(line, plan.makes) {
		u64 unknown;
		s64 at = fieldio_ready_at(rules, loads, line, now, &unknown);

		plan.first = min(plan.first, at);
		if (unknown)
			plan.until = min(plan.until, now + FIELDIO_LOOK_MS * FIELDIO_MS);
		else if (at > now)
			plan.until = min(plan.until, at);
		else if (!rules->stagger_ms || !(plan.send & plan.makes))
			plan.send |= BIT_ULL(line);
	}

	return plan;
}

/* Nothing is known of the time before, so it holds nothing back. */
void fieldio_loads_init(struct fieldio_loads *loads, u64 on)
{
	unsigned int line;

	loads->on = on;
	loads->pending = 0;
	loads->tangled = 0;
	loads->due = FIELDIO_LONG_AGO;
	loads->on_at = FIELDIO_LONG_AGO;
	for (line = 0; line < FIELDIO_RULE_LINES; line++)
		loads->off_at[line] = FIELDIO_LONG_AGO;
}

/* The device has shown these lines, after all that was sent to it. */
void fieldio_loads_seen(struct fieldio_loads *loads, u64 mask, u64 value, s64 now)
{
	u64 differing = loads->on ^ value, changed;
	/* These may yet move, or once the device has had its time, may have moved both ways. */
	u64 unsure = loads->pending & (loads->tangled | differing);
	unsigned int line;

	if (now < loads->due)
		mask &= ~unsure;
	changed = mask & (differing | loads->pending);

	if (changed & (value | unsure))
		loads->on_at = now;
	fieldio_for_each_line(line, changed & (~value | unsure))
		loads->off_at[line] = now;

	loads->on ^= mask & differing;
	loads->pending &= ~mask;
	loads->tangled &= ~mask;
}

/* The device will switch these lines by loads->due. */
void fieldio_loads_accepted(struct fieldio_loads *loads, u64 mask, u64 value)
{
	u64 changed = mask & (loads->on ^ value);

	/* The new level is also what shows until the write before has been done. */
	loads->tangled |= changed & loads->pending;
	loads->pending |= changed;
	loads->on ^= changed;
}

/* The device may or may not have got a write. */
void fieldio_loads_in_doubt(struct fieldio_loads *loads, u64 mask, u64 value)
{
	u64 changed = mask & (loads->on ^ value);

	loads->tangled |= changed;
	loads->pending |= changed;
	loads->on |= mask & value;
}
