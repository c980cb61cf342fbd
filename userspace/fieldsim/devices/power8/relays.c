// SPDX-License-Identifier: GPL-2.0-only
/* Switching: the soft queue, the state memory, and a blocked unit. */
#include "unit.h"

static void save(void *arg)
{
	struct unit *unit = arg;

	unit->saved = unit->dev.outputs;
	log_line(&unit->dev, "event saved");
}

void power8_switched(struct device *dev)
{
	struct unit *unit = to_unit(dev);

	if (unit->memory)
		timer_after(&unit->save_timer, unit->save_ms, save, unit);
}

static void soft_step(void *arg)
{
	struct unit *unit = arg;
	uint64_t queued = unit->queued, lowest = queued & -queued;

	unit->queued = (int64_t)(queued & ~lowest);
	outputs_set(&unit->dev, unit->wanted, lowest, "command");
	if (unit->queued)
		timer_after(&unit->soft_timer, unit->soft_ms, soft_step, unit);
}

int power8_drive(struct unit *unit, uint64_t value, uint64_t mask, bool group)
{
	/* In the order of blocked-reply's choices. */
	static const int blocked_results[] = { NO_REPLY, 0, UNSUPPORTED };

	if (unit->blocked)
		return blocked_results[unit->blocked_reply];
	unit->queued &= (int64_t)~mask;
	if (!unit->soft || (!group && !unit->soft_singles)) {
		outputs_set(&unit->dev, value, mask, "command");
		return 0;
	}
	unit->wanted = (unit->wanted & ~mask) | (value & mask);
	unit->queued |= (int64_t)(mask & (value ^ unit->dev.outputs));
	for (int i = 0; i < unit->dev.output_count; i++)
		if (unit->queued & mask & BIT(i))
			log_line(&unit->dev, "queued %d", i + 1);
	if (unit->queued && !unit->soft_timer.due)
		timer_after(&unit->soft_timer, unit->soft_ms, soft_step, unit);
	return 0;
}

void power8_halt(struct unit *unit)
{
	timer_stop(&unit->soft_timer);
	timer_stop(&unit->save_timer);
	unit->queued = 0;
}
