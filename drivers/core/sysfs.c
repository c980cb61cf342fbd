// SPDX-License-Identifier: GPL-2.0-only
/* The attributes of every device and every port. */

#include <linux/kdev_t.h>
#include <linux/kstrtox.h>
#include <linux/sysfs.h>

#include "core.h"

/* An attribute that shows one element of an array in the device. */
struct fieldio_indexed_attribute {
	struct device_attribute attr;
	unsigned int index;
};

#define FIELDIO_INDEXED_ATTR(_name, _show, _index)				\
	struct fieldio_indexed_attribute dev_attr_##_name = {			\
		.attr = __ATTR(_name, 0444, _show, NULL), .index = _index	\
	}

static unsigned int fieldio_attr_index(struct device_attribute *attr)
{
	return container_of(attr, struct fieldio_indexed_attribute, attr)->index;
}

static ssize_t type_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", to_fieldio_device(dev)->port->driver->driver.name);
}
static DEVICE_ATTR_RO(type);

static ssize_t address_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(to_fieldio_device(dev)->address));
}
static DEVICE_ATTR_RO(address);

static ssize_t baud_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(dev_node(dev)->line.baud));
}
static DEVICE_ATTR_RO(baud);

static ssize_t parity_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", fieldio_parity_names[READ_ONCE(dev_node(dev)->line.parity)]);
}
static DEVICE_ATTR_RO(parity);

static ssize_t gap_us_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct fieldio_node *node = dev_node(dev);

	return sysfs_emit(buf, "%u\n", fieldio_gap_us(node->fdev.port, &node->line));
}
static DEVICE_ATTR_RO(gap_us);

static ssize_t online_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", fieldio_is_online(to_fieldio_device(dev)));
}
static DEVICE_ATTR_RO(online);

static ssize_t poll_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(dev_node(dev)->poll_ms));
}

static ssize_t poll_ms_store(struct device *dev, struct device_attribute *attr,
			     const char *buf, size_t count)
{
	struct fieldio_node *node = dev_node(dev);
	unsigned int ms;
	int ret;

	ret = kstrtouint(buf, 10, &ms);
	if (ret)
		return ret;
	if (ms > FIELDIO_POLL_MAX_MS)
		return -ERANGE;

	/* Replaces the poll that is due, and is the last one if polling is now off. */
	WRITE_ONCE(node->poll_ms, ms);
	fieldio_poll_now(&node->fdev);

	return count;
}
static DEVICE_ATTR_RW(poll_ms);

static ssize_t identity_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct fieldio_node *node = dev_node(dev);
	ssize_t len;

	spin_lock_bh(&node->fdev.port->lock);
	len = sysfs_emit(buf, "%s\n", node->identity[fieldio_attr_index(attr)]);
	spin_unlock_bh(&node->fdev.port->lock);

	return len;
}
static FIELDIO_INDEXED_ATTR(model, identity_show, FIELDIO_MODEL);
static FIELDIO_INDEXED_ATTR(serial_number, identity_show, FIELDIO_SERIAL_NUMBER);
static FIELDIO_INDEXED_ATTR(firmware, identity_show, FIELDIO_FIRMWARE);

static ssize_t expected_serial_number_show(struct device *dev, struct device_attribute *attr,
					   char *buf)
{
	struct fieldio_node *node = dev_node(dev);
	ssize_t len;

	spin_lock_bh(&node->fdev.port->lock);
	len = sysfs_emit(buf, "%s\n", node->expected);
	spin_unlock_bh(&node->fdev.port->lock);

	return len;
}

static ssize_t expected_serial_number_store(struct device *dev, struct device_attribute *attr,
					    const char *buf, size_t count)
{
	int ret = fieldio_expect_serial_number(dev_node(dev), buf);

	if (ret)
		return ret;

	fieldio_poll_now(to_fieldio_device(dev));

	return count;
}
static DEVICE_ATTR_RW(expected_serial_number);

static struct attribute *fieldio_device_attrs[] = {
	&dev_attr_expected_serial_number.attr,
	&dev_attr_type.attr,
	&dev_attr_address.attr,
	&dev_attr_baud.attr,
	&dev_attr_parity.attr,
	&dev_attr_gap_us.attr,
	&dev_attr_online.attr,
	&dev_attr_poll_ms.attr,
	&dev_attr_model.attr.attr,
	&dev_attr_serial_number.attr.attr,
	&dev_attr_firmware.attr.attr,
	NULL
};

static umode_t fieldio_device_is_visible(struct kobject *kobj, struct attribute *attr, int n)
{
	const struct fieldio_driver *driver = to_fieldio_device(kobj_to_dev(kobj))->port->driver;
	bool serial = driver->codec;

	if (!driver->has_serial_number && attr == &dev_attr_expected_serial_number.attr)
		return 0;

	if (!serial && (attr == &dev_attr_baud.attr || attr == &dev_attr_parity.attr ||
			attr == &dev_attr_gap_us.attr))
		return 0;

	return attr->mode;
}

