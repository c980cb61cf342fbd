// SPDX-License-Identifier: GPL-2.0-only
/* A port's hold on a CAN interface, from attach until either of them goes. */

#include <linux/can/can-ml.h>
#include <linux/can/core.h>
#include <linux/module.h>
#include <linux/rtnetlink.h>
#include <linux/slab.h>
#include <net/sock.h>

#include "link.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

/* With an identifier of 0, this passes the data frames that have 11-bit identifiers. */
#define FIELDIO_CAN_FILTER	(CAN_EFF_FLAG | CAN_RTR_FLAG)

/* The links that are not lost; under RTNL. */
static LIST_HEAD(fieldio_can_links);
static struct workqueue_struct *fieldio_can_wq;

static void fieldio_can_receive(struct sk_buff *skb, void *data)
{
	const struct can_frame *frame = (const struct can_frame *)skb->data;
	struct fieldio_can *can = data;
	/* Pairs with the release in fieldio_can_adopt(). */
	struct fieldio_port *port = smp_load_acquire(&can->port);

	if (!port || skb->protocol != htons(ETH_P_CAN) || skb->sk == can->sock->sk)
		return;

	trace_fieldio_can_rx(can, frame);
	fieldio_port_receive_frame(port, frame);
}

static int fieldio_can_hook(struct fieldio_can *can, struct net *net, int ifindex)
{
	struct net_device *netdev = __dev_get_by_index(net, ifindex);
	struct fieldio_can *other;
	int ret;

	ASSERT_RTNL();

	if (!netdev || !can_get_ml_priv(netdev))
		return -ENODEV;

	list_for_each_entry(other, &fieldio_can_links, entry)
		if (other->netdev == netdev && !strcmp(other->type, can->type))
			return -EBUSY;

	ret = can_rx_register(net, netdev, 0, FIELDIO_CAN_FILTER, fieldio_can_receive, can,
			      "fieldio", NULL);
	if (ret)
		return ret;

	dev_hold(netdev);
	can->netdev = netdev;
	strscpy(can->name, netdev->name, sizeof(can->name));
	list_add(&can->entry, &fieldio_can_links);

	return 0;
}

static void fieldio_can_unhook(struct fieldio_can *can)
{
	ASSERT_RTNL();

	if (can->lost)
		return;

	WRITE_ONCE(can->lost, true);
	list_del(&can->entry);
	can_rx_unregister(dev_net(can->netdev), can->netdev, 0, FIELDIO_CAN_FILTER,
			  fieldio_can_receive, can);
}

static void fieldio_can_release(struct kref *ref)
{
	struct fieldio_can *can = container_of(ref, struct fieldio_can, ref);

	if (can->port)
		fieldio_port_put(can->port);
	mutex_destroy(&can->tx_lock);
	kfree(can);
}

void fieldio_can_put(struct fieldio_can *can)
{
	kref_put(&can->ref, fieldio_can_release);
}

static void fieldio_can_close(struct fieldio_link *link)
{
	struct fieldio_can *can = link_to_can(link);

	rtnl_lock();
	fieldio_can_unhook(can);
	rtnl_unlock();
	synchronize_net();

	sock_release(can->sock);
	dev_put(can->netdev);
	fieldio_can_put(can);
}

static const struct fieldio_link_ops fieldio_can_ops = {
	.name = "can",
	.close = fieldio_can_close,
};

static void fieldio_can_remove(struct work_struct *work)
{
	struct fieldio_can *can = container_of(work, struct fieldio_can, removal);

	fieldio_port_disconnect(can->port);
	fieldio_can_put(can);
}

/* fieldio_can_adopt() must follow, and in the end fieldio_can_put(). */
struct fieldio_can *fieldio_can_open(struct net *net, int ifindex, const char *type)
{
	struct fieldio_can *can;
	int ret;

	can = kzalloc(sizeof(*can), GFP_KERNEL);
	if (!can)
		return ERR_PTR(-ENOMEM);

	can->link.ops = &fieldio_can_ops;
	can->link.name = can->name;
	kref_init(&can->ref);
	mutex_init(&can->tx_lock);
	INIT_WORK(&can->removal, fieldio_can_remove);
	strscpy(can->type, type, sizeof(can->type));

	/* Only for sending: left unbound, it receives nothing. */
	ret = sock_create_kern(net, PF_CAN, SOCK_RAW, CAN_RAW, &can->sock);
	if (ret) {
		pr_err("fieldio-can: cannot make a socket; is can-raw installed? %pe\n",
		       ERR_PTR(ret));
		/* To the caller of an attach, EPROTONOSUPPORT would mean an unknown type. */
		ret = ret == -EPROTONOSUPPORT ? -EAFNOSUPPORT : ret;
		goto err_put;
	}

