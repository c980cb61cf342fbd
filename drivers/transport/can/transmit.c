// SPDX-License-Identifier: GPL-2.0-only
/*
 * Sending frames without building a backlog.
 *
 * A controller repeats a frame until some node acknowledges it, and meanwhile
 * the interface's queue keeps whatever it is given. So a link has at most one
 * frame in that queue, and a command does not stay there past its deadline.
 */

#include <linux/delay.h>
#include <linux/rtnetlink.h>
#include <net/sch_generic.h>
#include <net/sock.h>

#include "link.h"
#include "trace.h"

/* About as long as a frame takes at the usual bit rates. */
#define FIELDIO_CAN_RETRY_US	500

/* A frame is charged to the socket until the controller's driver has taken it. */
static bool fieldio_can_is_queued(struct fieldio_can *can)
{
	return sk_wmem_alloc_get(can->sock->sk);
}

static bool fieldio_can_pause(ktime_t deadline)
{
	if (ktime_after(ktime_get(), deadline))
		return false;

	usleep_range(FIELDIO_CAN_RETRY_US, 2 * FIELDIO_CAN_RETRY_US);

	return true;
}

static int fieldio_can_try(struct fieldio_can *can, const struct can_frame *frame)
{
	struct sockaddr_can to = { .can_family = AF_CAN, .can_ifindex = can->netdev->ifindex };
	struct msghdr msg = { .msg_name = &to, .msg_namelen = sizeof(to),
			      .msg_flags = MSG_DONTWAIT };
	struct kvec vec = { .iov_base = (void *)frame, .iov_len = sizeof(*frame) };

	/* Bus-off takes the carrier away. */
	if (READ_ONCE(can->lost) || !netif_running(can->netdev) || !netif_carrier_ok(can->netdev))
		return -ENETDOWN;
	if (fieldio_can_is_queued(can))
		return -ENOBUFS;

	trace_fieldio_can_tx(can, frame);

	return min(kernel_sendmsg(can->sock, &msg, &vec, 1, sizeof(*frame)), 0);
}

static int fieldio_can_enqueue(struct fieldio_can *can, const struct can_frame *frame,
			       ktime_t deadline)
{
	int ret;

	lockdep_assert_held(&can->tx_lock);

	do {
		ret = fieldio_can_try(can, frame);
	} while (ret == -ENOBUFS && fieldio_can_pause(deadline));

	return ret ? -EHOSTDOWN : 0;
}

/* No queue can give back a single frame. Empty it, as a loss of carrier does. */
static void fieldio_can_purge(struct fieldio_can *can)
{
	rtnl_lock();
	if (!can->lost && netif_running(can->netdev) && fieldio_can_is_queued(can)) {
		compat_dev_deactivate(can->netdev);
		dev_activate(can->netdev);
		net_warn_ratelimited("%s: transmit queue emptied to withdraw a stuck command\n",
				     can->name);
	}
	rtnl_unlock();
}

static int fieldio_can_hand_over(struct fieldio_can *can, const struct can_frame *frame,
				 ktime_t deadline)
{
	int ret = -EHOSTDOWN;

	if (ktime_before(ktime_get(), deadline))
		ret = fieldio_can_enqueue(can, frame, deadline);
	while (!ret && fieldio_can_is_queued(can)) {
		if (!fieldio_can_pause(deadline)) {
			fieldio_can_purge(can);
			ret = -ETIMEDOUT;
		}
	}

	return ret;
}

static int fieldio_can_transmit(struct fieldio_port *port, const struct can_frame *frame,
				ktime_t deadline,
				int (*how)(struct fieldio_can *can, const struct can_frame *frame,
					   ktime_t deadline))
{
	struct fieldio_link *link = fieldio_port_get_link(port);
	int ret = -EHOSTDOWN;

	if (link) {
		struct fieldio_can *can = link_to_can(link);

		mutex_lock(&can->tx_lock);
		ret = how(can, frame, deadline);
		mutex_unlock(&can->tx_lock);
	}
	fieldio_port_put_link(port);

	return ret == -EHOSTDOWN && fieldio_port_is_dead(port) ? -ENODEV : ret;
}

/**
 * fieldio_can_post() - queue a frame that does no harm if it is late
 * @port: on a CAN interface
 * @frame: the frame
 * @deadline: how long to wait for room
 *
 * Return: 0; -EHOSTDOWN if the interface is away, down, bus-off or stalled; -ENODEV.
 */
int fieldio_can_post(struct fieldio_port *port, const struct can_frame *frame, ktime_t deadline)
{
	return fieldio_can_transmit(port, frame, deadline, fieldio_can_enqueue);
}
EXPORT_SYMBOL_GPL(fieldio_can_post);

/**
 * fieldio_can_send() - hand a frame to the controller in time, or never
 * @port: on a CAN interface
 * @frame: the frame
 * @deadline: when it must have left the queue
 *
 * Return: 0 once it has; -ETIMEDOUT if it was withdrawn, but may just have
 * slipped out; otherwise as fieldio_can_post(), and nothing was sent.
 */
int fieldio_can_send(struct fieldio_port *port, const struct can_frame *frame, ktime_t deadline)
{
	return fieldio_can_transmit(port, frame, deadline, fieldio_can_hand_over);
}
EXPORT_SYMBOL_GPL(fieldio_can_send);
