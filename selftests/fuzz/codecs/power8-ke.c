// SPDX-License-Identifier: GPL-2.0-only
// cflags: -Ifuzz/shim -I../include -I../drivers
#include "gpio/power8-ke/codec.h"
#include "serial.h"

static void shape_request(struct fieldio_command *cmd, u8 *request)
{
	static const u8 codes[] = { KE_IDENTIFY, KE_SET, KE_GET };

	request[0] = codes[request[0] % sizeof(codes)];
}

static size_t shape_reply(const struct fieldio_command *cmd, u8 *reply, size_t len)
{
	if (cmd->request[0] != KE_GET) {
		reply[0] = cmd->request[0] == KE_IDENTIFY ? 0x0f : 0;
		return 1;
	}
	reply[0] &= 1;
	reply[1] = 0;
	return 2;
}

static size_t frame_reply(void *priv, const struct fieldio_command *cmd,
			  struct fieldio_command *reply, u8 *frame)
{
	frame[0] = 0xa4;
	memcpy(frame + 1, reply->request, reply->request_len);
	return 1 + reply->request_len;
}

const struct protocol protocol = {
	.codec = &ke_codec,
	.reply_max = 3,
	.shape_request = shape_request,
	.shape_reply = shape_reply,
	.frame_reply = frame_reply,
};
