// SPDX-License-Identifier: GPL-2.0-only
/* fieldctl dump */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/progress.h"
#include "types/bytes.h"
#include "types/power-interrupter/board.h"

/* Code, error and block number. */
#define BLOCK_HEADER 4

int pi_count_blocks(const struct device *dev, enum pi_memory memory, unsigned int *count)
{
	struct fieldio_user_command cmd = {
		REQUEST(PI_DUMP_SIZE, memory),
		.flags = FIELDIO_COMMAND_IDEMPOTENT,
		.reply_min = 4,
	};
	int error = command_try(dev, &cmd);

	*count = get_le(cmd.reply + 2, 2);
	return error;
}

static int ask_block(const struct device *dev, enum pi_memory memory, unsigned int number,
		     struct fieldio_user_command *cmd)
{
	*cmd = (struct fieldio_user_command){
		REQUEST(PI_DUMP_BLOCK, memory, number, number >> 8),
		.flags = FIELDIO_COMMAND_IDEMPOTENT,
		.reply_min = BLOCK_HEADER + PI_BLOCK_SIZE,
	};
	return command_try(dev, cmd);
}

int pi_read_blocks(const struct device *dev, enum pi_memory memory, unsigned int total,
		   unsigned int count, uint8_t *out)
{
	struct fieldio_user_command cmd;
	/* The manual does not say where these blocks count from, so ask for the end. */
	int error = ask_block(dev, memory, total, &cmd);
	unsigned int first = error != -EREMOTEIO;

	if (!first)
		error = 0;
	for (size_t i = 0; i < count && !error; i++) {
		progress("Reading", i, count);
		error = ask_block(dev, memory, first + i, &cmd);
		if (!error && memcmp(cmd.reply + 2, cmd.request + 2, 2) != 0)
			return fail(dev->name, "the board sent another block than %zu; try again",
				    first + i);
		memcpy(out + i * PI_BLOCK_SIZE, cmd.reply + BLOCK_HEADER, PI_BLOCK_SIZE);
	}
	if (error)
		return command_fail(dev, &cmd, "read its memory", error);
	progress("Reading", count, count);
	return 0;
}

int pi_dump(struct device *dev, const struct memory *memory, FILE *out)
{
	unsigned int count;
	uint8_t *data;
	int status = pi_require_application(dev, "read its memory");
	int error = status ? 0 : pi_count_blocks(dev, memory->id, &count);

	if (status)
		return status;
	if (error == -EREMOTEIO || (!error && !count))
		return fail(dev->name, "this board gives no dump of its %s memory", memory->name);
	if (error)
		return device_fail(dev, "read its memory", error);

	data = must(calloc(count, PI_BLOCK_SIZE));
	status = pi_read_blocks(dev, memory->id, count, count, data);
	if (!status && fwrite(data, PI_BLOCK_SIZE, count, out) != count)
		status = fail(dev->name, "cannot keep the dump: %m");
	free(data);
	return status;
}
