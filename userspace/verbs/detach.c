// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "attach.h"
#include "holder.h"
#include "interrupt.h"
#include "verb.h"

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

static int run(const struct args *args)
{
	return detach(args->words[0]);
}

static struct verb detach_verb = {
	.name = "detach",
	.usage = "NAME\nPORT",
	.summary = "remove a device, or a port with all its devices",
	.help = "A port goes with its last device, and its tty is free when the "
		"command returns. Outputs stay as they are.",
	.example = "fieldctl detach rack\n"
		   "fieldctl detach /dev/ttyUSB0",
	.min_words = 1,
	.max_words = 1,
	.run = run,
};
REGISTER_VERB(detach_verb)
