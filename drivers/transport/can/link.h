/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Ownership: whoever opens a link has a reference, and so do its port until it
 * closes the link and the removal work while it is queued.
 *
 * Lock order: the core's locks, tx_lock, RTNL. So the notifier, which has RTNL,
 * only aborts a port and leaves the rest to a work item.
 */
#ifndef _FIELDIO_CAN_LINK_H
#define _FIELDIO_CAN_LINK_H

#include <linux/fieldio/can.h>
#include <linux/fieldio/transport.h>
#include <linux/kref.h>
#include <linux/miscdevice.h>
#include <linux/mutex.h>
#include <linux/netdevice.h>
#include <linux/workqueue.h>

struct fieldio_can {
	struct fieldio_link link;
	struct kref ref;
	struct net_device *netdev;
	struct socket *sock;
	struct mutex tx_lock; /* held while a frame is put into the queue, or watched there */
	struct work_struct removal;
	char type[FIELDIO_TYPE_SIZE];

	/* Changed under RTNL. */
	struct list_head entry;
	struct fieldio_port *port;
	char name[IFNAMSIZ];
	bool lost;
};

static inline struct fieldio_can *link_to_can(struct fieldio_link *link)
{
	return container_of(link, struct fieldio_can, link);
}

/* attach.c */
extern struct miscdevice fieldio_can_misc;

/* link.c */
struct fieldio_can *fieldio_can_open(struct net *net, int ifindex, const char *type);
int fieldio_can_adopt(struct fieldio_can *can, struct fieldio_port *port);
struct fieldio_can *fieldio_can_connect(struct net *net, int ifindex, struct fieldio_port *port);
void fieldio_can_put(struct fieldio_can *can);

#endif /* _FIELDIO_CAN_LINK_H */
