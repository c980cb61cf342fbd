// SPDX-License-Identifier: GPL-2.0-only
/*
 * The output rules against a model of a device, which checks each of its own
 * transitions. It may lose a request or a reply, switch late and in any order,
 * and have its keypad used between two writes.
 * cflags: -Ifuzz/shim -I../include -I../drivers
 */
#include "gpio/bank/rules.h"
#include "input.h"

#define MS 1000000LL
#define LINES 6
#define QUEUE_MAX 64
#define STEPS_MAX 10000

struct world {
	struct input *in;
	struct fieldio_rules rules;
	struct fieldio_loads loads;
	/* So that the last lines get their turn too. */
	unsigned int shift;
	s64 now;

	/* The device. With a lag it queues what it accepts, in order for each line. */
	s64 lag, on_at, off_at[FIELDIO_RULE_LINES], last_due[FIELDIO_RULE_LINES];
	u64 on;
	struct change {
		s64 at;
		unsigned int line;
		bool on;
	} queue[QUEUE_MAX];
	size_t queued;
};

static u64 take_lines(struct world *world)
{
	return (u64)(take(world->in) % (1 << LINES)) << world->shift;
}

static u64 take_few_lines(struct world *world)
{
	u64 lines = take_lines(world);

	return lines & take_lines(world);
}

static void switch_line(struct world *world, unsigned int line, bool on, s64 at)
{
	const struct fieldio_rules *rules = &world->rules;
	unsigned int other;

	if (on == !!(world->on & BIT_ULL(line)))
		return;
	world->on ^= BIT_ULL(line);
	if (!on) {
		world->off_at[line] = at;
		return;
	}

	assert(!(world->on & rules->partners[line]));
	assert(at - world->on_at >= rules->stagger_ms * MS);
	fieldio_for_each_line(other, rules->partners[line] | BIT_ULL(line))
		assert(at - world->off_at[other] >= rules->min_off_ms[line] * MS);
	world->on_at = at;
}

static void pass_time(struct world *world, s64 until)
{
	for (;;) {
		struct change *first = world->queue;

		for (size_t i = 1; i < world->queued; i++)
			if (world->queue[i].at < first->at)
				first = &world->queue[i];
		if (!world->queued || first->at > until)
			break;
		switch_line(world, first->line, first->on, first->at);
		memmove(first, first + 1,
			(world->queue + --world->queued - first) * sizeof(*first));
	}
	world->now = until;
}

static void deliver(struct world *world, u64 mask, u64 value)
{
	unsigned int line;

	/* In one frame the ons may come first. */
	for (int on = 1; on >= 0; on--) {
		fieldio_for_each_line(line, mask & (on ? value : ~value))
		{
			s64 at = world->now + world->lag * take(world->in) / 255;

			if (at < world->last_due[line])
				at = world->last_due[line];
			world->last_due[line] = at;
			world->queue[world->queued++] = (struct change){ at, line, on };
		}
	}
	pass_time(world, world->now + MS);
}

/* Returns whether the write was confirmed. */
static bool send(struct world *world, u64 mask, u64 value)
{
	unsigned int fate = take(world->in) % 8;

	if (fate)
		deliver(world, mask, value);
	if (world->lag)
		world->loads.due = world->now + world->lag;

	if (fate < 2)
		fieldio_loads_in_doubt(&world->loads, mask, value);
	else if (world->lag)
		fieldio_loads_accepted(&world->loads, mask, value);
	else
		fieldio_loads_seen(&world->loads, mask, value, world->now);
	return fate >= 2;
}

/* As the bank does: reads only what the rules ask for, and gives up at the first failure. */
static void write_lines(struct world *world, u64 mask, u64 value)
{
	for (unsigned int steps = 0; mask; steps++) {
		u64 needed = fieldio_rules_depend_on(&world->rules, &world->loads, mask & value);
		struct fieldio_plan plan;

		assert(steps < STEPS_MAX);
		fieldio_loads_seen(&world->loads, needed, world->on, world->now);
		plan = fieldio_rules_plan(&world->rules, &world->loads, mask, value, world->now);
		if (plan.refused) {
			assert(!plan.send && !(plan.refused & ~(mask & value)));
			return;
		}

		/* Nothing holds up an off, and no wait is for nothing. */
		assert(!(mask & ~value & ~plan.send) && !(plan.send & ~mask));
		assert(plan.send || (plan.until > world->now && plan.until < FIELDIO_NEVER));
		if (!plan.send)
			pass_time(world, plan.until);
		else if (!send(world, plan.send, value))
			return;
		mask &= ~plan.send;
	}
}

/* A line that is switched on and off again between two reads cannot be seen, so it is read. */
static void use_keypad(struct world *world)
{
	unsigned int line = world->shift + take(world->in) % LINES;

	if (world->queued || world->now < world->loads.due)
		return;
	world->on ^= BIT_ULL(line);
	if (world->on & BIT_ULL(line))
		world->on_at = world->now;
	else
		world->off_at[line] = world->now;
	fieldio_loads_seen(&world->loads, UINT64_MAX, world->on, world->now);
}

static void make_world(struct world *world)
{
	struct input *in = world->in;

	world->shift = take(in) & 1 ? FIELDIO_RULE_LINES - LINES : 0;
	world->lag = take(in) & 1 ? take(in) * MS : 0;
	world->rules.stagger_ms = take(in) & 1 ? take(in) : 0;
	for (int i = 0; i < 2; i++)
		fieldio_rules_interlock(&world->rules, take_few_lines(world));
	for (unsigned int i = 0; i < LINES; i++)
		world->rules.min_off_ms[world->shift + i] = take(in) & 1 ? take(in) : 0;

	world->on = take_lines(world);
	world->on_at = FIELDIO_LONG_AGO;
	for (unsigned int i = 0; i < FIELDIO_RULE_LINES; i++)
		world->off_at[i] = FIELDIO_LONG_AGO;
	fieldio_loads_init(&world->loads, world->on);
}

void round_trip(struct input *in)
{
	struct world world = { .in = in };

	make_world(&world);
	while (in->len) {
		unsigned int dice = take(in) % 8;

		if (world.queued > QUEUE_MAX - LINES)
			pass_time(&world, world.now + world.lag);
		if (dice == 0)
			use_keypad(&world);
		else if (dice == 1)
			pass_time(&world, world.now + take(in) * MS);
		else if (dice == 2)
			fieldio_loads_seen(&world.loads, take_lines(&world), world.on, world.now);
		else
			write_lines(&world, take_few_lines(&world), take_lines(&world));
	}
	pass_time(&world, world.now + world.lag);
}

void attack(struct input *in)
{
	round_trip(in);
}
