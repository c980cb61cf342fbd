// SPDX-License-Identifier: GPL-2.0-only
// cflags: -Ifuzz/shim -I../include -I../drivers
#include "gpio/power-interrupter/codec.h"
#include "serial.h"

static void shape_request(struct fieldio_command *cmd, u8 *request)
{
	if (request[0] >= PI_SEARCH_START && request[0] <= PI_SEARCH_MUTE)
		request[0] = PI_SET_RELAYS;
}

static size_t shape_reply(const struct fieldio_command *cmd, u8 *reply, size_t len)
{
	reply[0] = cmd->request[0];
	reply[1] = 0;
	return len;
}

/* As a retry, which keeps its sequence number. */
static size_t frame_reply(void *priv, const struct fieldio_command *cmd,
			  struct fieldio_command *reply, u8 *frame)
{
	reply->address = cmd->address;
	reply->state = cmd->state;
	reply->step = 1;
	return pi_codec.encode(priv, reply, frame);
}

const struct protocol protocol = {
	.codec = &pi_codec,
	.port_size = sizeof(struct pi_cable),
	.reply_max = 255,
	.checked = true,
	.shape_request = shape_request,
	.shape_reply = shape_reply,
	.frame_reply = frame_reply,
};
