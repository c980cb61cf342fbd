// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <string.h>

#include "cli/interrupt.h"
#include "cli/output.h"
#include "kernel/command.h"
#include "types/scan.h"

void scan_init(struct scan *scan, const struct device *port, unsigned int baud)
{
	*scan = (struct scan){ .port = *port, .speeds = { 1, { baud } } };
	for (unsigned int a = port->type->address_min; a <= port->type->address_max; a++)
		scan->addresses.values[scan->addresses.count++] = a;
}

const char *scan_owner(const struct scan *scan, unsigned int address)
{
	const struct scan_place *place = &scan->places[address];

	if (*place->attached)
		return place->attached;
	return *place->configured ? place->configured : NULL;
}

void scan_found(struct scan *scan, const char *serial_number)
{
	struct scan_place *place = &scan->places[scan->port.address];

	place->found = true;
	snprintf(place->serial_number, sizeof(place->serial_number), "%s", serial_number ?: "");
	scan->found++;
	out_row();
	if (scan->port.type->address_max)
		out_number("address", scan->port.address);
	if (scan->port.baud)
		out_number("baud", scan->port.baud);
}

/* Returns a negative errno if the scan cannot go on. */
static int ask(struct scan *scan, unsigned int address)
{
	struct device *port = &scan->port;
	int error;

	port->address = address;
	error = port->type->probe(scan);
	if (error == -EREMOTEIO || error == -EBUSY)
		notice(port->name, "address %u is taken, but %s", address,
		       error == -EBUSY ? "another program holds it" : "it refuses to say by what");
	else if (error != -ETIMEDOUT)
		return error == -EHOSTDOWN ? 0 : error;
	scan->places[address].unclear = true;
	return 0;
}

static int walk_addresses(struct scan *scan)
{
	struct number_list list = scan->addresses;
	struct device *port = &scan->port;
	/* Any device may answer at 0, so that is asked last, and only on an empty cable. */
	bool with_zero = list.count > port->type->address_max;
	char label[48];
	int error;

	snprintf(label, sizeof(label), "Scanning at %u baud", port->baud);
	for (size_t i = 0; with_zero && i < list.count; i++)
		if (!list.values[i])
			memmove(list.values + i, list.values + i + 1,
				(--list.count - i) * sizeof(*list.values));
	error = scan_sweep(port, label, &list);
	for (size_t i = 0; i < list.count && !error; i++)
		error = ask(scan, list.values[i]);
	if (!error && with_zero && !scan->found)
		error = ask(scan, 0);

	if (interrupted())
		return interrupt_check(port->name);
	/* If the port cannot do this speed, nothing is there. */
	return error && error != -EOPNOTSUPP ? device_fail(port, "scan", error) : 0;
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

int scan_survey(struct scan *scan)
{
	int status;

	report_mute(true);
	status = scan_walk(scan);
	report_mute(false);
	out_drop();
	scan->found = 0;
	if (!status)
		return 0;
	return interrupt_check(scan->port.name) ?:
		       fail(scan->port.name, "cannot search the cable; see 'fieldctl scan'");
}
