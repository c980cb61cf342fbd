// SPDX-License-Identifier: GPL-2.0-only
/* fieldctl replace */
#include "cli/confirm.h"
#include "cli/interrupt.h"
#include "types/power-interrupter/board.h"

int pi_adopt(struct device *fresh, unsigned int address, unsigned int baud)
{
	struct fieldio_user_command relays = {
		REQUEST(PI_GET_RELAYS),
		.flags = FIELDIO_COMMAND_IDEMPOTENT,
		.reply_min = 3,
	};
	struct pi_identity who;
	int status, error;

	if (address == PI_BROADCAST)
		return fail(fresh->name,
			    "address 0 is for all boards; attach the new one as it is");
	status = pi_require_application(fresh, "use the new board") ?:
			 command_run(fresh, &relays, "read the new board");
	if (!status && relays.reply[2])
		status = confirm(
			fresh->name,
			"the board at address %u has relays on, so it may not be new, and they may drop",
			fresh->address);
	if (status || interrupt_begin(fresh->name))
		return STATUS_FAILED;

	/* The address first: at the cable's speed, its present one may be a neighbour's. */
	error = pi_identify(fresh, 0, &who);
	if (!error && fresh->address != address)
		error = pi_give_address(fresh, who.id, address);
	fresh->address = address;
	if (error)
		status = device_fail(fresh, "address the new board", error);
	else if (fresh->baud != baud)
		status = pi_change_speed(fresh, baud);
	interrupt_allow();
	return status;
}
