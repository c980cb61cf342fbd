// SPDX-License-Identifier: GPL-2.0-only
/*
 * Ports that a device tree or ACPI describes. The node points at a controller,
 * and has a port whenever that controller has a network interface. With
 * fieldio,reconnect the first port stays.
 */

#include <linux/if_arp.h>
#include <linux/module.h>
#include <linux/property.h>
#include <linux/rtnetlink.h>

#include "link.h"

struct fieldio_can_node {
	struct device *dev;
	const struct fieldio_driver *driver;
	struct fwnode_handle *controller;
	struct notifier_block notifier;
	struct work_struct work;
	/* Belongs to the work. */
	struct fieldio_can *can;
};

static bool fieldio_can_node_wants(struct fieldio_can_node *node, struct net_device *netdev)
{
	struct device *dev = &netdev->dev;

	return netdev->type == ARPHRD_CAN &&
	       (device_match_fwnode(dev, node->controller) ||
		(dev->parent && device_match_fwnode(dev->parent, node->controller)));
}

/* Returns the index of the controller's first interface that has @flags, or 0. */
static int fieldio_can_node_find(struct fieldio_can_node *node, unsigned int flags)
{
	struct net_device *netdev;
	int ifindex = 0;

	rtnl_lock();
	for_each_netdev(&init_net, netdev)
		if (!ifindex && fieldio_can_node_wants(node, netdev) && !(flags & ~netdev->flags))
			ifindex = netdev->ifindex;
	rtnl_unlock();

	return ifindex;
}

static void fieldio_can_node_disconnect(struct fieldio_can_node *node)
{
	if (!node->can)
		return;

	fieldio_port_remove(node->can->port);
	fieldio_can_put(node->can);
	node->can = NULL;
}

static int fieldio_can_node_connect(struct fieldio_can_node *node)
{
	int ret, ifindex = fieldio_can_node_find(node, 0);
	struct fieldio_port *port;
	struct fieldio_can *can;

	fieldio_can_node_disconnect(node);
	if (!ifindex)
		return 0;

	can = fieldio_can_open(&init_net, ifindex, node->driver->driver.name);
	if (IS_ERR(can))
		return PTR_ERR(can);

	can->link.parent = node->dev;
	port = fieldio_port_create(&can->link, node->driver, dev_fwnode(node->dev));

	/* Until it is adopted, nothing can remove the port under the devices being added. */
	ret = PTR_ERR_OR_ZERO(port) ?: fieldio_port_populate(port);
	ret = fieldio_can_adopt(can, port) ?: ret;
	if (IS_ERR(port)) {
		fieldio_can_put(can);
		return ret;
	}

	node->can = can;
	if (ret)
		fieldio_can_node_disconnect(node);

	return ret;
}

/* Not before the interface is up, or the first pings would be in vain. */
static int fieldio_can_node_reconnect(struct fieldio_can_node *node)
{
	int ifindex = fieldio_can_node_find(node, IFF_UP);
	struct fieldio_can *can;

	if (!ifindex)
		return 0;

	flush_work(&node->can->removal);
	can = fieldio_can_connect(&init_net, ifindex, node->can->port);
	if (IS_ERR(can))
		return PTR_ERR(can);

	fieldio_can_put(node->can);
	node->can = can;

	return 0;
}

static void fieldio_can_node_work(struct work_struct *work)
{
	struct fieldio_can_node *node = container_of(work, struct fieldio_can_node, work);
	int ret = 0;

	if (!node->can || fieldio_port_is_dead(node->can->port))
		ret = fieldio_can_node_connect(node);
	else if (READ_ONCE(node->can->lost))
		ret = fieldio_can_node_reconnect(node);
	if (ret)
		dev_err(node->dev, "cannot make a port on %pfw: %pe\n", node->controller,
			ERR_PTR(ret));
}

static int fieldio_can_node_notify(struct notifier_block *block, unsigned long event, void *info)
{
	struct fieldio_can_node *node = container_of(block, struct fieldio_can_node, notifier);

	if ((event == NETDEV_REGISTER || event == NETDEV_UP) &&
	    fieldio_can_node_wants(node, netdev_notifier_info_to_dev(info)))
		queue_work(system_long_wq, &node->work);

	return NOTIFY_DONE;
}

static void fieldio_can_node_remove(void *data)
{
	struct fieldio_can_node *node = data;

	unregister_netdevice_notifier(&node->notifier);
	cancel_work_sync(&node->work);
	fieldio_can_node_disconnect(node);
	fwnode_handle_put(node->controller);
}

static int fieldio_can_node_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct fieldio_can_driver *cdrv;
	struct fieldio_can_node *node;
	int ret;

	cdrv = container_of(dev->driver, struct fieldio_can_driver, platform.driver);
	node = devm_kzalloc(dev, sizeof(*node), GFP_KERNEL);
	if (!node)
		return -ENOMEM;

	node->dev = dev;
	node->driver = cdrv->driver;
	node->notifier.notifier_call = fieldio_can_node_notify;
	INIT_WORK(&node->work, fieldio_can_node_work);

	node->controller = fwnode_find_reference(dev_fwnode(dev), "can-controller", 0);
	if (IS_ERR(node->controller))
		return dev_err_probe(dev, -EINVAL, "can-controller must point at a controller\n");

	/* This also tells of the interfaces that exist. */
	ret = register_netdevice_notifier(&node->notifier);
	if (ret) {
		fwnode_handle_put(node->controller);
		return ret;
	}

	return devm_add_action_or_reset(dev, fieldio_can_node_remove, node);
}

/* Every driver gets a platform driver of its own, so that this file knows none. */
int __fieldio_can_register(struct fieldio_can_driver *cdrv, struct module *owner)
{
	int ret;

	cdrv->platform.driver.name = cdrv->driver->driver.name;
	cdrv->platform.driver.of_match_table = cdrv->driver->driver.of_match_table;
	cdrv->platform.probe = fieldio_can_node_probe;

	ret = __fieldio_driver_register(cdrv->driver, owner);
	if (ret)
		return ret;

	ret = platform_driver_register(&cdrv->platform);
	if (ret)
		fieldio_driver_unregister(cdrv->driver);

	return ret;
}
EXPORT_SYMBOL_GPL(__fieldio_can_register);

void fieldio_can_unregister(struct fieldio_can_driver *cdrv)
{
	platform_driver_unregister(&cdrv->platform);
	fieldio_driver_unregister(cdrv->driver);
}
EXPORT_SYMBOL_GPL(fieldio_can_unregister);
