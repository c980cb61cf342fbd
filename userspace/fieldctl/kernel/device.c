// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "cli/interrupt.h"
#include "kernel/inventory.h"
#include "kernel/port.h"
#include "kernel/sysfs.h"
#include "kernel/type.h"

int device_find(struct device *dev, const char *name)
{
	if (inventory_find_device(name, dev))
		return 0;
	return fail(name, "no such device; see 'fieldctl list'");
}

int device_find_ready(struct device *dev, const char *name, const char *type_name)
{
	int status = device_find(dev, name);

	if (status)
		return status;
	if (!dev->type)
		return fail(name, "its driver is newer than this fieldctl; update fieldctl");
	if (type_name && strcmp(type_name, dev->type->name) != 0)
		return fail(name, "this is a %s; name a %s from 'fieldctl list'", dev->type->name,
			    type_name);
	if (dev->waiting)
		return fail(name, "it has not answered yet; check its power, cable and address");
	return 0;
}

bool device_is_mistaken(const struct device *dev)
{
	char found[64], expected[64];

	device_read(dev, "serial_number", found, sizeof(found));
	device_read(dev, "expected_serial_number", expected, sizeof(expected));
	return *found && *expected && strcasecmp(found, expected) != 0;
}

int device_fail_mistaken(const struct device *dev)
{
	char found[64];

	device_read(dev, "serial_number", found, sizeof(found));
	return fail(
		dev->name,
		"another device, %s, is in its place; check the cables, or run 'fieldctl replace %s'",
		found, dev->name);
}

/* Commands go to an address, so the driver must first have seen who is there. */
static int check_identity(const struct device *dev)
{
	char text[64];

	if (device_read(dev, "expected_serial_number", text, sizeof(text)) || !*text)
		return 0;
	device_read(dev, "outputs", text, sizeof(text));
	if (device_is_mistaken(dev))
		return device_fail_mistaken(dev);
	return device_number(dev, "online") == 1 ? 0 : device_fail(dev, "identify it", -EHOSTDOWN);
}

int device_open(struct device *dev, const char *name, const char *type_name)
{
	int status = device_find_ready(dev, name, type_name) ?: check_identity(dev);

	if (status)
		return status;
	interrupt_catch();
	return port_open_node(name, dev->port, &dev->fd);
}

void device_close(struct device *dev)
{
	if (dev->fd >= 0)
		close(dev->fd);
	dev->fd = -1;
}

int device_read(const struct device *dev, const char *attribute, char *out, size_t size)
{
	return sysfs_read(inventory_dir(dev), attribute, out, size);
}

long long device_number(const struct device *dev, const char *attribute)
{
	return sysfs_number(inventory_dir(dev), attribute);
}

int device_write(const struct device *dev, const char *attribute, const char *text)
{
	return sysfs_write(inventory_dir(dev), attribute, text);
}

bool device_runs_at(const struct device *dev, unsigned int baud, unsigned int parity)
{
	char now[16];

	device_read(dev, "parity", now, sizeof(now));
	return device_number(dev, "baud") == baud && !strcmp(now, parity_names[parity]);
}

static const char *explain(int error)
{
	switch (error) {
	case EREMOTEIO:
		return "the device refused; the kernel log has its reason";
	case ETIMEDOUT:
		return "no reply, so the outcome is unknown; check the cable and the device's state, and raise --reply-timeout on a slow link";
	case EHOSTDOWN:
		return "the device is silent, so nothing was sent; check its power and cable, and raise --reply-timeout on a slow link";
	case EIO:
		return "the device reports another state than was asked for; see 'fieldctl info'";
	case ENODEV:
		return "the device or its port is gone; attach it again";
	case EBUSY:
		return "another program is holding the device; try again when it has finished";
	case ECHRNG:
		return "the unit has another number of channels; check its modules and --channels";
	case EDEADLK:
		return "an interlocked line is on, or would be; switch that one off first, or in the same command";
	case EAGAIN:
		return "min-off or stagger would hold it back for over 5 s; try again later";
	case ECANCELED:
		return "while it waited for min-off or stagger, a line was switched off or the system suspended";
	case ENETDOWN:
		return "the interface is down; bring it up with 'ip link'";
	case EACCES:
	case EPERM:
		return "permission denied; run it as root";
	case EINTR:
		return "interrupted";
	default:
		return strerror(error);
	}
}

int device_fail(const struct device *dev, const char *what, int error)
{
	struct port_info port;
	struct device found;

	if (error == -EHOSTDOWN && inventory_find_device(dev->name, &found) &&
	    inventory_port(found.port, &port) && !port.connected)
		return fail(
			dev->name,
			"cannot %s: %s is missing or busy, so nothing was sent; plug it in, or stop what has it",
			what, *port.link ? port.link : "its link");
	return fail(dev->name, "cannot %s: %s", what, explain(-error));
}

int device_unsupported(const struct device *dev, const char *verb)
{
	return fail(dev->name, "'%s' does not apply to a %s; see 'fieldctl %s --help'", verb,
		    dev->type->name, verb);
}
