// SPDX-License-Identifier: GPL-2.0-only
/*
 * The Power_Interrupter's framing, addressing and sequence numbers.
 *
 *	02 | sequence | address | length | code | parameters | XOR of all but the 02
 */
#include "board.h"

#define STX 0x02
#define HEADER 4

static bool addressed(struct device *dev, const struct request *req)
{
	if (!req->address && pi_is_search(req->code))
		return !to_board(dev)->loader;
	return req->address == dev->address ||
	       (!req->address && to_board(dev)->address_zero != ZERO_SEARCH);
}

static bool replay(struct device *dev, const struct request *req, struct reply *reply)
{
	struct board *board = to_board(dev);

	if (!board->replays || req->frame->data[1] != board->last_sequence)
		return false;
	*reply = board->last_reply;
	reply->then = NULL;
	return true;
}

static void conclude(struct board *board, const struct request *req, struct reply *reply, int error)
{
	if (error)
		reply->body.len = 0;
	if (error > 0) {
		put_byte(&reply->body, req->code);
		put_byte(&reply->body, error);
	}
	board->last_sequence = req->frame->data[1];
	board->last_reply = *reply;
}

static void refuse(struct device *dev, const struct request *req, struct reply *reply,
		   unsigned int error)
{
	conclude(to_board(dev), req, reply, (int)error);
}

static void execute(struct device *dev, const struct request *req, struct reply *reply)
{
	struct board *board = to_board(dev);

	if (board->address_zero != ZERO_ALL_OWN)
		reply->address = req->address;
	put_byte(&reply->body, req->code);
	put_byte(&reply->body, 0);
	conclude(board, req, reply, pi_run(board, req, reply));
}

static void encode(const struct request *req, const struct reply *reply, struct buf *wire)
{
	put_byte(wire, STX);
	put_byte(wire, req->frame->data[1]);
	put_byte(wire, reply->address);
	put_byte(wire, reply->body.len);
	put_bytes(wire, reply->body.data, reply->body.len);
	put_byte(wire, xor_sum(wire->data + 1, wire->len - 1));
}

static void receive(uint8_t byte)
{
	static struct buf frame;

	link_expire(&frame, to_board(devices[0])->timeout_ms);
	if (!frame.len && byte != STX)
		return;
	put_byte(&frame, byte);
	if (frame.len <= HEADER || frame.len <= (size_t)HEADER + frame.data[3])
		return;

	if (!frame.data[3] || xor_sum(frame.data + 1, frame.len - 1))
		log_ignored("damaged", &frame);
	else
		exchange(&(struct request){
			.code = frame.data[HEADER],
			.address = frame.data[2],
			.frame = &frame,
			.data = frame.data + HEADER + 1,
			.len = frame.data[3] - 1,
		});
	frame.len = 0;
}

static const struct device_type power_interrupter = {
	.name = "power-interrupter",
	.summary = "Shtrih-M Power_Interrupter, 4 relays, RS-485",
	.size = sizeof(struct board),
	.max_address = 255,
	.settings = pi_settings,
	.commands = pi_commands,
	.init = pi_init,
	.restart = pi_restart,
	.receive = receive,
	.addressed = addressed,
	.replay = replay,
	.execute = execute,
	.refuse = refuse,
	.encode = encode,
};
DEVICE_TYPE(power_interrupter)
