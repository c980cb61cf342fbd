// SPDX-License-Identifier: GPL-2.0-only
/* fieldctl config */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/interrupt.h"
#include "kernel/inventory.h"
#include "types/bytes.h"
#include "types/power-interrupter/board.h"

enum key {
	MODE,
	REASON,
	TIMEOUT,
	SPEED,
	ADDRESS,
};

/* In the order of their codes. */
static const unsigned int speeds[] = { 2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400, 0 };

struct line {
	unsigned int speed_code;
	uint32_t timeout_ms;
};

static int read_line(const struct device *dev, struct line *line)
{
	struct fieldio_user_command cmd = {
		REQUEST(PI_GET_LINE),
		.flags = FIELDIO_COMMAND_IDEMPOTENT,
		.reply_min = 7,
	};
	int status = command_run(dev, &cmd, "read the line settings");

	*line = (struct line){ cmd.reply[2], get_le(cmd.reply + 3, 4) };
	if (!status && line->speed_code >= ARRAY_SIZE(speeds) - 1)
		return fail(dev->name, "its speed code %u is not in the manual; reset it at XP2",
			    line->speed_code);
	return status;
}

static int write_line(const struct device *dev, const struct line *line,
		      struct fieldio_user_command *cmd)
{
	uint32_t ms = line->timeout_ms;

	*cmd = (struct fieldio_user_command){
		REQUEST(PI_SET_LINE, line->speed_code, ms, ms >> 8, ms >> 16, ms >> 24),
		.flags = FIELDIO_COMMAND_IDEMPOTENT,
	};
	return command_try(dev, cmd);
}

static int get_line(struct device *dev, const struct setting *setting, struct value *value)
{
	struct line line;
	int status = read_line(dev, &line);

	if (!status)
		value->number = setting->id == SPEED ? speeds[line.speed_code] : line.timeout_ms;
	return status;
}

/* The manual has a new speed apply at once in one place, and at a restart in another. */
static int await_speed(struct device *dev, unsigned int baud, const struct line *old)
{
	struct fieldio_user_command cmd = { REQUEST(PI_RESET) };
	struct device moved = *dev;
	struct pi_mode mode;
	struct line stored;

	moved.baud = baud;
	if (!pi_get_mode(&moved, 0, &mode))
		return 0;

	if (read_line(dev, &stored))
		return STATUS_FAILED;
	if (speeds[stored.speed_code] != baud)
		return fail(dev->name, "the board did not take the speed; try again");

	if (command_try(dev, &cmd) != -EREMOTEIO && !pi_await_mode(&moved, false, &mode))
		return 0;
	if (!write_line(dev, old, &cmd))
		return fail(dev->name, "the board did not restart, so it keeps its old settings");
	return fail(dev->name, "it answers at neither speed; cycle its power and attach it again");
}

static int change_line(struct device *dev, const struct line *old, const struct line *new)
{
	struct fieldio_user_command cmd;
	int error = write_line(dev, new, &cmd);

	/* With the reply lost, the board may be at the new speed already. */
	if (new->speed_code != old->speed_code && (!error || error == -ETIMEDOUT))
		return await_speed(dev, speeds[new->speed_code], old);
	return error ? command_fail(dev, &cmd, "change the line settings", error) : 0;
}

int pi_change_speed(struct device *dev, unsigned int baud)
{
	struct line old, new;
	int status = read_line(dev, &old);

	new = (struct line){ number_index(speeds, baud), old.timeout_ms };
	/* A change that broke off may have stored the speed already. */
	old.speed_code = number_index(speeds, dev->baud);
	status = status ?: change_line(dev, &old, &new);
	if (!status)
		dev->baud = baud;
	return status;
}

static int set_line(struct device *dev, const struct change *changes, size_t count)
{
	struct line old, new;
	int status = command_hold(dev) ?: read_line(dev, &old);

	if (status)
		return status;

	new = old;
	for (const struct change *c = changes; c < changes + count; c++) {
		if (c->setting->id == TIMEOUT)
			new.timeout_ms = c->value.number;
		else
			new.speed_code = number_index(speeds, c->value.number);
	}

	if (interrupt_begin(dev->name))
		return STATUS_FAILED;
	status = change_line(dev, &old, &new);
	if (!status && new.speed_code != old.speed_code)
		status = command_move(dev, dev->address, speeds[new.speed_code],
				      FIELDIO_PARITY_NONE);
	interrupt_allow();
	return status;
}

