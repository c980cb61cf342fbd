// SPDX-License-Identifier: GPL-2.0-only
/*
 * The link beneath a port. When it is lost the port goes too, unless it is one
 * that reconnects. Then its devices are offline until it is given another.
 */

#include <linux/poll.h>
#include <linux/string.h>

#include "core.h"

/**
 * fieldio_port_get_link() - keep a port's link from going, without the turn
 * @port: the port
 *
 * Return: the link, or NULL. Either way fieldio_port_put_link() must follow.
 */
struct fieldio_link *fieldio_port_get_link(struct fieldio_port *port)
{
	down_read(&port->link_lock);

	return port->link;
}
EXPORT_SYMBOL_GPL(fieldio_port_get_link);

void fieldio_port_put_link(struct fieldio_port *port)
{
	up_read(&port->link_lock);
}
EXPORT_SYMBOL_GPL(fieldio_port_put_link);

bool fieldio_port_is_connected(struct fieldio_port *port)
{
	return READ_ONCE(port->connected);
}
EXPORT_SYMBOL_GPL(fieldio_port_is_connected);

static struct fieldio_link *fieldio_swap_link(struct fieldio_port *port, struct fieldio_link *link)
{
	lockdep_assert_held(&port->config_lock);

	down(&port->turn);
	down_write(&port->link_lock);
	swap(port->link, link);
	up_write(&port->link_lock);
	port->current_line.baud = 0;
	port->tx.ack = 0;
	up(&port->turn);

	return link;
}

void fieldio_close_link(struct fieldio_port *port)
{
	struct fieldio_link *link = fieldio_swap_link(port, NULL);

	if (link && link->ops->close)
		link->ops->close(link);
}

/* Settings that the link cannot make are refused here, not at the first exchange. */
int fieldio_check_link(struct fieldio_port *port)
{
	const struct fieldio_codec *codec = port->driver->codec;
	struct fieldio_line line = port->default_line;
	int ret;

	if (!codec != !port->link->ops->write)
		return -EPROTOTYPE;
	if (!codec)
		return 0;

	line.baud = line.baud ?: codec->speeds[0];
	ret = fieldio_set_line(port, &line);
	if (ret)
		dev_err_ratelimited(&port->dev, "%s cannot run at %u baud with parity %s%s\n",
				    port->link->name, line.baud, fieldio_parity_names[line.parity],
				    line.two_stop_bits ? " and two stop bits" : "");

	return ret;
}

/**
 * fieldio_port_connect() - give a link to a port that has none
 * @port: to which the caller has a reference
 * @link: not closed on failure
 *
 * Call fieldio_port_start() once the link delivers what it receives.
 *
 * Return: 0, -EISCONN, -ENODEV, or the reason why the link does not suit.
 */
int fieldio_port_connect(struct fieldio_port *port, struct fieldio_link *link)
{
	int ret;

	mutex_lock(&port->config_lock);
	if (fieldio_port_is_dead(port)) {
		ret = -ENODEV;
	} else if (port->link) {
		ret = -EISCONN;
	} else {
		fieldio_swap_link(port, link);
		ret = fieldio_check_link(port);
		if (ret)
			fieldio_swap_link(port, NULL);
	}
	mutex_unlock(&port->config_lock);

	return ret;
}
EXPORT_SYMBOL_GPL(fieldio_port_connect);

static void fieldio_tell_of_link(struct fieldio_port *port)
{
	struct fieldio_node *node;

	list_for_each_entry(node, &port->devices, port_entry)
		fieldio_follow_link(node);

	sysfs_notify(&port->dev.kobj, NULL, "connected");
}

void fieldio_port_start(struct fieldio_port *port)
{
	mutex_lock(&port->config_lock);
	if (port->link) {
		dev_info_ratelimited(&port->dev, "connected to %s\n", port->link->name);
		WRITE_ONCE(port->connected, true);
		fieldio_tell_of_link(port);
	}
	mutex_unlock(&port->config_lock);
}
EXPORT_SYMBOL_GPL(fieldio_port_start);

/**
 * fieldio_port_abort() - fail the exchange under way, and later ones on this link
 * @port: whose link is lost; any context
 *
 * Return: true if that is the end of the port.
 */
bool fieldio_port_abort(struct fieldio_port *port)
{
	if (port->reconnects)
		WRITE_ONCE(port->connected, false);
	else
		WRITE_ONCE(port->dead, true);
	wake_up_all(&port->inbox.wait);

	return !port->reconnects;
}
EXPORT_SYMBOL_GPL(fieldio_port_abort);

/**
 * fieldio_port_disconnect() - take a link away, switching nothing
 * @port: to which the caller has a reference; it may have been removed
 *
 * Call it once for each link. On return that link has been closed.
 */
void fieldio_port_disconnect(struct fieldio_port *port)
{
	if (fieldio_port_abort(port)) {
		fieldio_port_remove(port);
		return;
	}

	mutex_lock(&port->config_lock);
	/* Again, since the link may have been lost before its start. */
	fieldio_port_abort(port);
	if (port->link) {
		fieldio_close_link(port);
		fieldio_tell_of_link(port);
	}
	mutex_unlock(&port->config_lock);

	wake_up_poll(&port->events, EPOLLPRI);
}
EXPORT_SYMBOL_GPL(fieldio_port_disconnect);

/**
 * fieldio_port_receive_frame() - pass on a frame to a driver without a codec
 * @port: whose link has not been closed; softirq context
 * @frame: the frame
 */
void fieldio_port_receive_frame(struct fieldio_port *port, const struct can_frame *frame)
{
	port->driver->receive(port, frame);
}
EXPORT_SYMBOL_GPL(fieldio_port_receive_frame);
