// SPDX-License-Identifier: GPL-2.0-only
// cflags: -Ifuzz/shim -I../include -I../drivers
#include "gpio/modbus-rtu/codec.h"
#include "serial.h"

static void shape_request(struct fieldio_command *cmd, u8 *request)
{
	static const u8 functions[] = { MODBUS_READ_COILS, MODBUS_READ_INPUTS, MODBUS_WRITE_COIL,
					MODBUS_WRITE_COILS };
	/* The one that is given may be shorter than any request. */
	static u8 head[MODBUS_HEAD_SIZE];

	head[0] = functions[request[0] % sizeof(functions)];
	head[1] = request[1];
	head[2] = request[2];
	head[3] = request[0] / 64;
	head[4] = cmd->request_len;
	cmd->address = 1 + cmd->address % MODBUS_ADDRESS_MAX;
	cmd->request = head;
	cmd->request_len = sizeof(head);
}

static size_t shape_reply(const struct fieldio_command *cmd, u8 *reply, size_t len)
{
	const u8 *request = cmd->request;

	if (request[0] == MODBUS_WRITE_COIL || request[0] == MODBUS_WRITE_COILS) {
		memcpy(reply, request, MODBUS_HEAD_SIZE);
		return MODBUS_HEAD_SIZE;
	}
	reply[0] = request[0];
	reply[1] = ((request[3] << 8 | request[4]) + 7) / 8;
	return 2 + reply[1];
}

static size_t frame_reply(void *priv, const struct fieldio_command *cmd,
			  struct fieldio_command *reply, u8 *frame)
{
	reply->address = cmd->address;
	return modbus_codec.encode(priv, reply, frame);
}

const struct protocol protocol = {
	.codec = &modbus_codec,
	.reply_max = 253,
	.checked = true,
	.shape_request = shape_request,
	.shape_reply = shape_reply,
	.frame_reply = frame_reply,
};
