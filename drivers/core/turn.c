// SPDX-License-Identifier: GPL-2.0-only
/* Taking turns on a device, and holding one. */

#include <linux/jiffies.h>

#include "core.h"

/* How far callers may overdraw the silent share: a few attempts in a row are let through. */
#define FIELDIO_CALLER_CREDIT		(20 * HZ)

/* On success the caller has the turn. @file may be the device's holder. */
int fieldio_take_turn(struct fieldio_node *node, const struct file *file)
{
	const struct file *holder;
	int ret = 0;

	if (down_killable(node->turn))
		return -EINTR;

	holder = READ_ONCE(node->holder);
	if (fieldio_is_cut_off(node->fdev.port, node))
		ret = -ENODEV;
	else if (holder && holder != file)
		ret = -EBUSY;

	if (ret)
		up(node->turn);

	return ret;
}

/* A caller's ping of an offline device, within the share that those may have. */
static int fieldio_revive_for_caller(struct fieldio_node *node)
{
	struct fieldio_port *port = node->fdev.port;
	u64 start = get_jiffies_64();
	int ret;

	if (node->online || !fieldio_cable_is_shared(node))
		return fieldio_revive(node);

	if (port->caller_retry_at > start + FIELDIO_CALLER_CREDIT)
		return -EHOSTDOWN;

	ret = fieldio_revive(node);
	if (ret)
		port->caller_retry_at = max(port->caller_retry_at, start) +
					(get_jiffies_64() - start) * FIELDIO_SILENT_SHARE;

	return ret;
}

/**
 * fieldio_begin_unless() - wait for the turn to talk to a device
 * @fdev: the device
 * @done: optional; says with the turn whether another caller has done the work
 * @data: for @done
 *
 * A device that is offline is asked once whether it is back.
 *
 * Return: 0, after which fieldio_end() must follow; or -EALREADY by @done,
 * -EHOSTDOWN, -EBUSY, -ENODEV, -EINTR or the error of the driver's refresh().
 */
int fieldio_begin_unless(struct fieldio_device *fdev, bool (*done)(void *data), void *data)
{
	struct fieldio_node *node = fdev_node(fdev);
	int ret;

	ret = fieldio_take_turn(node, NULL);
	if (ret)
		return ret;

	if (done && done(data)) {
		up(node->turn);
		return -EALREADY;
	}

	ret = node->binding == FIELDIO_UNBOUND ? -ENODEV : fieldio_revive_for_caller(node);
	if (!ret)
		return 0;

	/* Whatever was lost, it was not the caller's command. */
	return fieldio_end(fdev, ret == -ETIMEDOUT ? -EHOSTDOWN : ret);
}
EXPORT_SYMBOL_GPL(fieldio_begin_unless);

/**
 * fieldio_end() - give up the turn
 * @fdev: the device
 * @err: the result of the turn; -ETIMEDOUT and -EHOSTDOWN take the device offline
 *
 * Return: @err.
 */
int fieldio_end(struct fieldio_device *fdev, int err)
{
	struct fieldio_node *node = fdev_node(fdev);
	bool was_online = node->online;
	bool unknown = fieldio_conclude(node, err) || err == -EINTR;

	/* After an unknown outcome the state is read again, even with polling off. */
	if (node->binding == FIELDIO_BOUND && (unknown || (node->online && !was_online)))
		fieldio_poll_now(fdev);
	up(node->turn);

	return err;
}
EXPORT_SYMBOL_GPL(fieldio_end);

int fieldio_hold(struct fieldio_node *node, const struct file *file)
{
	struct fieldio_port *port = node->fdev.port;
	int ret;

	ret = fieldio_take_turn(node, file);
	if (ret)
		return ret;

	spin_lock_bh(&port->lock);
	WRITE_ONCE(node->holder, file);
	spin_unlock_bh(&port->lock);
	up(node->turn);

	return 0;
}

void fieldio_unhold_all(struct fieldio_port *port, const struct file *file)
{
	struct fieldio_node *node;

	spin_lock_bh(&port->lock);
	list_for_each_entry(node, &port->devices, port_entry) {
		if (node->holder != file)
			continue;

		node->needs_refresh = true;
		WRITE_ONCE(node->holder, NULL);
		fieldio_poll_now_locked(node);
	}
	spin_unlock_bh(&port->lock);
}
