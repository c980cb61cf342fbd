// SPDX-License-Identifier: GPL-2.0-only
/* Whether a device is there: the first contact, silence and return. */

#include <linux/kobject.h>
#include <linux/sched/signal.h>
#include <linux/sysfs.h>

#include "core.h"
#include "trace.h"

/* Speeds tried a second time in a search, in case noise spoiled the first. */
#define FIELDIO_LIKELY_SPEEDS		2
/* A shorter silence is no reason to try other speeds. */
#define FIELDIO_SEARCH_AFTER		(3 * HZ)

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

	if (node->online == online)
		return;

	spin_lock_bh(&port->lock);
	changed = !node->gone;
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

	/* The loss of a link has been logged once for all. */
	if (fieldio_port_is_connected(port) && __ratelimit(&node->log_limit))
		dev_notice(dev, "%s\n", online ? "online" :
			   "offline: no answer; check its power and the cable");
	sysfs_notify(&dev->kobj, NULL, "online");
	kobject_uevent(&dev->kobj, KOBJ_CHANGE);
}

/* Whether time spent on a silent device is taken from a live one. */
bool fieldio_cable_is_shared(struct fieldio_node *node)
{
	struct fieldio_port *port = node->fdev.port;

	return node->turn == &port->turn && READ_ONCE(port->n_online);
}

static int fieldio_ping(struct fieldio_node *node, unsigned int tries)
{
	const struct fieldio_command cmd = { .address = node->fdev.address, .tries = tries };
	struct fieldio_port *port = node->fdev.port;
	int ret;

	if (!fieldio_port_is_connected(port))
		return -EHOSTDOWN;

	if (port->driver->ping)
		ret = port->driver->ping(&node->fdev);
	else
		ret = fieldio_sync(port, node, &node->line, &cmd);
	node->fdev.reconnected = false;

	return ret;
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

	/* It may have given way to a suspend, and then the silence proves nothing. */
	return (ret > 0 || ret == -EHOSTDOWN) && signal_pending(current) ? -EINTR : ret;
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

/* With the turn. Other speeds would disturb other devices, or overrule the user. */
static bool fieldio_may_search(struct fieldio_node *node)
{
	struct fieldio_port *port = node->fdev.port;
	bool lone;

	spin_lock_bh(&port->lock);
	lone = list_is_singular(&port->devices);
	spin_unlock_bh(&port->lock);

	return lone && !port->speed_is_given && !node->online && node->failures &&
	       get_jiffies_64() - node->silent_since >= FIELDIO_SEARCH_AFTER;
}

static bool fieldio_answers_at(struct fieldio_node *node, const struct fieldio_line *line)
{
	const struct fieldio_command cmd = { .address = node->fdev.address, .tries = 1 };

	return !fieldio_sync(node->fdev.port, node, line, &cmd);
}

static void fieldio_take_speed(struct fieldio_node *node, const struct fieldio_line *line)
{
	/* A serial server answers at any speed, so the device may simply be back. */
	if (fieldio_answers_at(node, &node->line))
		return;

	dev_notice(&node->fdev.dev, "answers at %u baud now, not %u\n", line->baud,
		   node->line.baud);
	WRITE_ONCE(node->line.baud, line->baud);
	node->fdev.port->default_line = node->line;
}

/* Looks for a silent device at the other speeds, with a turn for each. True if it answered. */
bool fieldio_find_again(struct fieldio_node *node)
{
	const struct fieldio_codec *codec = node->fdev.port->driver->codec;
	bool found = false, go_on = codec;
	struct fieldio_line line;
	unsigned int i;

	for (i = 0; go_on && !found && codec->speeds[i]; i++) {
		if (fieldio_take_turn(node, NULL))
			break;

		line = node->line;
		line.baud = codec->speeds[i];
		go_on = fieldio_may_search(node);
		found = go_on && line.baud != node->line.baud && fieldio_answers_at(node, &line);
		if (found)
			fieldio_take_speed(node, &line);
		up(node->turn);
	}

	return found;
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
int fieldio_revive(struct fieldio_node *node)
{
	const struct fieldio_driver *driver = node->fdev.port->driver;
	int ret;

	if (!node->online || !fieldio_port_is_connected(node->fdev.port)) {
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

/* Draws the conclusions from a turn. Returns true for the first failure in a row. */
bool fieldio_conclude(struct fieldio_node *node, int err)
{
	if (err == -ENODEV || err == -EINTR)
		return false;

	fieldio_set_online(node, !fieldio_is_silence(err));
	if (node->online) {
		node->failures = 0;
		return false;
	}

	fieldio_need_refresh(node, true);
	if (!node->failures)
		node->silent_since = get_jiffies_64();
	if (node->failures < UINT_MAX)
		node->failures++;

	return node->failures == 1;
}

/* The port has lost its link or got one. Behind a new one there may be any device, or none. */
void fieldio_follow_link(struct fieldio_node *node)
{
	struct fieldio_port *port = node->fdev.port;

	down(node->turn);
	if (port->link) {
		node->failures = 0;
		fieldio_poll_now(&node->fdev);
	} else {
		fieldio_conclude(node, -EHOSTDOWN);
		fieldio_lose_step(port, node->fdev.address);
	}
	node->fdev.reconnected = !node->online;
	up(node->turn);
}