	rtnl_lock();
	ret = fieldio_can_hook(can, net, ifindex);
	rtnl_unlock();
	if (ret)
		goto err_socket;

	/* The one that closing the link drops. */
	kref_get(&can->ref);

	return can;

err_socket:
	sock_release(can->sock);
err_put:
	fieldio_can_put(can);
	return ERR_PTR(ret);
}

/* Takes over the port that was made on the link, or its error. Closes the link on failure. */
int fieldio_can_adopt(struct fieldio_can *can, struct fieldio_port *port)
{
	bool lost;

	if (IS_ERR(port)) {
		fieldio_can_close(&can->link);
		return PTR_ERR(port);
	}

	rtnl_lock();
	/* The receiver sees all that the port's driver has set up. */
	smp_store_release(&can->port, port);
	lost = can->lost;
	rtnl_unlock();
	if (lost)
		fieldio_port_disconnect(port);

	return lost ? -ENODEV : 0;
}

/* Makes an interface the link of a port that has none. fieldio_can_put() must follow. */
struct fieldio_can *fieldio_can_connect(struct net *net, int ifindex, struct fieldio_port *port)
{
	struct fieldio_can *can = fieldio_can_open(net, ifindex, fieldio_port_type(port));
	int ret;

	if (IS_ERR(can))
		return can;

	ret = fieldio_port_connect(port, &can->link);
	ret = fieldio_can_adopt(can, ret ? ERR_PTR(ret) : fieldio_port_get(port));
	if (ret) {
		fieldio_can_put(can);
		return ERR_PTR(ret);
	}

	fieldio_port_start(port);

	return can;
}

static void fieldio_can_lose(struct fieldio_can *can)
{
	if (can->port && !fieldio_port_abort(can->port))
		pr_warn("fieldio-can: %s has gone, so its devices are offline until it is back\n",
			can->name);

	fieldio_can_unhook(can);
	if (!can->port)
		return;

	kref_get(&can->ref);
	queue_work(fieldio_can_wq, &can->removal);
}

/* A move to another namespace comes as NETDEV_UNREGISTER too. */
static int fieldio_can_notify(struct notifier_block *block, unsigned long event, void *info)
{
	struct net_device *netdev = netdev_notifier_info_to_dev(info);
	struct fieldio_can *can, *next;

	list_for_each_entry_safe(can, next, &fieldio_can_links, entry) {
		if (can->netdev != netdev)
			continue;
		if (event == NETDEV_CHANGENAME)
			strscpy(can->name, netdev->name, sizeof(can->name));
		else if (event == NETDEV_UNREGISTER)
			fieldio_can_lose(can);
	}

	return NOTIFY_DONE;
}

static struct notifier_block fieldio_can_notifier = {
	.notifier_call = fieldio_can_notify,
};

/* A kernel socket does not keep its namespace, so it must be gone first. */
static void fieldio_can_net_exit(struct net *net)
{
	flush_workqueue(fieldio_can_wq);
}

static struct pernet_operations fieldio_can_net_ops = {
	.exit = fieldio_can_net_exit,
};

static int __init fieldio_can_init(void)
{
	int ret;

	fieldio_can_wq = alloc_workqueue("fieldio-can", WQ_UNBOUND, 0);
	if (!fieldio_can_wq)
		return -ENOMEM;

	ret = register_pernet_subsys(&fieldio_can_net_ops);
	if (ret)
		goto err_wq;

	ret = register_netdevice_notifier(&fieldio_can_notifier);
	if (ret)
		goto err_pernet;

	ret = misc_register(&fieldio_can_misc);
	if (ret)
		goto err_notifier;

	return 0;

err_notifier:
	unregister_netdevice_notifier(&fieldio_can_notifier);
err_pernet:
	unregister_pernet_subsys(&fieldio_can_net_ops);
err_wq:
	destroy_workqueue(fieldio_can_wq);
	return ret;
}
module_init(fieldio_can_init);

static void __exit fieldio_can_exit(void)
{
	misc_deregister(&fieldio_can_misc);
	unregister_netdevice_notifier(&fieldio_can_notifier);
	unregister_pernet_subsys(&fieldio_can_net_ops);
	destroy_workqueue(fieldio_can_wq);
}
module_exit(fieldio_can_exit);

MODULE_SOFTDEP("pre: can-raw");
MODULE_DESCRIPTION("fieldio ports on CAN interfaces");
MODULE_LICENSE("GPL");
