// SPDX-License-Identifier: GPL-2.0-only
/* Starting a pulse or a cycle. timers.c ends those that the host times. */

#include "bank.h"

/* A device's clock may be slow, and the reply that started the pulse late. */
#define FIELDIO_PULSE_SLACK_MS(ms)	((ms) / 16 + 250)

/*
 * A device pulses its relay and not the load. It may also invert a line that is
 * steadily on, which would then come on again behind the rules' back.
 */
static u64 fieldio_timed_by_device(struct fieldio_bank *bank, u64 mask)
{
	u64 steady = ~(bank->pulsed & fieldio_state_settling(bank));

	if (!bank->ops->pulse)
		return 0;
	if (bank->ruling)
		mask &= ~((bank->ruled | bank->watched) & bank->ruling->loads.on & steady);

	return mask & ~bank->inverted;
}

static int fieldio_pulse_at_device(struct fieldio_bank *bank, u64 mask, unsigned int ms,
				   u64 *achieved)
{
	struct fieldio_bank_state seen = { };
	u64 owed = fieldio_owed(bank);
	int ret;

	ret = bank->ops->pulse(bank->fdev, mask, ms, &seen);
	if (ret == -EREMOTEIO || ret == -EHOSTDOWN)
		return ret;

	bank->pulsed |= mask;
	fieldio_state_unsettle(bank, mask, ms + FIELDIO_PULSE_SLACK_MS(ms));
	if (ret) {
		fieldio_loads_doubt(bank, mask, mask);
		return ret;
	}

	*achieved |= mask;
	fieldio_owed_settle(bank, owed & mask);
	fieldio_bank_observe(bank, &seen, 0);
	fieldio_timers_written(bank, mask, mask);

	return 0;
}

static int fieldio_pulse_here(struct fieldio_bank *bank, u64 mask, unsigned int ms, u64 *achieved)
{
	int ret = fieldio_bank_drive(bank, mask, mask, achieved);
	u64 started = fieldio_may_have_run(ret) ? mask : *achieved;

	fieldio_timers_written(bank, *achieved, mask);
	fieldio_timers_start(bank, &bank->pulsing, started, ms);

	return ret;
}

static int fieldio_send_pulse(struct fieldio_bank *bank, const struct fieldio_order *order,
			      u64 mask, u64 *achieved)
{
	u64 theirs = fieldio_timed_by_device(bank, mask), ours = mask & ~theirs;
	int ret;

	ret = ours ? fieldio_pulse_here(bank, ours, order->ms, achieved) : 0;
	if (!ret && theirs)
		ret = fieldio_pulse_at_device(bank, theirs, order->ms, achieved);

	return ret;
}

int fieldio_bank_pulse(struct fieldio_bank *bank, u64 mask, unsigned int ms)
{
	struct fieldio_order order = { .mask = mask, .value = mask, .ms = ms,
				       .send = fieldio_send_pulse };

	if (bank->ops->pulse && ms > bank->ops->pulse_max_ms)
		return -ERANGE;

	return fieldio_order_run(bank, &order);
}

/* A cycle that could not end as things are does not begin. */
static int fieldio_check_cycle(struct fieldio_bank *bank, u64 mask)
{
	struct fieldio_ruling *ruling = bank->ruling;
	u64 relevant;
	int ret;

	if (!(mask & bank->ruled))
		return 0;

	relevant = fieldio_rules_depend_on(&ruling->rules, &ruling->loads, mask);
	ret = fieldio_bank_look(bank, relevant);
	if (ret)
		return ret == -ETIMEDOUT ? -EHOSTDOWN : ret;

	return fieldio_rules_refuse(&ruling->rules, ruling->loads.on, mask, mask) ? -EDEADLK : 0;
}

static int fieldio_start_cycle(struct fieldio_bank *bank, u64 mask, unsigned int ms)
{
	u64 achieved, stays_on, comes_on;
	int ret;

	spin_lock(&bank->lock);
	stays_on = bank->last_seen & ~(bank->pulsing | bank->owed);
	comes_on = bank->cycling | bank->due_on;
	fieldio_order_cancel(bank, mask);
	spin_unlock(&bank->lock);

	ret = fieldio_bank_drive(bank, mask, 0, &achieved);
	fieldio_timers_written(bank, achieved, 0);

	/* The off may be what killed the caller. It is seen through, and the time starts then. */
	if (ret == -EINTR)
		fieldio_owe(bank, mask & ~achieved);
	/* After a cycle that fails, each line ends up as it would have without it. */
	else if (ret)
		mask &= comes_on | (stays_on & (fieldio_may_have_run(ret) ? mask : achieved));

	fieldio_timers_start(bank, &bank->cycling, mask, ms);
	if (!ret)
		fieldio_bank_restore_soon(bank);

	return ret;
}

int fieldio_bank_cycle(struct fieldio_bank *bank, u64 mask, unsigned int ms)
{
	return fieldio_begin(bank->fdev) ?:
	       fieldio_end(bank->fdev, fieldio_check_cycle(bank, mask) ?:
				       fieldio_start_cycle(bank, mask, ms));
}
