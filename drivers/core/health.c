// SPDX-License-Identifier: GPL-2.0-only
/* Taking turns, online state, polling, and looking for silent devices. */

#include <linux/jiffies.h>
#include <linux/kobject.h>
#include <linux/sched/signal.h>
#include <linux/sysfs.h>

#include "core.h"
#include "trace.h"

/* The pause between looks for a silent device doubles from here, this often. */
#define FIELDIO_BACKOFF_MS		250
#define FIELDIO_BACKOFF_DOUBLINGS	4
/* A device that answers but fails its probe is logged each time, so slow down. */
#define FIELDIO_PROBE_BACKOFF_MAX_S	60U
/* Silent devices get one part in this many of a cable that live ones share. */
#define FIELDIO_SILENT_SHARE		11
/* How far callers may overdraw that share: a few attempts in a row are let through. */
#define FIELDIO_CALLER_CREDIT		(20 * HZ)
/* Speeds tried a second time in a search, in case noise spoiled the first. */
#define FIELDIO_LIKELY_SPEEDS		2

static void fieldio_schedule(struct fieldio_node *node, unsigned long delay, bool sooner)
{
	struct fieldio_port *port = node->fdev.port;

	spin_lock_bh(&port->lock);
	if (!node->gone && sooner)
		mod_delayed_work(port->wq, &node->work, delay);
	else if (!node->gone)
		queue_delayed_work(port->wq, &node->work, delay);
	spin_unlock_bh(&port->lock);
}

/**
 * fieldio_poll_now() - have a device polled soon, whatever its poll period
 * @fdev: the device; process or softirq context
 */
void fieldio_poll_now(struct fieldio_device *fdev)
{
	fieldio_schedule(fdev_node(fdev), 0, true);
}
EXPORT_SYMBOL_GPL(fieldio_poll_now);

/* Leaves a poll that is already due alone. */
void fieldio_poll_later(struct fieldio_node *node)
{
	unsigned int ms = READ_ONCE(node->poll_ms);

	if (ms)
		fieldio_schedule(node, msecs_to_jiffies(ms), false);
}

bool fieldio_is_online(struct fieldio_device *fdev)
{
	return READ_ONCE(fdev_node(fdev)->online);
}
EXPORT_SYMBOL_GPL(fieldio_is_online);

static void fieldio_set_online(struct fieldio_node *node, bool online)
{
	struct fieldio_port *port = node->fdev.port;
	struct device *dev = &node->fdev.dev;
	bool changed;

	spin_lock_bh(&port->lock);
	changed = !node->gone && node->online != online;
	if (changed) {
		WRITE_ONCE(node->online, online);
		port->n_online += online ? 1 : -1;
	}
	spin_unlock_bh(&port->lock);
	if (!changed)
		return;

	trace_fieldio_online(&node->fdev, online);
	if (node->binding == FIELDIO_UNBOUND)
		return;

	if (__ratelimit(&node->log_limit))
		dev_notice(dev, "%s\n", online ? "online" :
			   "offline: no answer; check its power and the cable");
	sysfs_notify(&dev->kobj, NULL, "online");
	kobject_uevent(&dev->kobj, KOBJ_CHANGE);
}

/* Whether time spent on a silent device is taken from a live one. */
static bool fieldio_cable_is_shared(struct fieldio_node *node)
{
	struct fieldio_port *port = node->fdev.port;

	return node->turn == &port->turn && READ_ONCE(port->n_online);
}

/* Books the cable time of a failed look. Returns when the next one may start. */
static u64 fieldio_book(u64 *free_at, u64 earliest, u64 cost)
{
	u64 start = max(*free_at, earliest);

	*free_at = start + cost * FIELDIO_SILENT_SHARE;

	return start;
}

/* Plans the next look for a device that has just cost @cost jiffies in vain. */
static void fieldio_back_off(struct fieldio_node *node, u64 cost)
{
	unsigned int doublings = min_t(unsigned int, node->failures, FIELDIO_BACKOFF_DOUBLINGS);
	struct fieldio_port *port = node->fdev.port;
	u64 now = get_jiffies_64();
	u64 at = now + msecs_to_jiffies(FIELDIO_BACKOFF_MS << doublings);

	if (READ_ONCE(node->awaited))
		at += min(node->probe_failures, FIELDIO_PROBE_BACKOFF_MAX_S) * HZ;
	else if (!READ_ONCE(node->poll_ms))
		return;

	if (fieldio_cable_is_shared(node)) {
		spin_lock_bh(&port->lock);
		at = fieldio_book(&port->background_retry_at, at, cost);
		spin_unlock_bh(&port->lock);
	}

	fieldio_schedule(node, at - now, false);
}

/* On success the caller has the turn. @file may be the device's holder. */
int fieldio_take_turn(struct fieldio_node *node, const struct file *file)
{
	const struct file *holder;
	int ret = 0;

	if (down_killable(node->turn))
		return -EINTR;

	holder = READ_ONCE(node->holder);
	if (READ_ONCE(node->gone) || fieldio_port_is_dead(node->fdev.port))
		ret = -ENODEV;
	else if (holder && holder != file)
		ret = -EBUSY;

	if (ret)
		up(node->turn);

	return ret;
}

static int fieldio_ping(struct fieldio_node *node, unsigned int tries)
{
	const struct fieldio_command cmd = { .address = node->fdev.address, .tries = tries };
	struct fieldio_port *port = node->fdev.port;

	if (port->driver->ping)
		return port->driver->ping(&node->fdev);

	return fieldio_sync(port, node, &node->line, &cmd);
}

