// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "cli/interrupt.h"
#include "kernel/detach.h"
#include "kernel/holder.h"

int detach(const char *word)
{
	struct port_info port;
	struct device dev;
	bool one = inventory_find_device(word, &dev);
	int status, left, fd;

	if (one ? !inventory_port(dev.port, &port) : !inventory_find_port(word, &port))
		return fail(word, "no such device or attached port; see 'fieldctl list'");
	if (port.from_firmware)
		return fail(word, "the device tree or ACPI attaches it; change it there");
	status = port_open_node(word, port.index, &fd);
	if (status)
		return status;

	/* A port must not outlive its last device. */
	interrupt_defer();
	left = one ? ioctl(fd, FIELDIO_IOC_REMOVE, &dev.address) : 0;
	if (left < 0 || (!left && ioctl(fd, FIELDIO_IOC_DETACH) && errno != ENODEV))
		status = fail(word, "cannot detach: %m; see 'fieldctl list'");
	interrupt_allow();
	if (!status && !left)
		status = holder_wait(fd, word);
	close(fd);
	return status;
}
