// SPDX-License-Identifier: GPL-2.0-only
/*
 * Calls a serial codec as the core does, and holds it to linux/fieldio/codec.h.
 * cflags: -Ifuzz/shim -I../include -I../drivers
 */
#include <linux/fieldio.h>

#include "serial.h"

#define REQUEST_MIN 3
#define REPLY_MIN 3
#define STEPS_MAX (3 * FIELDIO_TRIES_MAX)

static unsigned int classify(const struct fieldio_command *cmd)
{
	const struct fieldio_codec *codec = protocol.codec;

	return codec->classify ? codec->classify(cmd->request, cmd->request_len) : 0;
}

static size_t take_size(struct input *in, size_t min, size_t max)
{
	size_t size = take(in);

	if (size & 0x80)
		size = size << 8 | take(in);
	return min + size % (max - min + 1);
}

/* Gives the codec @wire, @step more bytes at a time. Returns the last verdict that counts. */
static enum fieldio_verdict feed(void *priv, struct fieldio_command *cmd, const u8 *wire,
				 size_t len, size_t step)
{
	enum fieldio_verdict state = FIELDIO_MORE;
	size_t pos = 0, end = 0;

	cmd->reply_len = 0;
	while (pos < len && state != FIELDIO_REPLY && state != FIELDIO_NEXT) {
		enum fieldio_verdict verdict = FIELDIO_MORE;
		size_t used = 1;

		if (pos < end) {
			u8 *bytes = take_bytes(&(struct input){ wire + pos, end - pos }, end - pos);

			verdict = protocol.codec->decode(priv, cmd, bytes, end - pos, &used);
			free(bytes);
		}
		assert(verdict <= FIELDIO_REPLY && cmd->reply_len <= cmd->reply_max);
		if (verdict == FIELDIO_MORE) {
			if (end == len)
				break;
			end = end + step < len ? end + step : len;
			continue;
		}
		assert(used && used <= end - pos);
		assert(verdict != FIELDIO_REPLY || cmd->reply_len);
		pos += used;
		if (verdict != FIELDIO_NOISE && verdict != FIELDIO_STALE)
			state = verdict;
	}
	return state;
}

static size_t frame_reply(void *priv, const struct fieldio_command *cmd, const u8 *body, size_t len,
			  u8 *frame)
{
	struct fieldio_command reply = { .request = body, .request_len = len };

	if (protocol.frame_reply)
		return protocol.frame_reply(priv, cmd, &reply, frame);
	return protocol.codec->encode(priv, &reply, frame);
}

/* Raw bytes, or a sound frame around them, since a fuzzer seldom guesses a checksum. */
static enum fieldio_verdict answer(struct input *in, void *priv, struct fieldio_command *cmd)
{
	bool framed = take(in) & 1;
	size_t len = take_size(in, 1, framed ? protocol.reply_max : FIELDIO_FRAME_MAX);
	size_t step = take_size(in, 1, FIELDIO_FRAME_MAX);
	u8 *bytes = take_bytes(in, len), frame[FIELDIO_FRAME_MAX];
	enum fieldio_verdict verdict;

	if (framed)
		len = frame_reply(priv, cmd, bytes, len, frame);
	verdict = feed(priv, cmd, framed ? frame : bytes, len, step);
	free(bytes);
	return verdict;
}

static void attack_command(struct input *in, void *priv)
{
	const struct fieldio_codec *codec = protocol.codec;
	struct fieldio_command cmd = {
		.flags = take(in) & (FIELDIO_CMD_ONCE | FIELDIO_CMD_BROADCAST | FIELDIO_CMD_SYNC),
	};
	u8 *request, frame[FIELDIO_FRAME_MAX];

	cmd.address = take(in);
	cmd.reply_max = take_size(in, 1, FIELDIO_PAYLOAD_MAX);
	cmd.reply_min = take_size(in, 0, cmd.reply_max);
	cmd.reply = malloc(cmd.reply_max);
	cmd.request_len = take_size(in, 1, codec->request_max);
	cmd.request = request = take_bytes(in, cmd.request_len);
	if ((cmd.flags & FIELDIO_CMD_SYNC) && codec->second_sync_len && (request[0] & 1)) {
		cmd.request = codec->second_sync_request;
		cmd.request_len = codec->second_sync_len;
	} else if (cmd.flags & FIELDIO_CMD_SYNC) {
		cmd.request = codec->sync_request;
		cmd.request_len = codec->sync_len;
	}
	cmd.flags |= classify(&cmd);

	if (!codec->forbids || !codec->forbids(&cmd)) {
		for (; cmd.step < STEPS_MAX && in->len; cmd.step++) {
			size_t len = codec->encode(priv, &cmd, frame);

			assert(len <= sizeof(frame));
			if (!len || answer(in, priv, &cmd) == FIELDIO_REPLY)
				break;
		}
	}
	free(cmd.reply);
	free(request);
}

void attack(struct input *in)
{
	void *priv = calloc(1, protocol.port_size ?: 1);

	while (in->len)
		attack_command(in, priv);
	free(priv);
}

static bool yields(void *priv, struct fieldio_command cmd, const u8 *wire, size_t wire_len,
		   size_t step, const u8 *body)
{
	return feed(priv, &cmd, wire, wire_len, step) == FIELDIO_REPLY &&
	       (!body || !memcmp(cmd.reply, body, cmd.reply_min));
}

/*
 * A reply comes out as it went in, however it is split and after a stray 00 or
 * FF. Cut short it is no reply, nor with a bit flipped if it has a checksum.
 */
void round_trip(struct input *in)
{
	struct fieldio_command cmd = { .address = take(in) };
	size_t step = take_size(in, 1, FIELDIO_FRAME_MAX), flip = take_size(in, 0, UINT16_MAX);
	size_t len = take_size(in, REPLY_MIN, protocol.reply_max), wire_len;
	u8 wire[1 + FIELDIO_FRAME_MAX] = { take(in) & 1 ? 0xff : 0 }, *frame = wire + 1;
	void *priv = calloc(1, protocol.port_size ?: 1);
	u8 *request, *body;

	cmd.request_len = take_size(in, REQUEST_MIN, protocol.codec->request_max);
	cmd.request = request = take_bytes(in, cmd.request_len);
	if (protocol.shape_request)
		protocol.shape_request(&cmd, request);
	cmd.flags = classify(&cmd);
	assert(protocol.codec->encode(priv, &cmd, frame) > 1);

	body = take_bytes(in, protocol.reply_max);
	cmd.reply_min = cmd.reply_max = len = protocol.shape_reply(&cmd, body, len);
	cmd.reply = malloc(len);
	wire_len = frame_reply(priv, &cmd, body, len, frame);

	assert(yields(priv, cmd, frame, wire_len, step, body));
	assert(yields(priv, cmd, wire, 1 + wire_len, step, body));
	assert(!yields(priv, cmd, frame, flip % wire_len, step, NULL));
	frame[flip / 8 % wire_len] ^= BIT(flip % 8);
	/* The fuzzer can hide a whole frame in the data, but only a shorter one: a refusal. */
	if (protocol.checked && feed(priv, &cmd, frame, wire_len, step) == FIELDIO_REPLY)
		assert(cmd.reply_len < len);

	free(cmd.reply);
	free(body);
	free(request);
	free(priv);
}
