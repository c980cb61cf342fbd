// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading and driving outputs through the driver's calls. Drivers speak of
 * relays, and from here on the bank speaks of loads.
 */

#include "bank.h"

void fieldio_bank_restore_soon(struct fieldio_bank *bank)
{
	u64 levels;

	if (fieldio_state_to_restore(bank, &levels))
		fieldio_poll_now(bank->fdev);
}

/* Takes in what the driver has seen, and turns @seen from relays into loads. */
void fieldio_bank_observe(struct fieldio_bank *bank, struct fieldio_bank_state *seen, u64 written)
{
	struct fieldio_loads *loads;
	u64 accepted;
	ktime_t now;

	seen->outputs ^= bank->inverted;
	seen->valid &= fieldio_bank_all(bank);
	fieldio_state_observe(bank, seen, written);
	if (!bank->ruling)
		return;

	loads = &bank->ruling->loads;
	now = ktime_get_boottime();
	accepted = now < loads->due ? written & seen->valid : 0;
	fieldio_loads_accepted(loads, accepted, seen->outputs);
	fieldio_loads_seen(loads, seen->valid & ~accepted, seen->outputs, now);
	fieldio_timers_watch(bank);
}

/* A write may or may not have run. */
void fieldio_loads_doubt(struct fieldio_bank *bank, u64 mask, u64 value)
{
	if (!bank->ruling)
		return;

	fieldio_loads_in_doubt(&bank->ruling->loads, mask, value);
	fieldio_timers_watch(bank);
}

/**
 * fieldio_bank_report() - tell the bank of outputs seen outside its own calls
 * @fdev: the device, whose turn the caller has
 * @seen: what it said
 */
void fieldio_bank_report(struct fieldio_device *fdev, const struct fieldio_bank_state *seen)
{
	struct fieldio_bank_state loads = *seen;

	fieldio_bank_observe(fdev->bank, &loads, 0);
	fieldio_bank_restore_soon(fdev->bank);
}
EXPORT_SYMBOL_GPL(fieldio_bank_report);

/**
 * fieldio_bank_unsettle() - say that the device will switch outputs some time later
 * @fdev: the device, whose turn the caller has
 * @mask: the outputs that a delayed switch is acting on
 * @ms: the longest that it can take
 *
 * Until then their readings are passed on, but are neither a sign of a restart
 * nor part of the state to restore.
 */
void fieldio_bank_unsettle(struct fieldio_device *fdev, u64 mask, unsigned int ms)
{
	struct fieldio_ruling *ruling = fdev->bank->ruling;

	fieldio_state_unsettle(fdev->bank, mask, ms);
	if (ruling)
		ruling->loads.due = max(ruling->loads.due, ktime_add_ms(ktime_get_boottime(), ms));
}
EXPORT_SYMBOL_GPL(fieldio_bank_unsettle);

/* @achieved returns the outputs that the device confirmed to be as asked. */
int fieldio_bank_drive(struct fieldio_bank *bank, u64 mask, u64 value, u64 *achieved)
{
	struct fieldio_bank_state seen = { };
	u64 owed = fieldio_owed(bank);
	int ret;

	ret = bank->ops->write(bank->fdev, mask, (value ^ bank->inverted) & mask, &seen);
	fieldio_bank_observe(bank, &seen, mask);
	*achieved = mask & seen.valid & ~(seen.outputs ^ value);
	bank->pulsed &= ~(fieldio_may_have_run(ret) ? mask : *achieved);
	if (owed & *achieved)
		fieldio_owed_settle(bank, owed & *achieved);

	/* After a first frame it is no longer true that nothing was sent. */
	if (ret == -EHOSTDOWN && (seen.valid & mask))
		ret = -ETIMEDOUT;

	/* If the write did run, that must not look like a restart. */
	if (ret == -EINTR)
		fieldio_state_forget(bank, mask & ~seen.valid);
	if (fieldio_may_have_run(ret))
		fieldio_loads_doubt(bank, mask & ~seen.valid, value);

	return ret ?: (*achieved == mask ? 0 : -EIO);
}

/* With the turn. Reads at least the outputs in @mask, and returns in @fresh all that it did. */
static int fieldio_bank_ask(struct fieldio_bank *bank, u64 mask, u64 *fresh)
{
	struct fieldio_bank_state seen = { };
	int ret;

	ret = bank->ops->read(bank->fdev, mask, &seen);
	if (ret)
		return ret;
	if (mask & ~seen.valid)
		return -EIO;

	fieldio_bank_observe(bank, &seen, 0);
	*fresh = seen.valid;

	return 0;
}

int fieldio_bank_look(struct fieldio_bank *bank, u64 mask)
{
	u64 fresh;

	return fieldio_bank_ask(bank, mask, &fresh);
}

/* With the turn. Leaves at least the outputs in @mask fresh in last_seen. */
static int fieldio_bank_fetch(struct fieldio_bank *bank, u64 mask)
{
	u64 fresh = 0;
	int ret = fieldio_bank_ask(bank, mask, &fresh);

	/* A device that refuses a read may still take the offs that are due. */
	return fieldio_ends_turn(ret) ? ret : fieldio_bank_catch_up(bank, fresh) ?: ret;
}

/**
 * fieldio_bank_poll() - the poll() of a driver that has a bank
 * @fdev: the device, whose turn the caller has
 *
 * Return: the result of reading all outputs.
 */
int fieldio_bank_poll(struct fieldio_device *fdev)
{
	return fieldio_bank_fetch(fdev->bank, fieldio_bank_all(fdev->bank));
}
EXPORT_SYMBOL_GPL(fieldio_bank_poll);

int fieldio_bank_read(struct fieldio_bank *bank, u64 mask, u64 *outputs)
{
	int ret;

	ret = fieldio_begin(bank->fdev);
	if (ret)
		return ret;

	ret = fieldio_bank_fetch(bank, mask);
	if (!ret)
		fieldio_bank_restore_soon(bank);
	*outputs = bank->last_seen & mask;

	return fieldio_end(bank->fdev, ret);
}
