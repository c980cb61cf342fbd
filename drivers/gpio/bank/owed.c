// SPDX-License-Identifier: GPL-2.0-only
/*
 * Offs that the driver owes. Unlike a caller's write, such an off stays due
 * until the device confirms it, or confirms a later write to the line.
 */

#include "bank.h"

static void fieldio_set_owed(struct fieldio_bank *bank, u64 owed)
{
	lockdep_assert_held(&bank->lock);

	bank->owed = owed;
	fieldio_poll_insist(bank->fdev, owed);
}

u64 fieldio_owed(struct fieldio_bank *bank)
{
	u64 owed;

	spin_lock(&bank->lock);
	owed = bank->owed;
	spin_unlock(&bank->lock);

	return owed;
}

/* From now on the outputs are due to go off, and are not restored to on. Needs no turn. */
void fieldio_owe(struct fieldio_bank *bank, u64 mask)
{
	spin_lock(&bank->lock);
	bank->abandoned |= mask;
	fieldio_set_owed(bank, bank->owed | mask);
	spin_unlock(&bank->lock);
}

/* @mask must have been owed before the write that settles it began. */
void fieldio_owed_settle(struct fieldio_bank *bank, u64 mask)
{
	spin_lock(&bank->lock);
	fieldio_set_owed(bank, bank->owed & ~mask);
	spin_unlock(&bank->lock);
}

/* With the turn. Returns only the errors that end a turn: what was refused is tried again. */
int fieldio_owed_pay(struct fieldio_bank *bank)
{
	u64 achieved, owed = fieldio_owed(bank);
	int ret;

	if (!owed)
		return 0;

	ret = fieldio_bank_drive(bank, owed, 0, &achieved);
	if (achieved)
		dev_info_ratelimited(&bank->fdev->dev, "switched off outputs %#llx, as was due\n",
				     achieved);

	return fieldio_ends_turn(ret) ? ret : 0;
}

/* The device is going, and a detach switches nothing. */
void fieldio_owed_give_up(void *data)
{
	struct fieldio_bank *bank = data;
	u64 owed = fieldio_owed(bank);

	if (owed)
		dev_warn(&bank->fdev->dev, "outputs %#llx were due to go off, and may be on\n", owed);
	fieldio_owed_settle(bank, owed);
}
