// SPDX-License-Identifier: GPL-2.0-only
/* The life of a port, as its transport drives it. */

#include <linux/idr.h>
#include <linux/module.h>
#include <linux/poll.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "core.h"

/* A link can be slow all day. */
#define FIELDIO_LATE_WARNING_INTERVAL	(600 * HZ)

static DEFINE_IDA(fieldio_port_ida);

static void fieldio_port_release(struct device *dev)
{
	struct fieldio_port *port = to_fieldio_port(dev);

	fwnode_handle_put(port->options);
	mutex_destroy(&port->config_lock);
	kfree_sensitive(port->priv);
	kfree_sensitive(port);
}

static struct fieldio_port *fieldio_port_alloc(struct fieldio_link *link, const char *path,
					       const struct fieldio_driver *driver,
					       struct fwnode_handle *options)
{
	struct fieldio_port *port;

	port = kzalloc(sizeof(*port), GFP_KERNEL);
	if (!port)
		return NULL;

	port->driver = driver;
	strscpy(port->type, driver->driver.name, sizeof(port->type));
	strscpy(port->path, path, sizeof(port->path));
	port->link = link;
	port->connected = link;
	port->options = fwnode_handle_get(options);
	port->from_firmware = !is_software_node(options);
	port->reconnects = !link || (port->from_firmware &&
				     fwnode_property_present(options, "fieldio,reconnect"));
	port->background_retry_at = get_jiffies_64();
	port->caller_retry_at = port->background_retry_at;
	init_waitqueue_head(&port->events);
	init_rwsem(&port->link_lock);
	mutex_init(&port->config_lock);
	spin_lock_init(&port->lock);
	INIT_LIST_HEAD(&port->devices);
	sema_init(&port->turn, 1);
	ratelimit_state_init(&port->late_limit, FIELDIO_LATE_WARNING_INTERVAL, 1);
	ratelimit_set_flags(&port->late_limit, RATELIMIT_MSG_ON_RELEASE);
	spin_lock_init(&port->inbox.lock);
	INIT_KFIFO(port->inbox.fifo);
	init_waitqueue_head(&port->inbox.wait);

	device_initialize(&port->dev);
	port->dev.class = &fieldio_port_class;
	port->dev.parent = link ? link->parent : NULL;
	port->dev.release = fieldio_port_release;
	cdev_init(&port->cdev, &fieldio_port_fops);
	port->cdev.owner = THIS_MODULE;

	return port;
}

static void fieldio_port_kill(struct fieldio_port *port)
{
	WRITE_ONCE(port->dead, true);
	wake_up_all(&port->inbox.wait);
}

static struct fieldio_port *fieldio_port_add(struct fieldio_link *link, const char *path,
					     const struct fieldio_driver *driver,
					     struct fwnode_handle *node)
{
	struct fieldio_port *port;
	int ret, id;

	port = fieldio_port_alloc(link, path, driver, node);
	if (!port)
		return ERR_PTR(-ENOMEM);

	id = ida_alloc_max(&fieldio_port_ida, FIELDIO_PORTS_MAX - 1, GFP_KERNEL);
	if (id < 0) {
		ret = id;
		goto err_put;
	}

	port->dev.devt = fieldio_devt + id;
	port->priv = kzalloc(driver->port_size, GFP_KERNEL);
	port->wq = alloc_ordered_workqueue("fieldio%d", WQ_FREEZABLE, id);
	ret = port->priv && port->wq ? dev_set_name(&port->dev, "fieldio%d", id) : -ENOMEM;
	if (!ret && driver->codec)
		ret = fieldio_read_port_options(port);
	if (!ret && link)
		ret = fieldio_check_link(port);
	if (!ret && driver->port_init)
		ret = driver->port_init(port);
	if (ret)
		goto err_free;

	ret = cdev_device_add(&port->cdev, &port->dev);
	if (ret)
		goto err_exit;

	return port;

err_exit:
	/* The node was there for a moment, and someone may have opened it. */
	fieldio_port_kill(port);
	port->removed = true;
	if (driver->port_exit)
		driver->port_exit(port);
err_free:
	if (port->wq)
		destroy_workqueue(port->wq);
	ida_free(&fieldio_port_ida, id);
err_put:
	put_device(&port->dev);
	return ERR_PTR(ret);
}

/**
 * fieldio_port_create() - make a port with no devices
 * @link: the cable; not closed on failure
 * @driver: the protocol; must stay registered until the port is removed
 * @node: the port's options
 *
 * Return: the port, to be given to fieldio_port_remove() and then to
 * fieldio_port_put(), or an error pointer.
 */
struct fieldio_port *fieldio_port_create(struct fieldio_link *link,
					 const struct fieldio_driver *driver,
					 struct fwnode_handle *node)
{
	return fieldio_port_add(link, "", driver, node);
}
EXPORT_SYMBOL_GPL(fieldio_port_create);

