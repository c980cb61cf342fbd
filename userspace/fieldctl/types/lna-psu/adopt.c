// SPDX-License-Identifier: GPL-2.0-only
/* fieldctl replace */
#include "cli/confirm.h"
#include "cli/interrupt.h"
#include "types/bytes.h"
#include "types/lna-psu/lna-psu.h"

#define PAUSE_MS 200
#define TRIES 4

/* The reply may come under the old setting, the new one or not at all, so the ID is the proof. */
static int step(struct device *from, const struct device *to, uint32_t id, enum lna_register reg,
		uint8_t value)
{
	struct fieldio_user_command cmd = lna_write(reg, value, 1);
	uint32_t found;
	int error;

	if (from->address == to->address && from->baud == to->baud)
		return 0;
	cmd.reply_min = LNA_HEAD_SIZE;
	error = command_try(from, &cmd);
	if (error && !command_unanswered(error))
		return command_fail(from, &cmd, "set the new supply up", error);
	for (int try = 0; try < TRIES; try++) {
		if (!lna_ask(to, LNA_REG_ID, 4, &found) && found == id) {
			*from = *to;
			return 0;
		}
		interrupt_sleep(PAUSE_MS);
	}
	return fail(from->name,
		    "the new supply does not answer at address %u and %u baud; run this again",
		    to->address, to->baud);
}

int lna_adopt(struct device *fresh, unsigned int address, unsigned int baud)
{
	struct fieldio_user_command state = lna_read(LNA_REG_STATUS, LNA_STATUS_SIZE);
	struct fieldio_user_command id = lna_read(LNA_REG_ID, 4);
	size_t code = number_index(lna_settable_speeds, baud);
	struct device to = *fresh;
	int status;

	if (baud != fresh->baud && !lna_settable_speeds[code])
		return fail(fresh->name, "%u baud cannot be set over the cable; use the panel",
			    baud);
	status = command_run(fresh, &id, "identify the new supply") ?:
			 command_run(fresh, &state, "read the new supply");
	if (!status && get_le(state.reply + LNA_HEAD_SIZE + 3, 2))
		status = confirm(fresh->name,
				 "the supply at address %u has lines on, so it may not be new",
				 fresh->address);
	if (status || interrupt_begin(fresh->name))
		return STATUS_FAILED;

	/* The address first: at the cable's speed, its present one may be a neighbour's. */
	to.address = address;
	status = step(fresh, &to, lna_value(&id), LNA_REG_ADDRESS, address);
	to.baud = baud;
	status = status ?: step(fresh, &to, lna_value(&id), LNA_REG_SPEED, code + 1);
	interrupt_allow();
	return status;
}
