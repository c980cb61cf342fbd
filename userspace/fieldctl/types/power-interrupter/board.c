// SPDX-License-Identifier: GPL-2.0-only
/* The commands that several jobs need. */
#include <errno.h>
#include <string.h>

#include "cli/interrupt.h"
#include "types/power-interrupter/board.h"

/* Offsets in the reply to 01h. */
#define FIRMWARE_AT 6
#define ID_AT 11

#define RESTART_TRIES 10
#define RESTART_PAUSE_MS 200

const char *const pi_mode_names[] = { "normal", "loader", NULL };

const char *pi_reason_name(unsigned int reason)
{
	static const char *const names[] = { "none", "bad-checksum", "command", "jumper" };

	return reason < ARRAY_SIZE(names) ? names[reason] : "unknown";
}

void pi_format_id(const uint8_t *id, char *serial_number)
{
	for (size_t i = 0; i < PI_ID_SIZE; i++)
		snprintf(serial_number + 2 * i, 3, "%02x", id[i]);
}

int pi_identify(const struct device *dev, unsigned int tries, struct pi_identity *who)
{
	struct fieldio_user_command cmd = {
		REQUEST(PI_IDENTIFY),
		.flags = FIELDIO_COMMAND_IDEMPOTENT,
		.tries = tries,
		.reply_min = ID_AT + PI_ID_SIZE,
	};
	int error = command_try(dev, &cmd);

	if (error)
		return error;
	memcpy(who->id, cmd.reply + ID_AT, PI_ID_SIZE);
	pi_format_id(who->id, who->serial_number);
	snprintf(who->firmware, sizeof(who->firmware), "%u.%u", cmd.reply[FIRMWARE_AT],
		 cmd.reply[FIRMWARE_AT + 1]);
	return 0;
}

int pi_get_mode(const struct device *dev, unsigned int tries, struct pi_mode *mode)
{
	struct fieldio_user_command cmd = {
		REQUEST(PI_GET_MODE),
		.flags = FIELDIO_COMMAND_IDEMPOTENT,
		.tries = tries,
		.reply_min = 4,
	};
	int error = command_try(dev, &cmd);

	*mode = (struct pi_mode){ .loader = cmd.reply[2], .reason = cmd.reply[3] };
	return error;
}

int pi_await_mode(const struct device *dev, bool loader, struct pi_mode *mode)
{
	int error = 0;

	for (int try = 0; try < RESTART_TRIES && error != -ENODEV; try++) {
		if (!interrupt_sleep(RESTART_PAUSE_MS))
			return -EINTR;
		error = pi_get_mode(dev, 1, mode);
		if (!error && mode->loader == loader)
			return 0;
	}
	return error ?: -EIO;
}

int pi_require_application(const struct device *dev, const char *what)
{
	struct pi_mode mode;
	int error = pi_get_mode(dev, 0, &mode);

	if (error)
		return device_fail(dev, what, error);
	if (mode.loader)
		return fail(dev->name, "cannot %s: the board is in its loader; flash it first",
			    what);
	return 0;
}

int pi_give_address(const struct device *cable, const uint8_t *id, unsigned int address)
{
	struct fieldio_user_command cmd = {
		.request = { PI_SET_ADDRESS },
		.request_len = 1 + PI_ID_SIZE + 1,
		.flags = FIELDIO_COMMAND_IDEMPOTENT | FIELDIO_COMMAND_BROADCAST,
	};
	struct device at = *cable;
	struct pi_identity who;
	int error;

	memcpy(cmd.request + 1, id, PI_ID_SIZE);
	cmd.request[1 + PI_ID_SIZE] = address;
	at.address = PI_BROADCAST;
	error = command_try(&at, &cmd);
	if (!error && cmd.reply[1])
		return -EREMOTEIO;
	if (error != -ETIMEDOUT)
		return error;

	/* Only the reply may have been lost. */
	at.address = address;
	error = pi_identify(&at, 0, &who);
	return error ?: (memcmp(who.id, id, PI_ID_SIZE) != 0 ? -EHOSTDOWN : 0);
}

int pi_restart(struct device *dev)
{
	struct fieldio_user_command cmd = { REQUEST(PI_RESET) };
	struct pi_mode mode;
	int status = command_hold(dev) ?: command_run(dev, &cmd, "restart");
	int error = status ? 0 : pi_await_mode(dev, false, &mode);

	return error ? device_fail(dev, "find it after the restart", error) : status;
}