static const struct attribute_group fieldio_device_group = {
	.attrs = fieldio_device_attrs,
	.is_visible = fieldio_device_is_visible,
};

static ssize_t counter_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	atomic_long_t *counter = &dev_node(dev)->counters[fieldio_attr_index(attr)];

	return sysfs_emit(buf, "%lu\n", (unsigned long)atomic_long_read(counter));
}
static FIELDIO_INDEXED_ATTR(exchanges, counter_show, FIELDIO_EXCHANGES);
static FIELDIO_INDEXED_ATTR(retries, counter_show, FIELDIO_RETRIES);
static FIELDIO_INDEXED_ATTR(timeouts, counter_show, FIELDIO_TIMEOUTS);
static FIELDIO_INDEXED_ATTR(bad_frames, counter_show, FIELDIO_BAD_FRAMES);

static struct attribute *fieldio_statistics_attrs[] = {
	&dev_attr_exchanges.attr.attr,
	&dev_attr_retries.attr.attr,
	&dev_attr_timeouts.attr.attr,
	&dev_attr_bad_frames.attr.attr,
	NULL
};

static const struct attribute_group fieldio_statistics_group = {
	.name = "statistics",
	.attrs = fieldio_statistics_attrs,
};

const struct attribute_group *fieldio_device_groups[] = {
	&fieldio_device_group,
	&fieldio_statistics_group,
	NULL
};

static ssize_t port_type_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", to_fieldio_port(dev)->driver->driver.name);
}

static struct device_attribute dev_attr_port_type = __ATTR(type, 0444, port_type_show, NULL);

static ssize_t transport_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct fieldio_port *port = to_fieldio_port(dev);
	struct fieldio_link *link = fieldio_port_get_link(port);
	const char *usual = port->driver->codec ? "tty" : "can";
	ssize_t len = sysfs_emit(buf, "%s\n", link ? link->ops->name : usual);

	fieldio_port_put_link(port);

	return len;
}
static DEVICE_ATTR_RO(transport);

static ssize_t origin_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", to_fieldio_port(dev)->from_firmware ? "firmware" : "attach");
}
static DEVICE_ATTR_RO(origin);

static ssize_t link_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct fieldio_link *link = fieldio_port_get_link(to_fieldio_port(dev));
	ssize_t len = sysfs_emit(buf, "%s\n", link ? link->name : "");

	fieldio_port_put_link(to_fieldio_port(dev));

	return len;
}
static DEVICE_ATTR_RO(link);

static ssize_t link_dev_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct fieldio_link *link = fieldio_port_get_link(to_fieldio_port(dev));
	dev_t devt = link ? link->devt : 0;

	fieldio_port_put_link(to_fieldio_port(dev));

	return print_dev_t(buf, devt);
}
static DEVICE_ATTR_RO(link_dev);

static ssize_t link_path_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%s\n", to_fieldio_port(dev)->path);
}
static DEVICE_ATTR_RO(link_path);

static ssize_t reconnect_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", to_fieldio_port(dev)->reconnects);
}
static DEVICE_ATTR_RO(reconnect);

static ssize_t connected_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%d\n", fieldio_port_is_connected(to_fieldio_port(dev)));
}
static DEVICE_ATTR_RO(connected);

static ssize_t waiting_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct fieldio_port *port = to_fieldio_port(dev);
	struct fieldio_node *node;
	ssize_t len = 0;

	spin_lock_bh(&port->lock);
	list_for_each_entry(node, &port->devices, port_entry) {
		/* Whole lines only. */
		if (len > PAGE_SIZE - 2 * FIELDIO_NAME_SIZE)
			break;
		if (READ_ONCE(node->awaited) && !READ_ONCE(node->registered))
			len += sysfs_emit_at(buf, len, "%s %u\n", dev_name(&node->fdev.dev),
					     node->fdev.address);
	}
	spin_unlock_bh(&port->lock);

	return len;
}
static DEVICE_ATTR_RO(waiting);

static ssize_t link_baud_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", READ_ONCE(to_fieldio_port(dev)->default_line.baud));
}
static DEVICE_ATTR_RO(link_baud);

static ssize_t link_timeout_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", to_fieldio_port(dev)->timeout_ms);
}
static DEVICE_ATTR_RO(link_timeout_ms);

static struct attribute *fieldio_port_attrs[] = {
	&dev_attr_port_type.attr,
	&dev_attr_transport.attr,
	&dev_attr_origin.attr,
	&dev_attr_link.attr,
	&dev_attr_link_dev.attr,
	&dev_attr_link_path.attr,
	&dev_attr_reconnect.attr,
	&dev_attr_connected.attr,
	&dev_attr_link_baud.attr,
	&dev_attr_link_timeout_ms.attr,
	&dev_attr_waiting.attr,
	NULL
};

static const struct attribute_group fieldio_port_group = {
	.attrs = fieldio_port_attrs,
};

const struct attribute_group *fieldio_port_groups[] = {
	&fieldio_port_group,
	NULL
};
