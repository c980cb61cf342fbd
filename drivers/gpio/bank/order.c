// SPDX-License-Identifier: GPL-2.0-only
/* Writes that the rules may hold back, carried out a step at a time. */

#include <linux/jiffies.h>

#include "bank.h"

/* A write whose first line cannot come on in this time fails. */
#define FIELDIO_PATIENCE_MS	5000
/* The freezer cannot wake a killable sleep, so it is cut into pieces. */
#define FIELDIO_NAP_MS		250

/* The keypad or a restart may have changed the lines that the plan depends on. */
static int fieldio_order_look(struct fieldio_bank *bank, const struct fieldio_order *order)
{
	struct fieldio_ruling *ruling = bank->ruling;
	u64 on = order->mask & order->value & bank->ruled;
	int ret;

	if (!on)
		return 0;

	ret = fieldio_owed_pay(bank, ~order->mask) ?:
	      fieldio_bank_look(bank, fieldio_rules_depend_on(&ruling->rules, &ruling->loads, on));

	/* Whatever was lost, it was not the order's command. */
	return ret == -ETIMEDOUT ? -EHOSTDOWN : ret;
}

static struct fieldio_plan fieldio_order_plan(struct fieldio_bank *bank,
					      const struct fieldio_order *order)
{
	struct fieldio_ruling *ruling = bank->ruling;

	if (!bank->ruled)
		return (struct fieldio_plan){ .send = order->mask };

	return fieldio_rules_plan(&ruling->rules, &ruling->loads, order->mask, order->value,
				  ktime_get_boottime());
}

/*
 * With the turn. Sends all that may go now, and leaves the rest in the order's
 * mask, with its time. After a failure, order->failed has the lines to blame.
 */
int fieldio_order_advance(struct fieldio_bank *bank, struct fieldio_order *order)
{
	int ret = fieldio_order_look(bank, order);

	order->failed = ret ? order->mask : 0;
	while (!ret && order->mask) {
		struct fieldio_plan plan = fieldio_order_plan(bank, order);
		u64 achieved = 0;

		order->failed = plan.refused;
		order->until = plan.until;
		if (READ_ONCE(order->cancelled))
			return -ECANCELED;
		if (plan.refused)
			return -EDEADLK;
		if (plan.makes && order->deadline && plan.first > order->deadline)
			return -EAGAIN;
		if (!plan.send)
			break;

		ret = order->send(bank, order, plan.send, &achieved);
		order->achieved |= achieved;
		order->failed = ret ? plan.send & ~achieved : 0;
		order->mask &= ~plan.send;
		if (plan.send & plan.makes)
			order->deadline = 0;
	}

	return ret;
}

static bool fieldio_order_is_cancelled(struct fieldio_bank *bank, struct fieldio_order *order)
{
	return READ_ONCE(order->cancelled) || READ_ONCE(bank->stopping);
}

static int fieldio_order_wait(struct fieldio_bank *bank, struct fieldio_order *order)
{
	s64 us;

	while ((us = ktime_us_delta(order->until, ktime_get_boottime())) > 0) {
		/* The timer wheel may add an eighth. */
		us = min_t(s64, us - us / 8, FIELDIO_NAP_MS * USEC_PER_MSEC);
		if (wait_event_killable_timeout(bank->wait, fieldio_order_is_cancelled(bank, order),
						usecs_to_jiffies(us)) < 0)
			return -EINTR;
		if (READ_ONCE(bank->stopping))
			return -ENODEV;
		if (READ_ONCE(order->cancelled) || fieldio_must_give_way())
			return -ECANCELED;
	}

	return 0;
}

/* For a caller, who waits between the steps without the turn. */
int fieldio_order_run(struct fieldio_bank *bank, struct fieldio_order *order)
{
	struct fieldio_device *fdev = bank->fdev;
	int ret;

	spin_lock(&bank->lock);
	list_add(&order->entry, &bank->orders);
	spin_unlock(&bank->lock);

	do {
		ret = fieldio_begin(fdev);
		if (ret)
			break;

		/* Time spent waiting for the cable is no rule's fault. */
		if (!order->until)
			order->deadline = ktime_add_ms(ktime_get_boottime(), FIELDIO_PATIENCE_MS);
		ret = fieldio_order_advance(bank, order);
		fieldio_bank_restore_soon(bank);
		ret = fieldio_end(fdev, ret) ?: order->mask ? fieldio_order_wait(bank, order) : 0;
	} while (!ret && order->mask);

	spin_lock(&bank->lock);
	list_del(&order->entry);
	spin_unlock(&bank->lock);

	/* After a first step it is no longer true that nothing was sent. */
	return ret == -EHOSTDOWN && order->achieved ? -ETIMEDOUT : ret;
}

/* Somebody wants these lines off, so nothing that was waiting to switch them on may. */
void fieldio_order_cancel(struct fieldio_bank *bank, u64 off)
{
	struct fieldio_order *order;

	lockdep_assert_held(&bank->lock);

	bank->cycling &= ~off;
	bank->due_on &= ~off;
	list_for_each_entry(order, &bank->orders, entry) {
		if (READ_ONCE(order->mask) & order->value & off) {
			WRITE_ONCE(order->cancelled, true);
			wake_up_all(&bank->wait);
		}
	}
}

static int fieldio_send_write(struct fieldio_bank *bank, const struct fieldio_order *order,
			      u64 mask, u64 *achieved)
{
	int ret;

	spin_lock(&bank->lock);
	fieldio_order_cancel(bank, mask & ~order->value);
	spin_unlock(&bank->lock);

	ret = fieldio_bank_drive(bank, mask, order->value, achieved);
	fieldio_timers_written(bank, *achieved, order->value);

	return ret;
}

/* A caller's write. */
int fieldio_bank_write(struct fieldio_bank *bank, u64 mask, u64 value)
{
	struct fieldio_order order = { .mask = mask, .value = value & mask,
				       .send = fieldio_send_write };

	if (order.value & bank->ruled)
		return fieldio_order_run(bank, &order);

	return fieldio_bank_write_merged(bank, mask, value);
}
