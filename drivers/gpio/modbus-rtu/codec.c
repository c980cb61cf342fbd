// SPDX-License-Identifier: GPL-2.0-only
/*
 * Modbus RTU framing, for the four functions on bits:
 *
 *   address | function | data ... | CRC, low byte first
 *
 * A reply names its function, but one to a read does not say what was read. So
 * no read of coils can be told from the sync, and the second sync reads inputs.
 * An exception answers either just as well.
 */

#include <linux/crc16.h>
#include <linux/string.h>

#include "codec.h"

#define MODBUS_CRC_SIZE		2
#define MODBUS_PDU_MAX		253
/* The data of the longest read that the driver makes. */
#define MODBUS_USUAL_BYTES	8

static const u8 modbus_sync[] = { MODBUS_READ_COILS, 0, 0, 0, 1 };
static const u8 modbus_second_sync[] = { MODBUS_READ_INPUTS, 0, 0, 0, 1 };

static bool modbus_is_read(u8 function)
{
	return function == MODBUS_READ_COILS || function == MODBUS_READ_INPUTS;
}

static bool modbus_is_known(u8 function)
{
	return modbus_is_read(function) || function == MODBUS_WRITE_COIL ||
	       function == MODBUS_WRITE_COILS;
}

/* Every device would obey address 0, and another function's reply could not be found. */
static bool modbus_forbids(const struct fieldio_command *cmd)
{
	return !cmd->address || cmd->address > MODBUS_ADDRESS_MAX ||
	       cmd->request_len < MODBUS_HEAD_SIZE || !modbus_is_known(cmd->request[0]);
}

static size_t modbus_encode(void *priv, struct fieldio_command *cmd, u8 *frame)
{
	size_t len = 1 + cmd->request_len;
	u16 crc;

	frame[0] = cmd->address;
	memcpy(frame + 1, cmd->request, cmd->request_len);
	crc = crc16(0xffff, frame, len);
	frame[len++] = crc;
	frame[len++] = crc >> 8;

	return len;
}

/* How many bytes of data answer a read. */
static size_t modbus_bytes_asked(const u8 *request)
{
	return ((request[3] << 8 | request[4]) + 7) / 8;
}

/* By a reply's first two bytes. 0 for one that no request of ours can have brought. */
static size_t modbus_pdu_size(const struct fieldio_command *cmd, const u8 *pdu)
{
	if (!modbus_is_known(pdu[0] & ~MODBUS_EXCEPTION))
		return 0;
	if (pdu[0] & MODBUS_EXCEPTION)
		return 2;
	if (!modbus_is_read(pdu[0]))
		return MODBUS_HEAD_SIZE;
	if (pdu[1] > MODBUS_USUAL_BYTES && pdu[1] != modbus_bytes_asked(cmd->request))
		return 0;

	return 2 + pdu[1];
}

static bool modbus_answers(const u8 *request, const u8 *pdu)
{
	if (pdu[0] != request[0])
		return pdu[0] == (request[0] | MODBUS_EXCEPTION);
	if (modbus_is_read(pdu[0]))
		return pdu[1] == modbus_bytes_asked(request);

	return !memcmp(pdu, request, MODBUS_HEAD_SIZE);
}

static enum fieldio_verdict modbus_decode(void *priv, struct fieldio_command *cmd,
					  const u8 *buf, size_t len, size_t *used)
{
	const u8 *pdu = buf + 1;
	size_t size;

	if (buf[0] != cmd->address)
		return FIELDIO_NOISE;
	if (len < 3)
		return FIELDIO_MORE;

	size = modbus_pdu_size(cmd, pdu);
	if (!size)
		return FIELDIO_NOISE;
	if (len < 1 + size + MODBUS_CRC_SIZE)
		return FIELDIO_MORE;
	if (crc16(0xffff, buf, 1 + size + MODBUS_CRC_SIZE))
		return FIELDIO_BAD;

	*used = 1 + size + MODBUS_CRC_SIZE;
	if (!modbus_answers(cmd->request, pdu))
		return FIELDIO_STALE;

	return fieldio_store_reply(cmd, pdu, size, pdu[0] & MODBUS_EXCEPTION);
}

static unsigned int modbus_classify(const u8 *request, size_t len)
{
	if (request[0] == MODBUS_READ_COILS)
		return FIELDIO_CMD_LIKE_SYNC;

	return request[0] == MODBUS_WRITE_COIL ? FIELDIO_CMD_MIRRORED : 0;
}

static const u32 modbus_speeds[] = { 9600, 19200, 115200, 38400, 57600, 4800, 2400, 1200, 0 };

const struct fieldio_codec modbus_codec = {
	.encode = modbus_encode,
	.decode = modbus_decode,
	.classify = modbus_classify,
	.forbids = modbus_forbids,
	.sync_request = modbus_sync,
	.sync_len = sizeof(modbus_sync),
	.second_sync_request = modbus_second_sync,
	.second_sync_len = sizeof(modbus_second_sync),
	.request_max = MODBUS_PDU_MAX,
	.speeds = modbus_speeds,
	/* The standard leaves it to the application. */
	.timeout_ms = 500,
	.gap_min_us = 1750,
};
