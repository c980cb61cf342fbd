// SPDX-License-Identifier: GPL-2.0-only
/*
 * Callers' writes that no rule holds back. Whoever gets the turn first sends all
 * that are waiting, as one.
 */

#include "bank.h"

struct fieldio_request {
	struct list_head entry;
	u64 mask;
	u64 value;
	bool taken;
	bool done;
	int result;
};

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
	fieldio_timers_written(bank, achieved, value);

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
		fieldio_timers_written(bank, achieved, own->value);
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

int fieldio_bank_write_merged(struct fieldio_bank *bank, u64 mask, u64 value)
{
	struct fieldio_request req = { .mask = mask, .value = value & mask };
	int ret;

	spin_lock(&bank->lock);
	fieldio_order_cancel(bank, mask & ~value);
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
