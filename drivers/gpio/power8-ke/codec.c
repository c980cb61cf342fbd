// SPDX-License-Identifier: GPL-2.0-only
/*
 * KE framing. There are three requests and no way to refuse one:
 *
 *   identify	A4h 05h				A4h 0Fh
 *   set	A4h 0Dh channel state CRC	A4h 00h
 *   get	A4h 0Eh channel CRC		A4h state 00h
 *
 * The CRC covers the A4h too. Replies have none, so every bit of them that the
 * manual fixes is checked.
 */

#include <linux/fieldio/crc8.h>
#include <linux/string.h>

#include "codec.h"

#define KE_START	0xa4
#define KE_IDENTITY	0x0f

static size_t ke_encode(void *priv, struct fieldio_command *cmd, u8 *frame)
{
	size_t len = 1 + cmd->request_len;

	frame[0] = KE_START;
	memcpy(frame + 1, cmd->request, cmd->request_len);
	if (cmd->request[0] == KE_IDENTIFY)
		return len;

	frame[len] = power8_crc(frame, len);

	return len + 1;
}

static bool ke_answers(u8 request, u8 first)
{
	switch (request) {
	case KE_IDENTIFY:
		return first == KE_IDENTITY;
	case KE_SET:
		return first == 0;
	case KE_GET:
		return first <= 1;
	default:
		return false;
	}
}

static enum fieldio_verdict ke_decode(void *priv, struct fieldio_command *cmd,
				      const u8 *buf, size_t len, size_t *used)
{
	size_t length = cmd->request[0] == KE_GET ? 2 : 1;

	if (buf[0] != KE_START)
		return FIELDIO_NOISE;
	if (len < 2)
		return FIELDIO_MORE;
	if (!ke_answers(cmd->request[0], buf[1]))
		return buf[1] <= 1 || buf[1] == KE_IDENTITY ? FIELDIO_STALE : FIELDIO_BAD;
	if (len <= length)
		return FIELDIO_MORE;
	if (length == 2 && buf[2])
		return FIELDIO_BAD;

	*used = 1 + length;

	return fieldio_store_reply(cmd, buf + 1, length, false);
}

static const u8 ke_sync[] = { KE_IDENTIFY };
static const u8 ke_second_sync[] = { KE_GET, 0 };

/* A KE has only the first. An MPOS-POWER8 speaks KE at any of its speeds. */
static const u32 ke_speeds[] = {
	4800, 9600, 19200, 115200, 57600, 38400, 2400, 1200, 600, 300, 0
};

const struct fieldio_codec ke_codec = {
	.encode = ke_encode,
	.decode = ke_decode,
	.sync_request = ke_sync,
	.sync_len = sizeof(ke_sync),
	.second_sync_request = ke_second_sync,
	.second_sync_len = sizeof(ke_second_sync),
	.request_max = 3,
	.speeds = ke_speeds,
	/* The manual gives none for KE; this is MposPWR's. */
	.timeout_ms = 300,
	.no_checksum = true,
};
