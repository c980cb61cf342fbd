// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>

#include "cli/interrupt.h"
#include "cli/output.h"
#include "cli/text.h"
#include "types/lna-psu/lna-psu.h"
#include "types/scan.h"

/* Sets the address if just one supply answers a read at FFh. */
bool lna_find_lone(struct device *port)
{
	struct fieldio_user_command cmd = lna_read(LNA_REG_ADDRESS, 1);

	port->address = LNA_BROADCAST;
	cmd.flags |= FIELDIO_COMMAND_BROADCAST;
	cmd.tries = 1;
	if (command_try(port, &cmd) || lna_refusal(cmd.reply, cmd.reply_len))
		return false;
	port->address = lna_value(&cmd);
	return true;
}

/* Replies that overlap are damaged, but show as much as a good one. */
bool lna_roll_call(const struct device *cable)
{
	struct fieldio_user_command cmd = command_ping(cable->type);
	struct device all = *cable;
	int error;

	all.address = LNA_BROADCAST;
	cmd.flags |= FIELDIO_COMMAND_SWEEP;
	error = command_try(&all, &cmd);
	return !error || error == -EBADMSG;
}

int lna_probe(struct scan *scan)
{
	struct fieldio_user_command id = lna_read(LNA_REG_ID, 4);
	struct fieldio_user_command version = lna_read(LNA_REG_VERSION, LNA_TEXT_SIZE);
	struct device *port = &scan->port;
	char text[3 * LNA_TEXT_SIZE + 1];
	uint32_t address;
	int error = lna_ask(port, LNA_REG_ADDRESS, 1, &address);

	if (error)
		return error;

	/* Supplies at one address agree on that, but their IDs collide. */
	error = command_try(port, &id);
	if (command_unanswered(error))
		notice(port->name,
		       "address %u answers but gives no ID; if supplies share it, connect one at a time",
		       port->address);
	if (error)
		return error;

	snprintf(text, sizeof(text), "%08x", lna_value(&id));
	scan_found(scan, text);
	out_string("id", text);

	version.reply_min = LNA_HEAD_SIZE;
	error = command_try(port, &version);
	text_from_cp1251(text, sizeof(text), version.reply + LNA_HEAD_SIZE, LNA_TEXT_SIZE);
	out_string("firmware", error ? NULL : text);
	return 0;
}

int lna_scan(struct scan *scan)
{
	struct device *port = &scan->port;
	bool whole_cable = scan->addresses.count == port->type->address_max;

	for (size_t i = 0; whole_cable && i < scan->speeds.count; i++) {
		port->baud = scan->speeds.values[i];
		if (interrupted())
			return interrupt_check(port->name);
		if (!lna_find_lone(port))
			continue;
		if (!lna_probe(scan))
			return 0;

		/* There is more to this cable, but its speed is known now. */
		scan->speeds.values[0] = port->baud;
		scan->speeds.count = 1;
		break;
	}
	return scan_walk(scan);
}
