// SPDX-License-Identifier: GPL-2.0-only
/*
 * The life of a device. It is created, then enlisted, which reserves its name
 * and address, and appears on the bus only once it has answered.
 */

#include <linux/ctype.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/string.h>

#include "core.h"

#define FIELDIO_POLL_DEFAULT_MS	1000

static DEFINE_MUTEX(fieldio_names_lock);
static LIST_HEAD(fieldio_names);

static void fieldio_device_release(struct device *dev)
{
	struct fieldio_node *node = dev_node(dev);

	fwnode_handle_put(node->options);
	put_device(&node->fdev.port->dev);
	kfree(node);
}

static bool fieldio_address_is_valid(const struct fieldio_port *port, u32 address)
{
	const struct fieldio_addresses *range = &port->driver->addresses;

	return address >= range->first && address <= range->last;
}

static int fieldio_device_read_address(struct fieldio_node *node)
{
	struct fieldio_port *port = node->fdev.port;
	u32 address = port->driver->addresses.factory;

	if (fieldio_read_u32(node->options, "reg", &address) ||
	    !fieldio_address_is_valid(port, address))
		return -EADDRNOTAVAIL;

	node->fdev.address = address;

	return 0;
}

/* The GPIO tools, fieldctl or sysfs would take the refused forms for something else. */
static int fieldio_check_name(const char *name)
{
	/* A driver's directory links to its devices by name, beside these entries. */
	static const char * const reserved[] = { "bind", "module", "uevent", "unbind" };
	const char *c;

	if (strlen(name) >= FIELDIO_NAME_SIZE)
		return -ENAMETOOLONG;

	if (*name == '-' || *name == '_' || !name[strspn(name, "0123456789")] ||
	    strstarts(name, "gpiochip") || strstarts(name, "fieldio") ||
	    match_string(reserved, ARRAY_SIZE(reserved), name) >= 0)
		return -EILSEQ;

	for (c = name; *c; c++)
		if (!isascii(*c) || !(isalnum(*c) || *c == '-' || *c == '_'))
			return -EILSEQ;

	return 0;
}

static int fieldio_make_stem(struct fieldio_port *port, char *name, size_t size)
{
	struct fieldio_link *link = fieldio_port_get_link(port);
	int len = scnprintf(name, size, "%s-%s", port->driver->prefix ?: port->type,
			    link ? link->name : kbasename(port->path));

	fieldio_port_put_link(port);

	return len;
}

static int fieldio_device_set_name(struct fieldio_node *node, const char *stem)
{
	struct fieldio_port *port = node->fdev.port;
	const struct fieldio_driver *driver = port->driver;
	char name[FIELDIO_NAME_SIZE + 1];
	u8 address = node->fdev.address;
	const char *label = NULL;
	int len;

	if (fieldio_read_string(node->options, "label", &label))
		return -EILSEQ;

	if (label) {
		strscpy(name, label, sizeof(name));
	} else {
		if (stem)
			len = scnprintf(name, sizeof(name), "%s", stem);
		else
			len = fieldio_make_stem(port, name, sizeof(name));
		if (driver->addresses.last)
			scnprintf(name + len, sizeof(name) - len, "-%u", address);
		/* Interface names may have dots. */
		strreplace(name, '.', '_');
	}

	return fieldio_check_name(name) ?: dev_set_name(&node->fdev.dev, "%s", name);
}

/*
 * Without a label of its own the device is named after @stem, if that is given.
 * The caller gets a reference.
 */
struct fieldio_node *fieldio_device_create(struct fieldio_port *port,
					   struct fwnode_handle *options, const char *stem)
{
	struct fieldio_node *node;
	const char *serial_number = NULL;
	struct device *dev;
	int ret;

	node = kzalloc(sizeof(*node), GFP_KERNEL);
	if (!node)
		return ERR_PTR(-ENOMEM);

	node->fdev.port = port;
	node->options = fwnode_handle_get(options);
	node->poll_ms = FIELDIO_POLL_DEFAULT_MS;
	node->turn = port->driver->codec ? &port->turn : &node->own_turn;
	sema_init(&node->own_turn, 1);
	INIT_DELAYED_WORK(&node->work, fieldio_work);
	ratelimit_default_init(&node->log_limit);

	dev = &node->fdev.dev;
	device_initialize(dev);
	dev->bus = &fieldio_bus;
	dev->parent = get_device(&port->dev);
	dev->release = fieldio_device_release;
	/* Not of_node: pin control must not bind a node that the UART's child shares. */
	if (port->from_firmware)
		set_primary_fwnode(dev, options);

	ret = fieldio_device_read_address(node) ?:
	      fieldio_device_set_name(node, stem) ?: fieldio_check_device_line(node) ?:
	      fieldio_option_u32(&node->fdev, "fieldio,poll-ms", &node->poll_ms) ?:
	      fieldio_option_string(&node->fdev, "fieldio,serial-number", &serial_number);
	if (!ret && serial_number)
		ret = fieldio_expect_serial_number(node, serial_number);
	if (!ret && node->poll_ms > FIELDIO_POLL_MAX_MS)
		ret = -EINVAL;
	if (ret) {
		put_device(dev);
		return ERR_PTR(ret);
	}

	return node;
}

static struct fieldio_node *fieldio_device_at(struct fieldio_port *port, u32 address)
{
	struct fieldio_node *node;

	lockdep_assert_held(&port->lock);

	list_for_each_entry(node, &port->devices, port_entry)
		if (node->fdev.address == address)
			return node;

	return NULL;
}

