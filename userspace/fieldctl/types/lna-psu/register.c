// SPDX-License-Identifier: GPL-2.0-only
#include "types/bytes.h"
#include "types/lna-psu/lna-psu.h"

#define WRITE 0x05
#define REFUSAL 0x0a

struct fieldio_user_command lna_read(enum lna_register reg, size_t size)
{
	return (struct fieldio_user_command){
		REQUEST(LNA_READ, reg & 0xff, reg >> 8),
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
	put_le(cmd.request + cmd.request_len, size, value);
	cmd.request_len += size;
	return cmd;
}

uint32_t lna_value(const struct fieldio_user_command *cmd)
{
	return get_le(cmd->reply + LNA_HEAD_SIZE, 4);
}

int lna_refusal(const uint8_t *reply, size_t len)
{
	if (len < LNA_HEAD_SIZE || reply[0] != REFUSAL)
		return 0;
	/* A refusal with the code 0 is still one. */
	return (int)get_le(reply + 1, 2) ?: -1;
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
