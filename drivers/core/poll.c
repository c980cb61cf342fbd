// SPDX-License-Identifier: GPL-2.0-only
/* Each device's background work: polls, and pings while it is silent. */

#include <linux/jiffies.h>

#include "core.h"

/* The pause between pings of a silent device doubles from here, this often. */
#define FIELDIO_BACKOFF_MS		250
#define FIELDIO_BACKOFF_DOUBLINGS	4
/* A device that answers but fails its probe is logged each time, so slow down. */
#define FIELDIO_PROBE_BACKOFF_MAX_S	60U
#define FIELDIO_INSIST_MS		1000U

/* Leaves work that is already due alone. */
static bool fieldio_schedule(struct fieldio_node *node, unsigned long delay)
{
	struct fieldio_port *port = node->fdev.port;

	lockdep_assert_held(&port->lock);

	return !node->gone && queue_delayed_work(port->wq, &node->work, delay);
}

void fieldio_poll_now_locked(struct fieldio_node *node)
{
	struct fieldio_port *port = node->fdev.port;

	lockdep_assert_held(&port->lock);

	node->ping_due = 0;
	if (!node->gone)
		mod_delayed_work(port->wq, &node->work, 0);
}

/**
 * fieldio_poll_now() - have a device polled soon, whatever its poll period
 * @fdev: the device; process or softirq context
 */
void fieldio_poll_now(struct fieldio_device *fdev)
{
	spin_lock_bh(&fdev->port->lock);
	fieldio_poll_now_locked(fdev_node(fdev));
	spin_unlock_bh(&fdev->port->lock);
}
EXPORT_SYMBOL_GPL(fieldio_poll_now);

/**
 * fieldio_poll_insist() - keep polling and pinging a device, even with polling off
 * @fdev: the device; process or softirq context
 * @insist: whether its poll has something to deliver; takes effect after the next one
 */
void fieldio_poll_insist(struct fieldio_device *fdev, bool insist)
{
	WRITE_ONCE(fdev_node(fdev)->insists, insist);
}
EXPORT_SYMBOL_GPL(fieldio_poll_insist);

static unsigned int fieldio_poll_period(struct fieldio_node *node)
{
	unsigned int ms = READ_ONCE(node->poll_ms);

	return READ_ONCE(node->insists) ? min_not_zero(ms, FIELDIO_INSIST_MS) : ms;
}

/**
 * fieldio_is_background() - whether this is the core's own poll or ping of a device
 * @fdev: the device
 *
 * Return: false for every caller who waits for the result, other work items included.
 */
bool fieldio_is_background(struct fieldio_device *fdev)
{
	return current_work() == &fdev_node(fdev)->work.work;
}
EXPORT_SYMBOL_GPL(fieldio_is_background);

void fieldio_poll_later(struct fieldio_node *node)
{
	struct fieldio_port *port = node->fdev.port;
	unsigned int ms = fieldio_poll_period(node);

	spin_lock_bh(&port->lock);
	if (ms)
		fieldio_schedule(node, msecs_to_jiffies(ms));
	spin_unlock_bh(&port->lock);
}

/* What a probe has left due is delivered once nothing can fail, and before the attach returns. */
void fieldio_poll_start(struct fieldio_node *node)
{
	struct fieldio_device *fdev = &node->fdev;

	if (READ_ONCE(node->insists) && !fieldio_begin(fdev))
		fieldio_end(fdev, fdev->port->driver->poll(fdev));
	fieldio_poll_later(node);
}

/* Plans the next ping of a device, after one that began at @start was in vain. */
static void fieldio_back_off(struct fieldio_node *node, u64 start)
{
	unsigned int doublings = min_t(unsigned int, node->failures, FIELDIO_BACKOFF_DOUBLINGS);
	unsigned long delay = msecs_to_jiffies(FIELDIO_BACKOFF_MS << doublings);
	struct fieldio_port *port = node->fdev.port;
	u64 now = get_jiffies_64();

	if (READ_ONCE(node->awaited))
		delay += min(node->probe_failures, FIELDIO_PROBE_BACKOFF_MAX_S) * HZ;
	else if (!fieldio_poll_period(node))
		return;

	spin_lock_bh(&port->lock);
	if (fieldio_cable_is_shared(node))
		port->background_retry_at = start + (now - start) * FIELDIO_SILENT_SHARE;
	if (fieldio_schedule(node, delay))
		node->ping_due = now + delay;
	spin_unlock_bh(&port->lock);
}

/* The silent share goes to the device whose ping has been due for longest. */
static unsigned long fieldio_ping_delay(struct fieldio_node *node)
{
	struct fieldio_port *port = node->fdev.port;
	struct fieldio_node *other;
	u64 now = get_jiffies_64();

	if (!node->ping_due || !fieldio_cable_is_shared(node))
		return 0;
	if (now < port->background_retry_at)
		return port->background_retry_at - now;

	list_for_each_entry(other, &port->devices, port_entry)
		if (other->ping_due && other->ping_due < node->ping_due)
			return msecs_to_jiffies(FIELDIO_BACKOFF_MS);

	return 0;
}

/* Nothing is booked ahead, so devices that return do not delay those that have not. */
static bool fieldio_ping_must_wait(struct fieldio_node *node)
{
	struct fieldio_port *port = node->fdev.port;
	unsigned long delay;

	spin_lock_bh(&port->lock);
	delay = fieldio_ping_delay(node);
	if (delay)
		fieldio_schedule(node, delay);
	else
		node->ping_due = 0;
	spin_unlock_bh(&port->lock);

	return delay;
}

static void fieldio_poll(struct fieldio_node *node)
{
	const struct fieldio_driver *driver = node->fdev.port->driver;
	bool silent = false;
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
		fieldio_back_off(node, start);
	silent = !node->online;
out:
	up(node->turn);

	if (silent && fieldio_find_again(node))
		fieldio_poll_now(&node->fdev);
}

static void fieldio_ping_awaited(struct fieldio_node *node)
{
	u64 start = get_jiffies_64();
	int ret;

	ret = fieldio_device_bring_up(node, 1);
	if (!ret || ret == -EINVAL || ret == -EDOM || ret == -ENODEV) {
		WRITE_ONCE(node->awaited, false);
		return;
	}

	down(node->turn);
	if (!node->failures++ && fieldio_is_silence(ret))
		dev_info(&node->fdev.port->dev, "%s does not answer yet; waiting for it\n",
			 dev_name(&node->fdev.dev));
	fieldio_back_off(node, start);
	up(node->turn);
}

void fieldio_work(struct work_struct *work)
{
	struct fieldio_node *node = container_of(work, struct fieldio_node, work.work);

	/* The next link starts the work again. */
	if (!fieldio_port_is_connected(node->fdev.port) || fieldio_ping_must_wait(node))
		return;

	if (READ_ONCE(node->awaited))
		fieldio_ping_awaited(node);
	else
		fieldio_poll(node);
}
