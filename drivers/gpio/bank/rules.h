/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Which outputs may come on, and when. These functions only compute, so the same
 * source builds in userspace. Masks speak of loads, and times are in nanoseconds.
 */
#ifndef _FIELDIO_BANK_RULES_H
#define _FIELDIO_BANK_RULES_H

#include <linux/bitops.h>
#include <linux/types.h>

#define FIELDIO_RULE_LINES	64
/* Before any time that matters, with room to add to it. */
#define FIELDIO_LONG_AGO	(-FIELDIO_NEVER)
#define FIELDIO_NEVER		0x4000000000000000LL

/* The first line of @mask from @line on, or FIELDIO_RULE_LINES. */
static inline unsigned int fieldio_next_line(u64 mask, unsigned int line)
{
	mask = line < FIELDIO_RULE_LINES ? mask >> line : 0;

	return mask ? line + __ffs64(mask) : FIELDIO_RULE_LINES;
}

#define fieldio_for_each_line(line, mask) \
	for ((line) = 0; ((line) = fieldio_next_line(mask, line)) < FIELDIO_RULE_LINES; (line)++)

/**
 * struct fieldio_rules - what holds an output back
 * @partners: for each line, those that may not be on with it
 * @min_off_ms: for each line, how long it and its partners must have been off
 * @stagger_ms: the least time between two lines coming on
 */
struct fieldio_rules {
	u64 partners[FIELDIO_RULE_LINES];
	u32 min_off_ms[FIELDIO_RULE_LINES];
	u32 stagger_ms;
};

/**
 * struct fieldio_loads - what is known of the outputs
 * @on: they are on, are about to be, or may be
 * @pending: written, and not yet seen to have followed
 * @tangled: those pending lines of which a reading says nothing before @due
 * @due: by then the device has done all that it has accepted
 * @on_at: no line came on after this
 * @off_at: no line went off after its time here
 */
struct fieldio_loads {
	u64 on;
	u64 pending;
	u64 tangled;
	s64 due;
	s64 on_at;
	s64 off_at[FIELDIO_RULE_LINES];
};

/**
 * struct fieldio_plan - what to do with a write
 * @refused: lines that would break an interlock; if any, nothing else is set
 * @send: lines to write now; plan again for the rest once they are confirmed
 * @makes: the lines that would come on, now or later
 * @first: the earliest that one of those can be expected to
 * @until: if there is nothing to send, when to read the device and plan again
 */
struct fieldio_plan {
	u64 refused;
	u64 send;
	u64 makes;
	s64 first;
	s64 until;
};

void fieldio_rules_interlock(struct fieldio_rules *rules, u64 group);
u64 fieldio_rules_lines(const struct fieldio_rules *rules);
u64 fieldio_rules_depend_on(const struct fieldio_rules *rules, const struct fieldio_loads *loads,
			    u64 on);
u64 fieldio_rules_refuse(const struct fieldio_rules *rules, u64 on, u64 mask, u64 value);
struct fieldio_plan fieldio_rules_plan(const struct fieldio_rules *rules,
				       const struct fieldio_loads *loads, u64 mask, u64 value,
				       s64 now);

void fieldio_loads_init(struct fieldio_loads *loads, u64 on);
void fieldio_loads_seen(struct fieldio_loads *loads, u64 mask, u64 value, s64 now);
void fieldio_loads_accepted(struct fieldio_loads *loads, u64 mask, u64 value);
void fieldio_loads_in_doubt(struct fieldio_loads *loads, u64 mask, u64 value);

#endif /* _FIELDIO_BANK_RULES_H */