/* Returns 1 if @baud was no more than a guess and nobody answered at it. */
static int fieldio_find_at(struct fieldio_node *node, u32 baud, unsigned int tries)
{
	struct fieldio_port *port = node->fdev.port;
	bool guess;
	int ret;

	/* A search is long and changes nothing, so any signal ends it. */
	if (signal_pending(current))
		return -EINTR;

	ret = fieldio_take_turn(node, NULL);
	if (ret)
		return ret;

	node->line = port->default_line;
	guess = baud && !node->line.baud;
	if (guess)
		node->line.baud = baud;

	ret = fieldio_ping(node, guess ? 1 : tries);
	if (!ret) {
		port->default_line = node->line;
		fieldio_set_online(node, true);
	} else if (guess) {
		node->line.baud = 0;
		if (ret == -EHOSTDOWN || ret == -EOPNOTSUPP)
			ret = 1;
	}
	up(node->turn);

	return ret;
}

/*
 * The first contact. Speeds are searched only until one device on the port has
 * answered, since bytes at a wrong speed disturb the others.
 */
int fieldio_find(struct fieldio_node *node, unsigned int tries)
{
	const struct fieldio_codec *codec = node->fdev.port->driver->codec;
	unsigned int i;
	int ret = 1;

	if (!codec)
		return fieldio_find_at(node, 0, tries);

	for (i = 0; ret > 0 && codec->speeds[i]; i++)
		ret = fieldio_find_at(node, codec->speeds[i], tries);

	for (i = 0; ret > 0 && tries > 1 && i < FIELDIO_LIKELY_SPEEDS && codec->speeds[i]; i++)
		ret = fieldio_find_at(node, codec->speeds[i], tries);

	return ret > 0 ? -EHOSTDOWN : ret;
}

static bool fieldio_need_refresh(struct fieldio_node *node, bool need)
{
	struct fieldio_port *port = node->fdev.port;

	spin_lock_bh(&port->lock);
	swap(node->needs_refresh, need);
	spin_unlock_bh(&port->lock);

	return need;
}

/* Gets a device that was offline or held ready for commands. */
static int fieldio_revive(struct fieldio_node *node)
{
	const struct fieldio_driver *driver = node->fdev.port->driver;
	int ret;

	if (!node->online) {
		ret = fieldio_ping(node, 1);
		if (ret)
			return ret;
	}

	if (node->binding != FIELDIO_BOUND || !fieldio_need_refresh(node, false))
		return 0;

	node->fdev.returns++;
	ret = driver->refresh ? driver->refresh(&node->fdev) : 0;
	if (ret)
		fieldio_need_refresh(node, true);

	return ret;
}

/* A caller's look for an offline device, within the share that those may have. */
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
		fieldio_book(&port->caller_retry_at, start, get_jiffies_64() - start);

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

/* Draws the conclusions from a turn. Returns true for the first failure in a row. */
static bool fieldio_conclude(struct fieldio_node *node, int err)
{
	if (err == -ENODEV || err == -EINTR)
		return false;

	fieldio_set_online(node, !fieldio_is_silence(err));
	if (node->online) {
		node->failures = 0;
		return false;
	}

	fieldio_need_refresh(node, true);
	if (node->failures < UINT_MAX)
		node->failures++;

	return node->failures == 1;
}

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

static void fieldio_poll(struct fieldio_node *node)
{
	const struct fieldio_driver *driver = node->fdev.port->driver;
	u64 start;
	int ret;

	/* Binding, and the end of a hold, start the polls again. */
	if (fieldio_take_turn(node, NULL))
		return;
	if (node->binding == FIELDIO_UNBOUND)
		goto out;

	start = get_jiffies_64();
	ret = fieldio_revive(node);
	if (!ret && driver->poll && node->binding == FIELDIO_BOUND)
		ret = driver->poll(&node->fdev);

	if (fieldio_conclude(node, ret))
		fieldio_poll_now(&node->fdev);
	else if (node->online)
		fieldio_poll_later(node);
	else
		fieldio_back_off(node, get_jiffies_64() - start);
out:
	up(node->turn);
}

static void fieldio_look_for(struct fieldio_node *node)
{
	u64 start = get_jiffies_64();
	int ret;

	ret = fieldio_device_bring_up(node, 1);
	if (!ret || ret == -EINVAL || ret == -ENODEV) {
		WRITE_ONCE(node->awaited, false);
		return;
	}

	down(node->turn);
	if (!node->failures++ && fieldio_is_silence(ret))
		dev_info(&node->fdev.port->dev, "%s does not answer yet; waiting for it\n",
			 dev_name(&node->fdev.dev));
	fieldio_back_off(node, get_jiffies_64() - start);
	up(node->turn);
}

void fieldio_work(struct work_struct *work)
{
	struct fieldio_node *node = container_of(work, struct fieldio_node, work.work);

	if (READ_ONCE(node->awaited))
		fieldio_look_for(node);
	else
		fieldio_poll(node);
}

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
		if (node->holder != file || node->gone)
			continue;

		node->needs_refresh = true;
		WRITE_ONCE(node->holder, NULL);
		mod_delayed_work(port->wq, &node->work, 0);
	}
	spin_unlock_bh(&port->lock);
}
