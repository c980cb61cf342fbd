// SPDX-License-Identifier: GPL-2.0-only
/* Reading and writing outputs, and the on_return policy. */

#include <linux/bitops.h>
#include <linux/jiffies.h>
#include <linux/sysfs.h>

#include "bank.h"

/* A caller's write. Whoever gets the turn first sends all that are waiting. */
struct fieldio_request {
	struct list_head entry;
	u64 mask;
	u64 value;
	bool taken;
	bool done;
	int result;
};

static u64 fieldio_blend(u64 old, u64 new, u64 mask)
{
	return (old & ~mask) | (new & mask);
}

/**
 * fieldio_bank_unsettle() - expect outputs to change by themselves
 * @fdev: the device, whose turn the caller has
 * @mask: the outputs that a pulse or a delayed switch is acting on
 * @ms: the longest that it can take
 *
 * Until then their readings are passed on, but are neither a sign of a restart
 * nor part of the state to restore.
 */
void fieldio_bank_unsettle(struct fieldio_device *fdev, u64 mask, unsigned int ms)
{
	u64 end = get_jiffies_64() + msecs_to_jiffies(ms);
	struct fieldio_bank *bank = fdev->bank;
	unsigned int i;

	for (i = 0; i < bank->n_outputs; i++)
		if (mask & BIT_ULL(i))
			bank->settles_at[i] = max(bank->settles_at[i], end);
	bank->unsettled |= mask;
}
EXPORT_SYMBOL_GPL(fieldio_bank_unsettle);

static u64 fieldio_bank_just_settled(const struct fieldio_bank *bank)
{
	u64 now = get_jiffies_64(), settled = 0;
	unsigned int i;

	for (i = 0; bank->unsettled && i < bank->n_outputs; i++)
		if (now > bank->settles_at[i])
			settled |= BIT_ULL(i);

	return settled & bank->unsettled;
}

/* Whatever these outputs read next is believed. */
static void fieldio_bank_forget(struct fieldio_bank *bank, u64 mask)
{
	bank->known &= ~mask;
	bank->owed &= ~mask;
}

static bool fieldio_bank_has_returned(struct fieldio_bank *bank,
				      const struct fieldio_bank_state *seen, u64 written)
{
	u64 expected = seen->valid & bank->known & ~(bank->unsettled | bank->owed | written);

	if (bank->returns != bank->fdev->returns)
		return true;

	return bank->ops->exclusive && ((seen->outputs ^ bank->confirmed) & expected);
}

/* Takes in what the device said in answer to a read, or to a write of @written. */
static void fieldio_bank_observe(struct fieldio_bank *bank, const struct fieldio_bank_state *seen,
				 u64 written)
{
	u64 valid = seen->valid & fieldio_bank_all(bank);
	u64 settled = fieldio_bank_just_settled(bank);
	u64 steady, believed;

	spin_lock(&bank->lock);
	fieldio_bank_forget(bank, bank->abandoned);
	bank->abandoned = 0;
	spin_unlock(&bank->lock);

	if (READ_ONCE(bank->on_return) != FIELDIO_RETURN_RESTORE)
		bank->owed = 0;
	else if (fieldio_bank_has_returned(bank, seen, written))
		bank->owed = bank->known;
	bank->returns = bank->fdev->returns;

	/* Where a pulse leaves an output is the device's business. */
	bank->unsettled &= ~settled;
	bank->known &= ~settled | bank->owed;

	/* The device may only be late, and its next step would then pass for a restart. */
	if (bank->ops->exclusive)
		bank->overdue |= settled & ~bank->owed;
	bank->overdue &= ~(valid & (written | ~(seen->outputs ^ bank->confirmed)));

	steady = valid & ~(bank->unsettled | bank->overdue);
	bank->owed &= ~(steady & ~(seen->outputs ^ bank->confirmed));
	believed = (steady & ~bank->owed) | (valid & written);
	bank->confirmed = fieldio_blend(bank->confirmed, seen->outputs, believed);
	bank->known |= believed;
	bank->owed &= ~believed;

	if ((bank->last_seen ^ seen->outputs) & valid)
		sysfs_notify(&bank->fdev->dev.kobj, NULL, "outputs");
	bank->last_seen = fieldio_blend(bank->last_seen, seen->outputs, valid);
}

static void fieldio_bank_restore_soon(struct fieldio_bank *bank)
{
	if (bank->owed & ~bank->unsettled)
		fieldio_poll_now(bank->fdev);
}

/**
 * fieldio_bank_report() - tell the bank of outputs seen outside its own calls
 * @fdev: the device, whose turn the caller has
 * @seen: what it said
 */
void fieldio_bank_report(struct fieldio_device *fdev, const struct fieldio_bank_state *seen)
{
	fieldio_bank_observe(fdev->bank, seen, 0);
	fieldio_bank_restore_soon(fdev->bank);
}
EXPORT_SYMBOL_GPL(fieldio_bank_report);

/* @achieved returns the outputs that the device confirmed to be as asked. */
static int fieldio_bank_drive(struct fieldio_bank *bank, u64 mask, u64 value, u64 *achieved)
{
	struct fieldio_bank_state seen = { };
	int ret;

	ret = bank->ops->write(bank->fdev, mask, value & mask, &seen);
	fieldio_bank_observe(bank, &seen, mask);
	*achieved = mask & seen.valid & ~(seen.outputs ^ value);

	/* After a first frame it is no longer true that nothing was sent. */
	if (ret == -EHOSTDOWN && (seen.valid & mask))
		ret = -ETIMEDOUT;

	/* If the write did run, that must not look like a restart. */
	if (ret == -EINTR)
		fieldio_bank_forget(bank, mask & ~seen.valid);

	return ret ?: (*achieved == mask ? 0 : -EIO);
}

