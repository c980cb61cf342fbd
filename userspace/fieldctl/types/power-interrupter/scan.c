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

	scan_found(scan);
	out_string("id", who->serial_number);
	out_string("firmware", who->firmware);
	out_string("mode", pi_mode_names[mode.loader]);
	return 0;
}

int pi_probe(struct scan *scan)
{
	bool whole_range = scan->addresses.count == PI_ADDRESSES;
	struct pi_identity who;
	int error;

	/* Any board may answer at 0, so that is asked last, and only on an empty cable. */
	if (whole_range && scan->port.address == PI_BROADCAST)
		return -EHOSTDOWN;
	error = pi_list_board(scan, 1, &who);
	if (error == -ETIMEDOUT)
		notice(scan->port.name,
		       "garbled answers at address %u; if boards share it, use --assign",
		       scan->port.address);
	if (error != -EHOSTDOWN || !whole_range || scan->port.address != PI_ADDRESSES - 1 ||
	    scan->found)
		return error;

	scan->port.address = PI_BROADCAST;
	return pi_list_board(scan, 1, &who);
}
