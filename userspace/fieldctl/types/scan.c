// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>

#include "cli/interrupt.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "kernel/command.h"
#include "types/scan.h"

void scan_found(struct scan *scan)
{
	scan->found++;
	out_row();
	if (scan->port.type->address_max)
		out_number("address", scan->port.address);
	if (scan->port.baud)
		out_number("baud", scan->port.baud);
}

static int walk_addresses(struct scan *scan)
{
	struct device *port = &scan->port;
	size_t count = scan->addresses.count;
	char label[48] = "Scanning";

	if (port->baud)
		snprintf(label, sizeof(label), "Scanning at %u baud", port->baud);
	for (size_t i = 0; i < count; i++) {
		int error;

		if (count > 1)
			progress(label, i, count);
		port->address = scan->addresses.values[i];
		error = port->type->probe(scan);
		if (interrupted())
			return interrupt_check(port->name);
		/* The port cannot do this speed, so nothing is there. */
		if (error == -EOPNOTSUPP)
			return 0;
		if (error == -EREMOTEIO || error == -EBUSY)
			notice(port->name, "address %u is taken, but %s", port->address,
			       error == -EBUSY ? "another program holds it" :
						 "it refuses to say by what");
		else if (error && !command_unanswered(error))
			return device_fail(port, "scan", error);
	}
	if (count > 1)
		progress(label, count, count);
	return 0;
}

int scan_walk(struct scan *scan)
{
	int status = 0;

	for (size_t i = 0; i < scan->speeds.count && !status && !scan->found; i++) {
		scan->port.baud = scan->speeds.values[i];
		status = walk_addresses(scan);
	}
	return status;
}