static int fieldio_bank_restore(struct fieldio_bank *bank, u64 mask)
{
	struct device *dev = &bank->fdev->dev;
	u64 value = bank->confirmed & mask;
	u64 achieved;
	int ret;

	ret = fieldio_bank_drive(bank, mask, value, &achieved);
	if (ret == -ETIMEDOUT || ret == -EHOSTDOWN || ret == -EINTR || ret == -ENODEV)
		return ret;

	if (ret)
		dev_err_ratelimited(dev, "cannot restore outputs %#llx/%#llx: %pe\n", value, mask,
				    ERR_PTR(ret));
	else
		dev_info_ratelimited(dev, "restored outputs %#llx/%#llx\n", value, mask);
	fieldio_bank_forget(bank, mask & ~achieved);

	return 0;
}

/* With the turn. Leaves at least the outputs in @mask fresh in last_seen. */
static int fieldio_bank_fetch(struct fieldio_bank *bank, u64 mask)
{
	struct fieldio_bank_state seen = { };
	u64 due;
	int ret;

	ret = bank->ops->read(bank->fdev, mask, &seen);
	if (ret)
		return ret;
	if (mask & ~seen.valid)
		return -EIO;

	fieldio_bank_observe(bank, &seen, 0);
	due = bank->owed & seen.valid & ~bank->unsettled;

	return due ? fieldio_bank_restore(bank, due) : 0;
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

/*
 * Adds the waiting requests to @own, which is off the list. Two for the same
 * output are never merged, or one of them would not have happened.
 */
static void fieldio_bank_gather(struct fieldio_bank *bank, const struct fieldio_request *own,
				u64 *mask, u64 *value)
{
	struct fieldio_request *req;
	u64 spoken_for = own->mask;

	lockdep_assert_held(&bank->lock);

	*mask = own->mask;
	*value = own->value;
	list_for_each_entry(req, &bank->requests, entry) {
		req->taken = !(req->mask & spoken_for);
		spoken_for |= req->mask;
		if (req->taken) {
			*mask |= req->mask;
			*value |= req->value;
		}
	}
}

/*
 * Silence is everybody's result. Any other failure may be down to one request,
 * so those that it leaves unconfirmed are tried by their own callers.
 */
static bool fieldio_request_finish(struct fieldio_request *req, u64 achieved, int err)
{
	req->result = req->mask & ~achieved ? err : 0;
	req->done = !req->result || err == -ETIMEDOUT || err == -EHOSTDOWN;

	return req->done;
}

/* With the turn. Returns the result of the link, and leaves the caller's in @own. */
static int fieldio_bank_serve(struct fieldio_bank *bank, struct fieldio_request *own)
{
	struct fieldio_request *req, *next;
	u64 mask, value, achieved;
	int ret;

	spin_lock(&bank->lock);
	list_del_init(&own->entry);
	fieldio_bank_gather(bank, own, &mask, &value);
	spin_unlock(&bank->lock);

	ret = fieldio_bank_drive(bank, mask, value, &achieved);

	/* Callers that were killed meanwhile have taken their requests away. */
	spin_lock(&bank->lock);
	list_for_each_entry_safe(req, next, &bank->requests, entry) {
		if (req->taken && fieldio_request_finish(req, achieved, ret))
			list_del_init(&req->entry);
		req->taken = false;
	}
	spin_unlock(&bank->lock);

	if (!fieldio_request_finish(own, achieved, ret) && mask != own->mask &&
	    ret != -EINTR && ret != -ENODEV) {
		ret = fieldio_bank_drive(bank, own->mask, own->value, &achieved);
		fieldio_request_finish(own, achieved, ret);
	}

	/* The write goes first, so that restoring does not flick what it is about to set. */
	if (!ret)
		fieldio_bank_restore_soon(bank);

	return ret;
}

static bool fieldio_request_is_done(void *data)
{
	struct fieldio_request *req = data;

	return req->done;
}

int fieldio_bank_write(struct fieldio_bank *bank, u64 mask, u64 value)
{
	struct fieldio_request req = { .mask = mask, .value = value & mask };
	int ret;

	spin_lock(&bank->lock);
	list_add_tail(&req.entry, &bank->requests);
	spin_unlock(&bank->lock);

	ret = fieldio_begin_unless(bank->fdev, fieldio_request_is_done, &req);
	if (!ret) {
		fieldio_end(bank->fdev, fieldio_bank_serve(bank, &req));
		return req.result;
	}

	spin_lock(&bank->lock);
	list_del(&req.entry);
	if (req.done)
		ret = req.result;
	spin_unlock(&bank->lock);

	return ret;
}

/* For on_release: whatever comes of it, the outputs are not restored to on. */
int fieldio_bank_write_off(struct fieldio_bank *bank, u64 mask)
{
	spin_lock(&bank->lock);
	bank->abandoned |= mask;
	spin_unlock(&bank->lock);

	return fieldio_bank_write(bank, mask, 0);
}
