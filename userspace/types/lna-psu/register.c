// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>

#include "lna-psu.h"

#define READ 0x03
#define WRITE 0x05
#define REFUSAL 0x0a

struct fieldio_user_command lna_read(enum lna_register reg, size_t size)
{
	return (struct fieldio_user_command){
		REQUEST(READ, reg & 0xff, reg >> 8),
		.flags = FIELDIO_COMMAND_IDEMPOTENT,
		.reply_min = LNA_HEAD_SIZE + size,
		.reply_len = LNA_HEAD_SIZE + size,
	};
}

struct fieldio_user_command lna_write(enum lna_register reg, uint32_t value, size_t size)
{
	struct fieldio_user_command cmd = lna_read(reg, size);

	cmd.request[0] = WRITE;
	cmd.flags = 0;
	for (size_t i = 0; i < size; i++)
		cmd.request[cmd.request_len++] = value >> 8 * i;
	return cmd;
}

uint32_t lna_value(const struct fieldio_user_command *cmd)
{
	const uint8_t *value = cmd->reply + LNA_HEAD_SIZE;

	return value[0] | value[1] << 8 | value[2] << 16 | (uint32_t)value[3] << 24;
}

int lna_refusal(const uint8_t *reply, size_t len)
{
	if (len < LNA_HEAD_SIZE || reply[0] != REFUSAL)
		return 0;
	/* A refusal with the code 0 is still one. */
	return (reply[1] | reply[2] << 8) ?: -1;
}

int lna_ask(const struct device *dev, enum lna_register reg, size_t size, uint32_t *value)
{
	struct fieldio_user_command cmd = lna_read(reg, size);
	int error;

	cmd.tries = 1;
	error = command_try(dev, &cmd);
	*value = lna_value(&cmd);
	return error;
}

bool lna_is_silence(int error)
{
	return error == -ETIMEDOUT || error == -EHOSTDOWN;
}
