// SPDX-License-Identifier: GPL-2.0-only
/* MposPWR requests. Replies do not name them, so each gives its reply's exact length. */
#include <string.h>

#include "kernel/command.h"
#include "types/power8/power8.h"

enum {
	BLOCK = 0x04,
	RESET = 0x05,
	GET_LINK = 0x1a,
	SET_LINK = 0x1b,
	GET_PARAMS = 0x40,
	SET_PARAMS = 0x41,
	GET_CHANNELS = 0x47,
};

#define MODULES_MAX 8
#define REPLY(data) \
	.flags = FIELDIO_COMMAND_IDEMPOTENT, .reply_min = 1 + (data), .reply_len = 1 + (data)

/* Both are indexed by the unit's codes. */
static const unsigned int bauds[] = { 300,   600,   1200,  2400,   4800, 9600,
				      19200, 38400, 57600, 115200, 0 };
static const enum fieldio_parity parities[] = {
	FIELDIO_PARITY_NONE, FIELDIO_PARITY_MARK, FIELDIO_PARITY_SPACE,
	FIELDIO_PARITY_EVEN, FIELDIO_PARITY_ODD,
};

int power8_read_params(const struct device *dev, struct power8_params *params)
{
	struct fieldio_user_command cmd = { REQUEST(GET_PARAMS), REPLY(sizeof(*params)) };
	int status = command_run(dev, &cmd, "read the settings");

	memcpy(params, cmd.reply + 1, sizeof(*params));
	/* The rest are reserved, and must be written as 0. */
	params->flags &= POWER8_ALL_FLAGS;
	return status;
}

int power8_write_params(const struct device *dev, const struct power8_params *params)
{
	struct fieldio_user_command cmd = { REQUEST(SET_PARAMS), REPLY(0) };

	memcpy(cmd.request + 1, params, sizeof(*params));
	cmd.request_len += sizeof(*params);
	return command_run(dev, &cmd, "store the settings");
}

int power8_read_link(const struct device *dev, struct power8_link *link)
{
	struct fieldio_user_command cmd = { REQUEST(GET_LINK), REPLY(2) };
	int status = command_run(dev, &cmd, "read the speed");

	if (status)
		return status;
	if (cmd.reply[1] >= ARRAY_SIZE(bauds) - 1 || cmd.reply[2] >= ARRAY_SIZE(parities))
		return fail(
			dev->name,
			"it reports speed code %u and parity code %u, which are not in its manual",
			cmd.reply[1], cmd.reply[2]);
	link->baud = bauds[cmd.reply[1]];
	link->parity = parities[cmd.reply[2]];
	return 0;
}

int power8_write_link(const struct device *dev, const struct power8_link *link)
{
	struct fieldio_user_command cmd = { REQUEST(SET_LINK, 0, 0), REPLY(0) };

	cmd.request[1] = number_index(bauds, link->baud);
	for (size_t i = 0; i < ARRAY_SIZE(parities); i++)
		if (parities[i] == link->parity)
			cmd.request[2] = i;
	return command_run(dev, &cmd, "store the speed");
}

int power8_read_config(const struct device *dev, struct power8_config *config)
{
	return power8_read_params(dev, &config->params) ?: power8_read_link(dev, &config->link);
}

int power8_read_outputs(const struct device *dev, unsigned long long *outputs)
{
	struct fieldio_user_command cmd = {
		REQUEST(GET_CHANNELS),
		.flags = FIELDIO_COMMAND_IDEMPOTENT,
		.reply_min = 2,
		.reply_len = 1 + MODULES_MAX,
	};
	int status = command_run(dev, &cmd, "read the outputs");

	*outputs = 0;
	for (size_t i = 1; !status && i < cmd.reply_len; i++)
		*outputs |= (unsigned long long)cmd.reply[i] << 8 * (i - 1);
	return status;
}

int power8_block(const struct device *dev)
{
	struct fieldio_user_command cmd = { REQUEST(BLOCK), REPLY(0) };

	return command_run(dev, &cmd, "block it");
}

int power8_try_reset(const struct device *dev)
{
	struct fieldio_user_command cmd = { REQUEST(RESET), .reply_min = 1, .reply_len = 1 };

	return command_try(dev, &cmd);
}

int power8_try_link(const struct device *dev, const struct power8_link *link, int timeout_ms)
{
	struct fieldio_user_command cmd = {
		REQUEST(GET_LINK),	  REPLY(2),   .baud = link->baud, .parity = link->parity,
		.timeout_ms = timeout_ms, .tries = 1,
	};

	return command_try(dev, &cmd);
}
