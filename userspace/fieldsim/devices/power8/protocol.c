// SPDX-License-Identifier: GPL-2.0-only
/*
 * The framing of the POWER8's two protocols.
 *
 *	MposPWR	E2 | size | request or result | data | CRC of size to data
 *	KE	A4 | request | data | CRC of all; replies, and request 05, have no CRC
 */
#include "unit.h"

#define MPOS_START 0xe2

static const struct device_type power8_ke;

static uint8_t crc8(const uint8_t *data, size_t len)
{
	return crc_reflected(0x8c, 0xff, data, len);
}

static void refuse(UNUSED struct device *dev, const struct request *req, struct reply *reply,
		   unsigned int error)
{
	if (req->frame->data[0] == MPOS_START)
		put_byte(&reply->body, error);
}

static void execute(struct device *dev, const struct request *req, struct reply *reply)
{
	int result;

	if (req->frame->data[0] == KE_START) {
		reply->bare = true;
		result = power8_run_ke(to_unit(dev), req, &reply->body);
	} else {
		put_byte(&reply->body, 0);
		result = power8_run_mpos(to_unit(dev), req, reply);
	}
	if (result)
		reply->body.len = 0;
	if (result > 0)
		put_byte(&reply->body, result);
}

static void encode(UNUSED const struct request *req, const struct reply *reply, struct buf *wire)
{
	put_byte(wire, MPOS_START);
	put_byte(wire, reply->body.len + 2);
	put_bytes(wire, reply->body.data, reply->body.len);
	put_byte(wire, crc8(wire->data + 1, wire->len - 1));
}

/* The length of the whole request, from its first two bytes; 0 if it is none. */
static size_t request_len(const uint8_t *head)
{
	if (head[0] == MPOS_START)
		return head[1] < 3 ? 0 : head[1] + 1U;
	switch (head[1]) {
	case KE_IDENTIFY:
		return 2;
	case KE_GET:
		return 4;
	case KE_SET:
		return 5;
	default:
		return 0;
	}
}

static void receive(uint8_t byte)
{
	static struct buf frame;
	int64_t five_characters_ms = 50000 / devices[0]->baud;
	size_t len, skip;

	link_expire(&frame, five_characters_ms > 5 ? five_characters_ms : 5);
	if (!frame.len && byte != KE_START && (byte != MPOS_START || sim_type == &power8_ke))
		return;
	put_byte(&frame, byte);
	len = request_len(frame.data);
	if (frame.len < 2 || frame.len < len)
		return;

	skip = frame.data[0] == MPOS_START;
	if (!len || (len > 2 && crc8(frame.data + skip, len - skip)))
		log_ignored("damaged", &frame);
	else
		exchange(&(struct request){
			.code = frame.data[1 + skip],
			.frame = &frame,
			.data = frame.data + 2 + skip,
			.len = len > 2 ? len - 3 - skip : 0,
		});
	frame.len = 0;
}

static void init(struct device *dev)
{
	dev->baud = sim_type == &power8_ke ? 4800 : 9600;
	dev->output_count = 8;
}

#define POWER8_COMMON                                                                          \
	.size = sizeof(struct unit), .settings = power8_settings, .commands = power8_commands, \
	.init = init, .start = power8_start, .restart = power8_restart,                        \
	.switched = power8_switched, .receive = receive, .execute = execute, .encode = encode

static const struct device_type power8 = {
	.name = "power8",
	.summary = "POSua MPOS-POWER8, 8 to 64 relays, MposPWR and KE",
	.refuse = refuse,
	POWER8_COMMON,
};
DEVICE_TYPE(power8)

static const struct device_type power8_ke = {
	.name = "power8-ke",
	.summary = "The same relays, speaking only KE",
	POWER8_COMMON,
};
DEVICE_TYPE(power8_ke)
