// SPDX-License-Identifier: GPL-2.0-only
/* The fieldio bus: binding drivers to devices. */

#include <linux/fs.h>
#include <linux/kmod.h>
#include <linux/module.h>
#include <linux/string.h>
#include <linux/suspend.h>

#include "core.h"

dev_t fieldio_devt;

/* Keeps a driver's module from going while an attach looks it up. */
static DEFINE_MUTEX(fieldio_drivers_lock);

static int fieldio_bus_match(struct device *dev, const struct device_driver *drv)
{
	return drv == &to_fieldio_device(dev)->port->driver->driver;
}

static int fieldio_bus_uevent(const struct device *dev, struct kobj_uevent_env *env)
{
	const struct fieldio_node *node = container_of(dev, struct fieldio_node, fdev.dev);

	return add_uevent_var(env, "FIELDIO_NAME=%s", dev_name(dev)) ?:
	       add_uevent_var(env, "FIELDIO_TYPE=%s", node->fdev.port->driver->driver.name) ?:
	       add_uevent_var(env, "ONLINE=%d", READ_ONCE(node->online));
}

static void fieldio_set_binding(struct fieldio_node *node, enum fieldio_binding binding)
{
	down(node->turn);
	node->binding = binding;
	up(node->turn);
}

static int fieldio_bus_probe(struct device *dev)
{
	struct fieldio_node *node = dev_node(dev);
	int ret;

	fieldio_set_binding(node, FIELDIO_PROBING);
	ret = node->fdev.port->driver->probe(&node->fdev);
	fieldio_set_binding(node, ret ? FIELDIO_UNBOUND : FIELDIO_BOUND);
	WRITE_ONCE(node->probe_err, ret);
	if (!ret)
		fieldio_poll_start(node);

	return ret;
}

static void fieldio_bus_remove(struct device *dev)
{
	fieldio_set_binding(dev_node(dev), FIELDIO_UNBOUND);
}

COMPAT_BUS_MATCH(fieldio_bus_match)
COMPAT_BUS_UEVENT(fieldio_bus_uevent)

struct bus_type fieldio_bus = {
	.name = "fieldio",
	.dev_groups = fieldio_device_groups,
	.match = compat_bus_match(fieldio_bus_match),
	.uevent = compat_bus_uevent(fieldio_bus_uevent),
	.probe = fieldio_bus_probe,
	.remove = fieldio_bus_remove,
	.pm = &fieldio_pm_ops,
};

struct class fieldio_port_class = {
	.name = "fieldio",
	.dev_groups = fieldio_port_groups,
};

int __fieldio_driver_register(struct fieldio_driver *driver, struct module *owner)
{
	const struct fieldio_codec *codec = driver->codec;

	if (WARN_ON(!driver->probe || !codec == !driver->ping || !codec == !driver->receive ||
		    (codec && !codec->numbered && !codec->second_sync_len)))
		return -EINVAL;

	driver->driver.bus = &fieldio_bus;
	driver->driver.owner = owner;
	/* An attach returns the result of the probe. */
	driver->driver.probe_type = PROBE_FORCE_SYNCHRONOUS;

	return driver_register(&driver->driver);
}
EXPORT_SYMBOL_GPL(__fieldio_driver_register);

void fieldio_driver_unregister(struct fieldio_driver *driver)
{
	mutex_lock(&fieldio_drivers_lock);
	driver_unregister(&driver->driver);
	mutex_unlock(&fieldio_drivers_lock);
}
EXPORT_SYMBOL_GPL(fieldio_driver_unregister);

static const struct fieldio_driver *fieldio_driver_find(const char *type)
{
	struct device_driver *drv;

	mutex_lock(&fieldio_drivers_lock);
	drv = driver_find(type, &fieldio_bus);
	if (drv && !try_module_get(drv->owner))
		drv = NULL;
	mutex_unlock(&fieldio_drivers_lock);

	return drv ? container_of(drv, struct fieldio_driver, driver) : NULL;
}

/* Returns the driver of a type with a reference to its module, or NULL. */
const struct fieldio_driver *fieldio_driver_get(const char *type)
{
	const struct fieldio_driver *driver = fieldio_driver_find(type);

	if (driver)
		return driver;

	request_module("fieldio:%s", type);

	return fieldio_driver_find(type);
}

static int __init fieldio_init(void)
{
	int ret;

	ret = alloc_chrdev_region(&fieldio_devt, 0, FIELDIO_PORTS_MAX, "fieldio");
	if (ret)
		return ret;

	ret = class_register(&fieldio_port_class);
	if (ret)
		goto err_region;

	ret = bus_register(&fieldio_bus);
	if (ret)
		goto err_class;

	ret = register_pm_notifier(&fieldio_pm_notifier);
	if (ret)
		goto err_bus;

	ret = misc_register(&fieldio_control);
	if (ret)
		goto err_notifier;

	return 0;

err_notifier:
	unregister_pm_notifier(&fieldio_pm_notifier);
err_bus:
	bus_unregister(&fieldio_bus);
err_class:
	class_unregister(&fieldio_port_class);
err_region:
	unregister_chrdev_region(fieldio_devt, FIELDIO_PORTS_MAX);
	return ret;
}
subsys_initcall(fieldio_init);

static void __exit fieldio_exit(void)
{
	misc_deregister(&fieldio_control);
	unregister_pm_notifier(&fieldio_pm_notifier);
	bus_unregister(&fieldio_bus);
	class_unregister(&fieldio_port_class);
	unregister_chrdev_region(fieldio_devt, FIELDIO_PORTS_MAX);
}
module_exit(fieldio_exit);

MODULE_DESCRIPTION("Core for serial and CAN field devices");
MODULE_VERSION(FIELDIO_VERSION);
MODULE_LICENSE("GPL");
