// SPDX-License-Identifier: GPL-2.0-only
/*
 * The LNA supply's framing and addressing.
 *
 *	FE FE | to | from | command | register | value | CRC-16 | FC FC
 *
 * Between the flags, each FE or FC is followed by a 00.
 */
#include "supply.h"

#define START 0xfe
#define STOP 0xfc
#define BROADCAST 0xff

enum {
	READ = 0x03,
	WRITE = 0x05,
	ERROR = 0x0a
};
enum {
	AS_ITSELF,
	AS_BROADCAST,
	NOT_AT_ALL
};

static uint8_t host; /* the sender of the request under way */

static void refuse(UNUSED struct device *dev, UNUSED const struct request *req, struct reply *reply,
		   unsigned int error)
{
	reply->body.len = 0;
	put_byte(&reply->body, ERROR);
	put_le(&reply->body, error, 2);
}

static void execute(struct device *dev, const struct request *req, struct reply *reply)
{
	struct supply *supply = to_supply(dev);
	int error;

	supply->next_address = dev->address;
	supply->next_baud = dev->baud;
	put_byte(&reply->body, req->code + 1);
	put_bytes(&reply->body, req->data, 2);
	if (req->code == READ)
		error = req->len == 2 ? lna_read(supply, get_le(req->data, 2), &reply->body) :
					READ_FAILED;
	else
		error = req->len < 2 ? BAD_LENGTH : lna_write(supply, req, reply);
	if (error)
		refuse(dev, req, reply, error);

	if (req->address == BROADCAST && supply->broadcast_reply == AS_BROADCAST)
		reply->address = BROADCAST;
	if (req->address == BROADCAST && supply->broadcast_reply == NOT_AT_ALL)
		reply->body.len = 0;
}

static bool addressed(struct device *dev, const struct request *req)
{
	return (req->code == READ || req->code == WRITE) &&
	       (req->address == dev->address || req->address == BROADCAST);
}

static unsigned int crc16(const struct buf *packet)
{
	static const uint8_t flags[] = { START, START };

	return crc_reflected(0xa001, crc_reflected(0xa001, 0xffff, flags, 2), packet->data,
			     packet->len);
}

static void encode(UNUSED const struct request *req, const struct reply *reply, struct buf *wire)
{
	struct buf packet = { .len = 2, .data = { host, reply->address } };

	put_bytes(&packet, reply->body.data, reply->body.len);
	put_le(&packet, crc16(&packet), 2);
	put_le(wire, START << 8 | START, 2);
	for (size_t i = 0; i < packet.len; i++) {
		put_byte(wire, packet.data[i]);
		if (packet.data[i] == START || packet.data[i] == STOP)
			put_byte(wire, 0);
	}
	put_le(wire, STOP << 8 | STOP, 2);
}

static void receive_frame(const struct buf *frame)
{
	struct buf packet = { 0 };
	bool stuffed = true;

	for (size_t i = 2; i < frame->len - 2; i++) {
		put_byte(&packet, frame->data[i]);
		if (frame->data[i] == START || frame->data[i] == STOP)
			stuffed &= !frame->data[++i];
	}
	if (!stuffed || packet.len < 5 || crc16(&packet)) {
		log_ignored("damaged", frame);
		return;
	}
	host = packet.data[1];
	exchange(&(struct request){
		.code = packet.data[2],
		.address = packet.data[0],
		.frame = frame,
		.data = packet.data + 3,
		.len = packet.len - 5,
	});
}

static void receive(uint8_t byte)
{
	static struct buf frame;
	uint8_t previous = frame.len ? frame.data[frame.len - 1] : 0;

	if ((frame.len < 2 && byte != START) || frame.len == sizeof(frame.data)) {
		frame.len = 0;
		return;
	}
	/* A third FE is the address FEh if a 00 follows it, and otherwise was a stray. */
	if (frame.len == 3 && previous == START && byte) {
		frame.len = 2;
	} else if (frame.len > 3 && previous == START && byte == START) {
		frame.len--;
		log_ignored("incomplete", &frame);
		frame.len = 1;
	}
	put_byte(&frame, byte);
	if (previous == STOP && byte == STOP) {
		receive_frame(&frame);
		frame.len = 0;
	}
}

static const struct device_type lna_psu = {
	.name = "lna-psu",
	.summary = "Radiocomm LNA power supply, 16 lines, RS-485 at 8N2",
	.notes =
		"Every read is cmd=03 and every write cmd=05; match=050A00 is a write of register 10.\n",
	.size = sizeof(struct supply),
	.max_address = 255,
	.settings = lna_settings,
	.init = lna_init,
	.restart = lna_restart,
	.receive = receive,
	.addressed = addressed,
	.execute = execute,
	.refuse = refuse,
	.encode = encode,
};
DEVICE_TYPE(lna_psu)
