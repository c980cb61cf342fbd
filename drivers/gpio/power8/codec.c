// SPDX-License-Identifier: GPL-2.0-only
/*
 * MposPWR framing. Requests and replies look alike:
 *
 *   E2h | size | request or result | data ... | CRC
 *
 * The size counts all but the E2h, and the CRC covers the size and what
 * follows. A result other than 0 is a refusal and has no data. A reply does
 * not name its request, so only its length can show that it answers another.
 */

#include <linux/fieldio/crc8.h>
#include <linux/string.h>

#include "codec.h"

#define POWER8_START		0xe2
/* The size and the CRC. */
#define POWER8_OVERHEAD		2
/* Every error code has this bit and no request has it, so no echo is a refusal. */
#define POWER8_ERROR_BIT	0x80

enum power8_frame {
	POWER8_SIZE = 1,
	POWER8_BODY,
};

static size_t power8_encode(void *priv, struct fieldio_command *cmd, u8 *frame)
{
	size_t size = cmd->request_len + POWER8_OVERHEAD;

	frame[0] = POWER8_START;
	frame[POWER8_SIZE] = size;
	memcpy(frame + POWER8_BODY, cmd->request, cmd->request_len);
	frame[size] = power8_crc(frame + POWER8_SIZE, size - 1);

	return size + 1;
}

static bool power8_answers(const struct fieldio_command *cmd, u8 result, size_t len)
{
	bool is_params = len == sizeof(struct power8_params);
	bool wants_params = cmd->request[0] == POWER8_GET_PARAMS;

	/* A refusal will not do for a sync: it could be any request's. */
	if (result)
		return (result & POWER8_ERROR_BIT) && len == 1 && !(cmd->flags & FIELDIO_CMD_SYNC);

	return is_params == wants_params && len >= cmd->reply_min && len <= cmd->reply_max;
}

static enum fieldio_verdict power8_decode(void *priv, struct fieldio_command *cmd,
					  const u8 *buf, size_t len, size_t *used)
{
	const u8 *body = buf + POWER8_BODY;
	size_t size;

	if (buf[0] != POWER8_START)
		return FIELDIO_NOISE;
	if (len <= POWER8_SIZE)
		return FIELDIO_MORE;

	size = buf[POWER8_SIZE];
	if (size <= POWER8_OVERHEAD || size > POWER8_OVERHEAD + sizeof(struct power8_params))
		return FIELDIO_NOISE;
	if (len <= size)
		return FIELDIO_MORE;
	if (power8_crc(buf + POWER8_SIZE, size - 1) != buf[size])
		return FIELDIO_BAD;

	*used = size + 1;
	if (!power8_answers(cmd, body[0], size - POWER8_OVERHEAD))
		return FIELDIO_STALE;

	return fieldio_store_reply(cmd, body, size - POWER8_OVERHEAD, body[0]);
}

static unsigned int power8_classify(const u8 *request, size_t len)
{
	switch (request[0]) {
	case POWER8_RESET:
		return FIELDIO_CMD_ONCE;
	case POWER8_GET_PARAMS:
		return FIELDIO_CMD_SECRET_REPLY;
	case POWER8_SET_PARAMS:
		return FIELDIO_CMD_SECRET_REQUEST;
	default:
		return 0;
	}
}

static const u8 power8_sync[] = { POWER8_GET_PARAMS };
static const u8 power8_second_sync[] = { POWER8_GET_PANEL };

/* The manual names no default. 4800 is what it asks for to emulate a KE. */
static const u32 power8_speeds[] = {
	9600, 4800, 19200, 115200, 57600, 38400, 2400, 1200, 600, 300, 0
};

const struct fieldio_codec power8_codec = {
	.encode = power8_encode,
	.decode = power8_decode,
	.classify = power8_classify,
	.sync_request = power8_sync,
	.sync_len = sizeof(power8_sync),
	.second_sync_request = power8_second_sync,
	.second_sync_len = sizeof(power8_second_sync),
	.request_max = 255 - POWER8_OVERHEAD,
	.speeds = power8_speeds,
	/* The unit may take 100 ms, and a USB adapter as long again each way. */
	.timeout_ms = 300,
	.has_secrets = true,
};