/* Returns the device at an address with a reference, or NULL. */
struct fieldio_node *fieldio_device_get(struct fieldio_port *port, u32 address)
{
	struct fieldio_node *node;

	spin_lock_bh(&port->lock);
	node = fieldio_device_at(port, address);
	if (node)
		get_device(&node->fdev.dev);
	spin_unlock_bh(&port->lock);

	return node;
}

static bool fieldio_name_is_taken(const char *name)
{
	struct fieldio_node *node;

	list_for_each_entry(node, &fieldio_names, name_entry)
		if (!strcmp(dev_name(&node->fdev.dev), name))
			return true;

	return false;
}

static void fieldio_subdir_release(struct device *dev)
{
	put_device(dev->parent);
}

/* A name such as "power" or "link" is taken in the port's directory, so it goes one level down. */
static int fieldio_device_choose_parent(struct fieldio_node *node)
{
	struct fieldio_port *port = node->fdev.port;
	struct device *subdir = &port->subdir;
	struct kernfs_node *entry;
	int ret;

	entry = sysfs_get_dirent(port->dev.kobj.sd, dev_name(&node->fdev.dev));
	if (!entry)
		return 0;
	sysfs_put(entry);

	if (!subdir->parent) {
		device_initialize(subdir);
		subdir->parent = get_device(&port->dev);
		subdir->release = fieldio_subdir_release;
		/* Or it would have a "power" of its own. */
		device_set_pm_not_required(subdir);
	}
	if (!device_is_registered(subdir)) {
		ret = dev_set_name(subdir, "fieldio-devices") ?: device_add(subdir);
		if (ret)
			return ret;
	}
	node->fdev.dev.parent = subdir;

	return 0;
}

int fieldio_device_enlist(struct fieldio_node *node)
{
	struct fieldio_port *port = node->fdev.port;
	int ret;

	lockdep_assert_held(&port->config_lock);

	ret = fieldio_device_choose_parent(node);
	if (ret)
		return ret;

	mutex_lock(&fieldio_names_lock);
	spin_lock_bh(&port->lock);
	if (fieldio_device_at(port, node->fdev.address)) {
		ret = -EADDRINUSE;
	} else if (fieldio_name_is_taken(dev_name(&node->fdev.dev))) {
		ret = -EEXIST;
	} else {
		get_device(&node->fdev.dev);
		list_add_tail(&node->port_entry, &port->devices);
		list_add_tail(&node->name_entry, &fieldio_names);
	}
	spin_unlock_bh(&port->lock);
	mutex_unlock(&fieldio_names_lock);

	return ret;
}

/* Finds the device and binds its driver. May be tried again after a failure. */
int fieldio_device_bring_up(struct fieldio_node *node, unsigned int tries)
{
	struct device *dev = &node->fdev.dev;
	int ret;

	ret = fieldio_find(node, tries);
	if (ret)
		return ret;

	WRITE_ONCE(node->probe_err, 0);
	if (!node->registered) {
		ret = device_add(dev);
		if (ret)
			return ret;
		WRITE_ONCE(node->registered, true);
	}

	/* Does nothing if adding the device has bound it. */
	if (!READ_ONCE(node->probe_err) && device_attach(dev) > 0)
		return 0;

	node->probe_failures++;

	return READ_ONCE(node->probe_err) ?: -ENODEV;
}

/* Leaves fieldio_device_bring_up() to the device's work, until it succeeds. */
void fieldio_device_await(struct fieldio_node *node)
{
	WRITE_ONCE(node->awaited, true);
	fieldio_poll_now(&node->fdev);
}

void fieldio_device_remove(struct fieldio_node *node)
{
	struct fieldio_port *port = node->fdev.port;

	lockdep_assert_held(&port->config_lock);

	spin_lock_bh(&port->lock);
	WRITE_ONCE(node->gone, true);
	if (node->online)
		port->n_online--;
	spin_unlock_bh(&port->lock);
	wake_up_all(&port->inbox.wait);

	cancel_delayed_work_sync(&node->work);
	if (node->registered)
		device_del(&node->fdev.dev);

	mutex_lock(&fieldio_names_lock);
	list_del(&node->name_entry);
	mutex_unlock(&fieldio_names_lock);

	spin_lock_bh(&port->lock);
	list_del(&node->port_entry);
	spin_unlock_bh(&port->lock);

	put_device(&node->fdev.dev);
}

/* A @line with no speed keeps the device's. */
int fieldio_device_move(struct fieldio_node *node, const struct file *file, u32 address,
			const struct fieldio_line *line)
{
	struct fieldio_port *port = node->fdev.port;
	struct fieldio_node *other;
	int ret;

	ret = fieldio_take_turn(node, file);
	if (ret)
		return ret;

	if (!port->driver->codec)
		ret = -EOPNOTSUPP;
	else if (!fieldio_address_is_valid(port, address))
		ret = -EADDRNOTAVAIL;
	else if (line->baud)
		ret = fieldio_get_line(port, node, line);
	if (ret)
		goto out;

	spin_lock_bh(&port->lock);
	other = fieldio_device_at(port, address);
	if (other && other != node)
		ret = -EADDRINUSE;
	else
		node->fdev.address = address;
	spin_unlock_bh(&port->lock);
	if (ret)
		goto out;

	if (line->baud) {
		node->line = *line;
		port->default_line = *line;
	}
	node->fdev.moved = true;
	fieldio_lose_step(port, address);
	fieldio_poll_now(&node->fdev);
out:
	up(node->turn);
	return ret;
}
