// SPDX-License-Identifier: GPL-2.0-only
/* fieldctl scan */
#include <errno.h>

#include "cli/output.h"
#include "types/power-interrupter/board.h"
#include "types/scan.h"

int pi_list_board(struct scan *scan, unsigned int tries, struct pi_identity *who)
{
	struct pi_mode mode;
	int error = pi_identify(&scan->port, tries, who);

	/* Something answered, so it is worth more tries. */
	if (error == -ETIMEDOUT && tries)
		error = pi_identify(&scan->port, 0, who);
	if (!error)
		error = pi_get_mode(&scan->port, 0, &mode);
	if (error)
		return error;

	scan_found(scan, who->serial_number);
	out_string("id", who->serial_number);
	out_string("firmware", who->firmware);
	out_string("mode", pi_mode_names[mode.loader]);
	return 0;
}

int pi_probe(struct scan *scan)
{
	struct pi_identity who;
	int error = pi_list_board(scan, 1, &who);

	if (error == -ETIMEDOUT)
		notice(scan->port.name,
		       "garbled answers at address %u; if boards share it, use --assign-new",
		       scan->port.address);
	return error;
}

/* The start of a search changes no address. */
bool pi_roll_call(const struct device *cable)
{
	struct fieldio_user_command cmd = {
		REQUEST(PI_SEARCH_START),
		.flags = FIELDIO_COMMAND_IDEMPOTENT | FIELDIO_COMMAND_BROADCAST,
		.tries = 1,
		.reply_len = 1,
	};
	struct device all = *cable;

	all.address = PI_BROADCAST;
	return !command_try(&all, &cmd);
}
