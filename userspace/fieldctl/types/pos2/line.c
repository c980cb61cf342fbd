// SPDX-License-Identifier: GPL-2.0-only
/* The speed and byte timeout of the scale's port 0. */
#include <errno.h>
#include <string.h>

#include "cli/interrupt.h"
#include "types/pos2/pos2.h"

const unsigned int pos2_speeds[] = { 9600, 115200, 4800, 19200, 38400, 57600, 2400, 0 };

static const unsigned int speed_by_code[] = { 2400, 4800, 9600, 19200, 38400, 57600, 115200, 0 };

/* May return SETTING_ABSENT. */
static int read_line(const struct device *dev, unsigned int *line)
{
	struct fieldio_user_command cmd = { POS2_SIGNED(0x15, 0), .reply_min = 4 };
	int status = pos2_get(dev, &cmd, "read the line settings");

	if (status)
		return status;
	if (cmd.reply[2] >= ARRAY_SIZE(speed_by_code) - 1)
		return fail(dev->name, "its speed code %u is not in the manual", cmd.reply[2]);
	line[POS2_BAUD] = speed_by_code[cmd.reply[2]];
	line[POS2_BYTE_TIMEOUT] = cmd.reply[3];
	return 0;
}

int pos2_get_line(struct device *dev, const struct setting *setting, struct value *value)
{
	unsigned int line[2] = {};
	int status = read_line(dev, line);

	value->number = line[setting->id];
	return status;
}

/* The manual does not say when a new speed applies, and the reply may be lost to it. */
static int write_line(struct device *dev, const unsigned int *line, bool new_speed)
{
	unsigned int baud = line[POS2_BAUD];
	struct fieldio_user_command cmd = {
		POS2_SIGNED(0x14, 0, number_index(speed_by_code, baud), line[POS2_BYTE_TIMEOUT]),
	};
	int error = pos2_try(dev, &cmd);

	if (new_speed && (!error || error == -ETIMEDOUT) && pos2_answers(dev, baud))
		return command_move(dev, dev->address, baud, FIELDIO_PARITY_NONE);
	if (error)
		return pos2_fail(dev, &cmd, "change the line settings", error);
	if (!new_speed)
		return 0;

	if (!pos2_answers(dev, 0))
		return fail(dev->name, "it took the change, and now answers at neither speed; "
				       "restart it and attach it again");
	notice(dev->name, "it keeps the old speed for now; attach it again once it has restarted");
	return 0;
}

int pos2_set_line(struct device *dev, const struct change *changes, size_t count)
{
	unsigned int line[2] = {}, old_baud;
	int status = command_hold(dev) ?: read_line(dev, line);

	if (status == SETTING_ABSENT)
		return fail(dev->name, "this scale has no line settings");
	if (status)
		return status;

	old_baud = line[POS2_BAUD];
	for (size_t i = 0; i < count; i++)
		line[changes[i].setting->id] = changes[i].value.number;

	if (interrupt_begin(dev->name))
		return STATUS_FAILED;
	status = write_line(dev, line, line[POS2_BAUD] != old_baud);
	interrupt_allow();
	return status;
}
