// SPDX-License-Identifier: GPL-2.0-only
/* Reading, driving and restoring outputs through the driver's two calls. */

#include "bank.h"

void fieldio_bank_restore_soon(struct fieldio_bank *bank)
{
	u64 levels;

	if (fieldio_state_to_restore(bank, &levels))
		fieldio_poll_now(bank->fdev);
}

/**
 * fieldio_bank_report() - tell the bank of outputs seen outside its own calls
 * @fdev: the device, whose turn the caller has
 * @seen: what it said
 */
void fieldio_bank_report(struct fieldio_device *fdev, const struct fieldio_bank_state *seen)
{
	fieldio_state_observe(fdev->bank, seen, 0);
	fieldio_bank_restore_soon(fdev->bank);
}
EXPORT_SYMBOL_GPL(fieldio_bank_report);

/* @achieved returns the outputs that the device confirmed to be as asked. */
int fieldio_bank_drive(struct fieldio_bank *bank, u64 mask, u64 value, u64 *achieved)
{
	struct fieldio_bank_state seen = { };
	u64 owed = fieldio_owed(bank);
	int ret;

	ret = bank->ops->write(bank->fdev, mask, value & mask, &seen);
	fieldio_state_observe(bank, &seen, mask);
	*achieved = mask & seen.valid & ~(seen.outputs ^ value);
	if (owed & *achieved)
		fieldio_owed_settle(bank, owed & *achieved);

	/* After a first frame it is no longer true that nothing was sent. */
	if (ret == -EHOSTDOWN && (seen.valid & mask))
		ret = -ETIMEDOUT;

	/* If the write did run, that must not look like a restart. */
	if (ret == -EINTR)
		fieldio_state_forget(bank, mask & ~seen.valid);

	return ret ?: (*achieved == mask ? 0 : -EIO);
}

static int fieldio_bank_restore(struct fieldio_bank *bank, u64 mask, u64 value)
{
	struct device *dev = &bank->fdev->dev;
	u64 achieved;
	int ret;

	ret = fieldio_confirm_identity(bank->fdev);
	if (ret)
		return ret;

	ret = fieldio_bank_drive(bank, mask, value, &achieved);
	if (fieldio_ends_turn(ret))
		return ret;

	if (ret)
		dev_err_ratelimited(dev, "cannot restore outputs %#llx/%#llx: %pe\n", value, mask,
				    ERR_PTR(ret));
	else
		dev_info_ratelimited(dev, "restored outputs %#llx/%#llx\n", value, mask);
	fieldio_state_forget(bank, mask & ~achieved);

	return 0;
}

/* With the turn. Leaves at least the outputs in @mask fresh in last_seen. */
static int fieldio_bank_fetch(struct fieldio_bank *bank, u64 mask)
{
	struct fieldio_bank_state seen = { };
	u64 due, levels;
	int ret;

	ret = bank->ops->read(bank->fdev, mask, &seen);
	if (ret)
		return ret;
	if (mask & ~seen.valid)
		return -EIO;

	fieldio_state_observe(bank, &seen, 0);
	ret = fieldio_owed_pay(bank);
	if (ret)
		return ret;

	due = fieldio_state_to_restore(bank, &levels) & seen.valid & ~fieldio_owed(bank);

	return due ? fieldio_bank_restore(bank, due, levels & due) : 0;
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