static int get_mode(struct device *dev, const struct setting *setting, struct value *value)
{
	struct pi_mode mode;
	int error = pi_get_mode(dev, 0, &mode);

	if (error)
		return device_fail(dev, "read the mode", error);
	snprintf(value->text, sizeof(value->text), "%s",
		 setting->id == MODE ? pi_mode_names[mode.loader] : pi_reason_name(mode.reason));
	return 0;
}

static int get_address(struct device *dev, const struct setting *setting, struct value *value)
{
	struct pi_mode mode;
	int error = pi_get_mode(dev, 0, &mode);

	value->number = dev->address;
	return error ? device_fail(dev, "read the address", error) : 0;
}

static int set_address(struct device *dev, const struct change *change)
{
	unsigned int address = change->value.number;
	struct pi_identity who;
	int status, error;

	if (address == dev->address)
		return 0;
	status = command_hold(dev);
	if (status)
		return status;
	error = pi_identify(dev, 0, &who);
	if (error)
		return device_fail(dev, "change the address", error);

	if (interrupt_begin(dev->name))
		return STATUS_FAILED;
	error = pi_give_address(dev, who.id, address);
	if (error)
		status = device_fail(dev, "change the address", error);
	else
		status = command_move(dev, address, 0, FIELDIO_PARITY_NONE);
	interrupt_allow();
	return status;
}

static int check_address(const struct device *dev, unsigned int address)
{
	struct device there = *dev, *others;
	struct pi_mode mode;
	int status = 0, error;
	size_t count;

	others = inventory_devices(dev->port, &count);
	for (size_t i = 0; i < count; i++)
		if (others[i].address == address)
			status = fail(dev->name, "address %u belongs to %s; give a free one",
				      address, others[i].name);
	free(others);
	if (status)
		return status;

	there.address = address;
	error = pi_get_mode(&there, 0, &mode);
	if (!error || error == -EREMOTEIO)
		return fail(dev->name, "a board answers at address %u; give a free one", address);
	if (!command_unanswered(error))
		return device_fail(dev, "check the new address", error);
	return pi_require_application(dev, "change the address");
}

static int check_speed(const struct device *dev, unsigned int baud)
{
	struct device faster = *dev;
	struct pi_mode mode;
	int error;

	/* Silence is what passes, so where it counts it must be no accident. */
	faster.baud = baud;
	error = pi_get_mode(&faster, baud > SAFE_BAUD ? 0 : 1, &mode);
	if (error == -EOPNOTSUPP)
		return fail(dev->name, "the port cannot run at %u baud; give another speed", baud);
	return command_unanswered(error) ? 0 : command_check_reach(dev, baud);
}

int pi_check(struct device *dev, const struct change *changes, size_t count)
{
	int status = 0;

	for (const struct change *c = changes; c < changes + count && !status; c++) {
		if (c->setting->id == SPEED)
			status = check_speed(dev, c->value.number);
		else if (c->setting->id == ADDRESS && c->value.number != dev->address)
			status = check_address(dev, c->value.number);
	}
	return status;
}

const struct setting pi_settings[] = {
	{
		.key = "mode",
		.help = "normal, or loader",
		.rule = { .kind = VALUE_TEXT },
		.id = MODE,
		.get = get_mode,
	},
	{
		.key = "reason",
		.help = "why the loader runs: none, bad-checksum, command or jumper",
		.rule = { .kind = VALUE_TEXT },
		.id = REASON,
		.get = get_mode,
	},
	{
		.key = "timeout",
		.help = "milliseconds that the board waits for a request's next byte",
		.rule = { .kind = VALUE_MS, .min = 10, .max = 60000 },
		.id = TIMEOUT,
		.get = get_line,
		.set_together = set_line,
	},
	{
		.key = "speed",
		.help = "bits a second; give every board on a cable the same",
		.rule = { .kind = VALUE_LISTED, .numbers = speeds },
		.id = SPEED,
		.warning = "a new speed may need a restart, which drops the relays",
		.get = get_line,
		.set_together = set_line,
	},
	{
		.key = "address",
		.help = "its address on the cable",
		.rule = { .kind = VALUE_NUMBER, .min = 1, .max = 255 },
		.id = ADDRESS,
		.get = get_address,
		.set = set_address,
	},
	{},
};
