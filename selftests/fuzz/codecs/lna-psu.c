// SPDX-License-Identifier: GPL-2.0-only
// cflags: -Ifuzz/shim -I../include -I../drivers
#include "gpio/lna-psu/codec.h"
#include "serial.h"

static void shape_request(struct fieldio_command *cmd, u8 *request)
{
	cmd->address %= LNA_BROADCAST;
	request[0] = request[0] & 1 ? LNA_READ : LNA_WRITE;
}

static size_t shape_reply(const struct fieldio_command *cmd, u8 *reply, size_t len)
{
	memcpy(reply, cmd->request, LNA_HEAD_SIZE);
	reply[0]++;
	return len;
}

/* The two ends change places. */
static size_t frame_reply(void *priv, const struct fieldio_command *cmd,
			  struct fieldio_command *reply, u8 *frame)
{
	const struct lna_port *port = priv;

	reply->address = port->host_address;
	return lna_codec.encode(&(struct lna_port){ .host_address = cmd->address }, reply, frame);
}

const struct protocol protocol = {
	.codec = &lna_codec,
	.port_size = sizeof(struct lna_port),
	.reply_max = LNA_HEAD_SIZE + 255,
	.checked = true,
	.shape_request = shape_request,
	.shape_reply = shape_reply,
	.frame_reply = frame_reply,
};
