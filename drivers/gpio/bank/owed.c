// SPDX-License-Identifier: GPL-2.0-only
/*
 * The switches that the bank makes by itself: offs that a policy, a rule or a
 * pulse owes, ons that end a cycle, and restoring. Unlike a caller's write, they
 * stay due while the device is silent.
 */

#include "bank.h"

/* A device that refuses an on may only be busy. Long after, the on would be a surprise. */
#define FIELDIO_REFUSALS_MAX	10
#define FIELDIO_RETRY_MS	250

static void fieldio_owed_insist(struct fieldio_bank *bank)
{
	lockdep_assert_held(&bank->lock);

	fieldio_poll_insist(bank->fdev, bank->owed || bank->due_on);
}

u64 fieldio_owed(struct fieldio_bank *bank)
{
	u64 owed;

	spin_lock(&bank->lock);
	owed = bank->owed;
	spin_unlock(&bank->lock);

	return owed;
}

void fieldio_owe_locked(struct fieldio_bank *bank, u64 mask)
{
	fieldio_order_cancel(bank, mask);
	bank->pulsing &= ~mask;
	bank->expiring &= ~mask;
	bank->abandoned |= mask;
	bank->owed |= mask;
	fieldio_owed_insist(bank);
}

/* From now on the outputs are due to go off, and are not restored to on. Needs no turn. */
void fieldio_owe(struct fieldio_bank *bank, u64 mask)
{
	spin_lock(&bank->lock);
	fieldio_owe_locked(bank, mask);
	spin_unlock(&bank->lock);
}

/* @mask must have been owed before the write that settles it began. */
void fieldio_owed_settle(struct fieldio_bank *bank, u64 mask)
{
	spin_lock(&bank->lock);
	bank->owed &= ~mask;
	fieldio_owed_insist(bank);
	spin_unlock(&bank->lock);
}

static int fieldio_send_offs(struct fieldio_bank *bank, u64 mask)
{
	u64 achieved;
	int ret;

	ret = fieldio_bank_drive(bank, mask, 0, &achieved);
	fieldio_timers_paid(bank, achieved);

	return ret;
}

/* With the turn. Returns only the errors that end a turn: what was refused is tried again. */
int fieldio_owed_pay(struct fieldio_bank *bank, u64 mask)
{
	unsigned int line;
	int ret;

	mask &= fieldio_owed(bank);
	ret = mask ? fieldio_send_offs(bank, mask) : 0;

	/* One output that cannot be switched must not keep the others on. */
	if (ret && hweight64(mask) > 1) {
		mask &= fieldio_owed(bank);
		fieldio_for_each_line(line, mask)
			if (!fieldio_ends_turn(ret))
				ret = fieldio_send_offs(bank, BIT_ULL(line));
	}

	return fieldio_ends_turn(ret) ? ret : 0;
}

static int fieldio_send_own(struct fieldio_bank *bank, const struct fieldio_order *order, u64 mask,
			    u64 *achieved)
{
	return fieldio_bank_drive(bank, mask, order->value, achieved);
}

/* Takes one step. The lines that it leaves in order->failed are given up. */
static int fieldio_advance_own(struct fieldio_bank *bank, struct fieldio_order *order,
			       const char *what)
{
	int ret = fieldio_order_advance(bank, order);

	if (fieldio_ends_turn(ret)) {
		order->failed = 0;
		return ret;
	}
	if (ret == -ECANCELED || (ret == -EREMOTEIO && ++bank->refusals < FIELDIO_REFUSALS_MAX)) {
		order->failed = 0;
		fieldio_timers_resume_at(bank,
					 ktime_add_ms(ktime_get_boottime(), FIELDIO_RETRY_MS));
		return 0;
	}

	bank->refusals = 0;
	if (ret)
		dev_err_ratelimited(&bank->fdev->dev, "cannot %s outputs %#llx/%#llx: %pe\n", what,
				    order->value & order->failed, order->failed, ERR_PTR(ret));
	if (order->mask & ~order->failed)
		fieldio_timers_resume_at(bank, ret ? ktime_get_boottime() : order->until);

	return 0;
}

static int fieldio_restore(struct fieldio_bank *bank, u64 fresh)
{
	struct fieldio_order order = { .send = fieldio_send_own };
	int ret = 0;

	order.mask = fieldio_state_to_restore(bank, &order.value) & fresh;
	if (!order.mask)
		return 0;

	spin_lock(&bank->lock);
	/* A pulse never runs twice. */
	order.mask &= ~(bank->owed | bank->pulsing | bank->due_on);
	list_add(&order.entry, &bank->orders);
	spin_unlock(&bank->lock);

	if (order.mask)
		ret = fieldio_confirm_identity(bank->fdev) ?:
		      fieldio_advance_own(bank, &order, "restore");

	spin_lock(&bank->lock);
	list_del(&order.entry);
	spin_unlock(&bank->lock);

	if (order.achieved)
		dev_info_ratelimited(&bank->fdev->dev, "restored outputs %#llx/%#llx\n",
				     order.value & order.achieved, order.achieved);
	fieldio_state_forget(bank, order.failed);

	return ret;
}

static int fieldio_deliver_ons(struct fieldio_bank *bank)
{
	struct fieldio_order order = { .value = U64_MAX, .send = fieldio_send_own };
	int ret;

	spin_lock(&bank->lock);
	order.mask = bank->due_on;
	list_add(&order.entry, &bank->orders);
	spin_unlock(&bank->lock);

	ret = order.mask ? fieldio_advance_own(bank, &order, "switch on") : 0;

	spin_lock(&bank->lock);
	list_del(&order.entry);
	bank->due_on &= ~(order.achieved | order.failed);
	fieldio_owed_insist(bank);
	spin_unlock(&bank->lock);

	return ret;
}

/* With the turn. Does what is due, offs first. Only the outputs in @fresh are restored. */
int fieldio_bank_catch_up(struct fieldio_bank *bank, u64 fresh)
{
	fieldio_timers_expire(bank);

	return fieldio_owed_pay(bank, U64_MAX) ?: fieldio_restore(bank, fresh) ?:
	       fieldio_deliver_ons(bank);
}

/* Before the chip is added, so that its first users overrule this. The first poll delivers it. */
void fieldio_owe_initial(struct fieldio_bank *bank)
{
	spin_lock(&bank->lock);
	bank->due_on = bank->initial;
	fieldio_owe_locked(bank, bank->initial_mask & ~bank->initial);
	spin_unlock(&bank->lock);
}
