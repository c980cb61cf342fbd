// SPDX-License-Identifier: GPL-2.0-only
/*
 * POS2 framing and its ENQ, ACK and NAK handshake.
 *
 *	02 | length | code | parameters | XOR of all but the 02
 */
#include "pos2.h"

#define STX 0x02
#define ENQ 0x05
#define ACK 0x06
#define NAK 0x15

static void acknowledge(const struct scale *scale, struct reply *reply, bool with_ack)
{
	if (with_ack)
		put_byte(&reply->lead, ACK);
	reply->lead_ms = scale->ack_ms;
	reply->body_ms = scale->reply_ms;
}

static void reject(struct reply *reply)
{
	put_byte(&reply->lead, NAK);
	reply->lead_ms = to_scale(devices[0])->ack_ms;
}

static void conclude(struct scale *scale, const struct request *req, struct reply *reply,
		     unsigned int error)
{
	if (error) {
		reply->body.len = 0;
		put_byte(&reply->body, req->code);
		put_byte(&reply->body, error);
	}
	/* The manual prints these two replies with their neighbours' codes. */
	if (scale->printed_codes && (req->code == 0x3b || req->code == 0x09))
		reply->body.data[0] = req->code - 1;
	for (int i = 0; i < scale->stray_naks; i++)
		put_byte(&reply->lead, NAK);
	acknowledge(scale, reply, scale->ack);
	scale->last_reply = reply->body;
	scale->last_code = req->code;
	scale->unacknowledged = true;
}

static void refuse(struct device *dev, const struct request *req, struct reply *reply,
		   unsigned int error)
{
	conclude(to_scale(dev), req, reply, error);
}

static void ignore(struct scale *scale, struct reply *reply, int64_t manner)
{
	if (manner == UNKNOWN_REPEATS)
		reply->body = scale->last_reply;
	scale->unacknowledged = reply->body.len;
	if (manner == UNKNOWN_NAK)
		reject(reply);
	else
		acknowledge(scale, reply, manner == UNKNOWN_ACK || reply->body.len);
}

static void execute(struct device *dev, const struct request *req, struct reply *reply)
{
	struct scale *scale = to_scale(dev);

	if (req->handshake) {
		reject(reply);
	} else if (!pos2_knows(scale, req->code) && scale->unknown != UNKNOWN_REFUSED) {
		ignore(scale, reply, scale->unknown);
	} else if (req->code == 0xe8 && scale->e8 >= E8_SILENT) {
		ignore(scale, reply, scale->e8 == E8_ACK_ONLY ? UNKNOWN_ACK : UNKNOWN_SILENT);
	} else {
		put_byte(&reply->body, req->code);
		put_byte(&reply->body, 0);
		conclude(scale, req, reply, pos2_run(scale, req, reply));
	}
}

static bool replay(struct device *dev, const struct request *req, struct reply *reply)
{
	struct scale *scale = to_scale(dev);

	if (req->handshake || req->frame->data[0] == STX)
		return false;
	acknowledge(scale, reply, req->frame->data[0] == ENQ);
	reply->body = scale->last_reply;
	return true;
}

static void encode(UNUSED const struct request *req, const struct reply *reply, struct buf *wire)
{
	put_byte(wire, STX);
	put_byte(wire, reply->body.len);
	put_bytes(wire, reply->body.data, reply->body.len);
	put_byte(wire, xor_sum(wire->data + 1, wire->len - 1));
}

static void receive_control(struct scale *scale, uint8_t byte)
{
	struct buf frame = { .len = 1, .data = { byte } };
	bool asks_again = (byte == ENQ && scale->keeps_reply) ||
			  (byte == NAK && scale->resend_on_nak);

	if (byte == ACK)
		scale->unacknowledged = false;
	else if (scale->unacknowledged && asks_again)
		exchange(&(struct request){ .code = scale->last_code, .frame = &frame });
	else if (byte == ENQ)
		exchange(&(struct request){ .code = ENQ, .frame = &frame, .handshake = true });
}

static void receive(uint8_t byte)
{
	static struct buf frame;
	struct scale *scale = to_scale(devices[0]);
	struct request req = { .frame = &frame, .data = frame.data + 3 };

	link_expire(&frame, scale->timeout_ms);
	if (!frame.len && byte != STX) {
		receive_control(scale, byte);
		return;
	}
	put_byte(&frame, byte);
	if (frame.len < 3 || frame.len < frame.data[1] + 3U)
		return;

	if (scale->unacknowledged)
		log_line(devices[0], "event unacknowledged");
	if (!frame.data[1] || xor_sum(frame.data + 1, frame.len - 1)) {
		log_ignored("damaged", &frame);
		req.handshake = true;
		req.unlogged = true;
	} else {
		req.code = frame.data[2];
		req.len = frame.data[1] - 1;
	}
	exchange(&req);
	frame.len = 0;
}

static const struct device_type pos2 = {
	.name = "pos2",
	.summary = "Shtrih-M scale, POS2 protocol",
	.notes = "Weights are in the scale's unit, 10^exponent kg. Channels count from 0, and a\n"
		 "setting with no .CHANNEL is set on all of them and read from the first.\n",
	.size = sizeof(struct scale),
	.settings = pos2_settings,
	.init = pos2_init,
	.restart = pos2_restart,
	.receive = receive,
	.replay = replay,
	.execute = execute,
	.refuse = refuse,
	.reject = reject,
	.encode = encode,
};
DEVICE_TYPE(pos2)