/* Without a @link the port is one that reconnects. */
struct fieldio_port *fieldio_port_from_user(struct fieldio_link *link, const char *path,
					    const struct fieldio_attach *req)
{
	const struct fieldio_driver *driver;
	struct fwnode_handle *options;
	struct fieldio_port *port;

	if (!memchr(req->type, 0, sizeof(req->type)) ||
	    memchr_inv(req->reserved, 0, sizeof(req->reserved)))
		return ERR_PTR(-EINVAL);

	options = fieldio_options_from_user(req->options, req->n_options);
	if (IS_ERR(options))
		return ERR_CAST(options);

	driver = fieldio_driver_get(req->type);
	port = driver ? fieldio_port_add(link, path, driver, options) : ERR_PTR(-EPROTONOSUPPORT);
	if (driver && IS_ERR(port))
		module_put(driver->driver.owner);
	fwnode_handle_put(options);

	return port;
}

/**
 * fieldio_port_attach() - make a port for %FIELDIO_IOC_ATTACH
 * @link: as for fieldio_port_create()
 * @req: the ioctl's argument; the transport has checked its ifindex
 *
 * Return: as fieldio_port_create(). The port keeps its driver's module loaded.
 */
struct fieldio_port *fieldio_port_attach(struct fieldio_link *link,
					 const struct fieldio_attach *req)
{
	return fieldio_port_from_user(link, "", req);
}
EXPORT_SYMBOL_GPL(fieldio_port_attach);

static int fieldio_port_describe(struct fieldio_port *port, struct fwnode_handle *fwnode,
				 const char *stem)
{
	struct fieldio_node *node;
	int ret;

	node = fieldio_device_create(port, fwnode, stem);
	ret = PTR_ERR_OR_ZERO(node);
	if (!ret) {
		mutex_lock(&port->config_lock);
		ret = fieldio_device_enlist(node);
		if (!ret)
			fieldio_device_await(node);
		mutex_unlock(&port->config_lock);
		put_device(&node->fdev.dev);
	}

	if (ret)
		dev_err(&port->dev, "%pfw: check its reg and label: %pe\n", fwnode, ERR_PTR(ret));

	return ret;
}

/**
 * fieldio_port_populate() - wait for the devices that firmware describes
 * @port: made from a firmware node
 *
 * A mistake in one board's node does not cost the others.
 *
 * Return: 0 unless no device is left to wait for.
 */
int fieldio_port_populate(struct fieldio_port *port)
{
	struct fwnode_handle *child;
	const char *stem = NULL;
	unsigned int boards = 0;
	int ret = -ENODEV;

	if (port->driver->addresses.last)
		fwnode_for_each_child_node(port->options, child)
			boards++;
	/* A cable whose boards are all disabled is not a lone board. */
	if (!boards && !fwnode_property_present(port->options, "#address-cells"))
		return fieldio_port_describe(port, port->options, NULL);

	if (fieldio_read_string(port->options, "label", &stem))
		return dev_err_probe(&port->dev, -EINVAL, "bad value for label\n");

	fwnode_for_each_child_node(port->options, child)
		if (!fieldio_port_describe(port, child, stem))
			ret = 0;

	return ret;
}
EXPORT_SYMBOL_GPL(fieldio_port_populate);

bool fieldio_port_is_dead(struct fieldio_port *port)
{
	return READ_ONCE(port->dead);
}
EXPORT_SYMBOL_GPL(fieldio_port_is_dead);

static void fieldio_port_tear_down(struct fieldio_port *port)
{
	const struct fieldio_driver *driver = port->driver;
	struct fieldio_node *node, *next;

	list_for_each_entry_safe(node, next, &port->devices, port_entry)
		fieldio_device_remove(node);

	/* Wait out a command from the character device. */
	down(&port->turn);
	up(&port->turn);

	if (device_is_registered(&port->subdir))
		device_del(&port->subdir);
	if (port->subdir.parent)
		put_device(&port->subdir);
	cdev_device_del(&port->cdev, &port->dev);
	destroy_workqueue(port->wq);
	ida_free(&fieldio_port_ida, MINOR(port->dev.devt));

	fieldio_close_link(port);
	if (driver->port_exit)
		driver->port_exit(port);
	if (!port->from_firmware)
		module_put(driver->driver.owner);
}

/**
 * fieldio_port_remove() - remove a port and its devices, switching nothing
 * @port: to which the caller has a reference
 *
 * May be called again, and by several at once: each returns when it is done.
 */
void fieldio_port_remove(struct fieldio_port *port)
{
	fieldio_port_kill(port);

	mutex_lock(&port->config_lock);
	if (!port->removed)
		fieldio_port_tear_down(port);
	WRITE_ONCE(port->removed, true);
	mutex_unlock(&port->config_lock);

	wake_up_poll(&port->events, EPOLLHUP);
}
EXPORT_SYMBOL_GPL(fieldio_port_remove);

struct fieldio_port *fieldio_port_get(struct fieldio_port *port)
{
	get_device(&port->dev);

	return port;
}
EXPORT_SYMBOL_GPL(fieldio_port_get);

void fieldio_port_put(struct fieldio_port *port)
{
	put_device(&port->dev);
}
EXPORT_SYMBOL_GPL(fieldio_port_put);

void *fieldio_port_priv(struct fieldio_port *port)
{
	return port->priv;
}
EXPORT_SYMBOL_GPL(fieldio_port_priv);

const char *fieldio_port_type(struct fieldio_port *port)
{
	return port->type;
}
EXPORT_SYMBOL_GPL(fieldio_port_type);
