// SPDX-License-Identifier: GPL-2.0-only
/* What the Power_Interrupter's commands do. */
#include "board.h"

static const int speeds[] = { 2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400 };

static int identify(struct board *board, UNUSED const uint8_t *data, struct reply *reply)
{
	static const uint8_t type_and_protocol[] = { 9, 1, 0, 3 }, date[] = { 9, 6, 7 };
	int64_t version = board->loader ? 0x0001 : board->firmware;

	put_bytes(&reply->body, type_and_protocol, sizeof(type_and_protocol));
	put_byte(&reply->body, version >> 8);
	put_byte(&reply->body, version);
	put_bytes(&reply->body, date, sizeof(date));
	put_le(&reply->body, board->id, 8);
	put_text(&reply->body, board->name);
	if (board->loader)
		put_text(&reply->body, " Loader");
	return 0;
}

static int get_line(struct board *board, UNUSED const uint8_t *data, struct reply *reply)
{
	int64_t baud = board->next_baud ? board->next_baud : board->dev.baud;

	put_byte(&reply->body, index_of(baud, speeds, ARRAY_SIZE(speeds)));
	put_le(&reply->body, board->timeout_ms, 4);
	return 0;
}

static int set_line(struct board *board, const uint8_t *data, struct reply *reply)
{
	if (data[0] >= ARRAY_SIZE(speeds))
		return BAD_PARAMETER;
	board->next_baud = speeds[data[0]];
	board->timeout_ms = (int64_t)get_le(data + 1, 4);
	if (!board->speed_on_reset)
		reply->then = pi_apply_speed;
	return 0;
}

static void put_search_bit(struct board *board, struct reply *reply, bool bit)
{
	unsigned int byte = bit ? 0xff : 0x03;

	if (!reply->bare)
		reply->body.len = 0;
	reply->bare = true;
	put_byte(&reply->body, board->ragged ? (byte & 0x3c) | (random_below(256) & 0xc3) : byte);
}

/* The high nibble is the byte of the ID and the low one the bit. 0 if out of range. */
static uint64_t id_bit(uint8_t position)
{
	return position & 0x88 ? 0 : BIT((position >> 4) * 8 + (position & 7));
}

static int search_start(struct board *board, UNUSED const uint8_t *data, struct reply *reply)
{
	board->muted = 0;
	board->numbered = false;
	put_search_bit(board, reply, true);
	return 0;
}

static int search_ask(struct board *board, const uint8_t *data, struct reply *reply)
{
	uint64_t bit = id_bit(data[0]);

	if (!bit || board->numbered || board->muted & ~board->id)
		return NO_REPLY;
	put_search_bit(board, reply, board->id & bit);
	put_search_bit(board, reply, !(board->id & bit));
	return 0;
}

static int search_mute(struct board *board, const uint8_t *data, struct reply *reply)
{
	uint64_t bit = id_bit(data[0]);

	if (!bit || data[1] > 1)
		return NO_REPLY;
	board->muted = data[1] ? board->muted & ~bit : board->muted | bit;
	put_search_bit(board, reply, true);
	return 0;
}

static int set_address(struct board *board, const uint8_t *data, struct reply *reply)
{
	if (get_le(data, 8) != (uint64_t)board->id)
		return NO_REPLY;
	log_line(&board->dev, "event address %d", data[8]);
	board->dev.address = data[8];
	board->numbered = board->drops_out;
	reply->address = data[8];
	return 0;
}

static int reset(UNUSED struct board *board, UNUSED const uint8_t *data, struct reply *reply)
{
	reply->then = device_restart;
	return 0;
}

static int blink(struct board *board, UNUSED const uint8_t *data, UNUSED struct reply *reply)
{
	log_line(&board->dev, "event blink");
	board->blinks++;
	return 0;
}

static int get_relays(struct board *board, UNUSED const uint8_t *data, struct reply *reply)
{
	put_byte(&reply->body, board->dev.outputs);
	return 0;
}

static int set_relays(struct board *board, const uint8_t *data, struct reply *reply)
{
	unsigned int mask = data[0] >> 4;

	for (int i = 0; i < RELAYS; i++)
		if (mask & BIT(i))
			timer_stop(&board->relays[i].pulse);
	outputs_set(&board->dev, data[0], mask, "command");
	put_le(&reply->body, board->dev.outputs, board->long_set_reply ? 2 : 1);
	return 0;
}

static void end_pulse(void *arg)
{
	struct relay *relay = arg;

	outputs_set(&relay->board->dev, relay->after ? 0xf : 0, BIT(relay - relay->board->relays),
		    "pulse-end");
}

static int pulse(struct board *board, const uint8_t *data, struct reply *reply)
{
	int64_t ms = (int64_t)get_le(data + 1, 2);

	if (!ms)
		return BAD_PARAMETER;
	board->pulses++;
	for (int i = 0; i < RELAYS; i++) {
		struct relay *relay = &board->relays[i];

		if (!(data[0] & BIT(i)))
			continue;
		if (!relay->pulse.due)
			relay->after = board->pulse_inverts && board->dev.outputs & BIT(i);
		outputs_set(&board->dev, relay->after ? 0 : 0xf, BIT(i), "pulse");
		timer_after(&relay->pulse, ms, end_pulse, relay);
	}
	return get_relays(board, data, reply);
}

enum {
	APP = 1,
	LOADER = 2,
	SEARCH = 4
};

static const struct operation {
	uint8_t code, len, flags;
	int (*run)(struct board *board, const uint8_t *data, struct reply *reply);
} operations[] = {
	{ 0x01, 0, APP | LOADER, identify },
	{ 0x02, 0, APP | LOADER, get_line },
	{ 0x03, 5, APP | LOADER, set_line },
	{ 0x05, 0, APP | SEARCH, search_start },
	{ 0x06, 1, APP | SEARCH, search_ask },
	{ 0x07, 2, APP | SEARCH, search_mute },
	{ 0x08, 9, APP | SEARCH, set_address },
	{ 0x10, 0, APP, pi_enter_loader },
	{ 0x11, 3 + BLOCK, LOADER, pi_write_block },
	{ 0x12, 0, LOADER, pi_finish_flash },
	{ 0x13, 0, APP | LOADER, pi_get_mode },
	{ 0x15, 0, APP, reset },
	{ 0x16, 0, APP, blink },
	{ 0x17, 1, APP, pi_dump_size },
	{ 0x18, 3, APP, pi_dump_block },
	{ 0x77, 1, APP, set_relays },
	{ 0x78, 3, APP, pulse },
	{ 0x79, 0, APP, get_relays },
};

static const struct operation *find_operation(unsigned int code)
{
	for (size_t i = 0; i < ARRAY_SIZE(operations); i++)
		if (operations[i].code == code)
			return &operations[i];
	return NULL;
}

bool pi_is_search(unsigned int code)
{
	const struct operation *op = find_operation(code);

	return op && op->flags & SEARCH;
}

int pi_run(struct board *board, const struct request *req, struct reply *reply)
{
	const struct operation *op = find_operation(req->code);

	if (!op || !(op->flags & (board->loader ? LOADER : APP)))
		return UNSUPPORTED;
	return req->len == op->len ? op->run(board, req->data, reply) : BAD_LENGTH;
}
