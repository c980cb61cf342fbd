// SPDX-License-Identifier: GPL-2.0-only
/*
 * A Modbus RTU server with coils and discrete inputs, by the Modbus Application
 * Protocol and its serial-line guide.
 *
 *	address | function | data | CRC-16, low byte first
 */
#include "cable/cable.h"

#define BROADCAST 0
#define READ_MAX 2000
#define WRITE_MAX 1968
/* More than 3.5 characters at any speed, since a pty's bytes come with no timing. */
#define FRAME_GAP_MS 40

enum {
	READ_COILS = 0x01,
	READ_INPUTS = 0x02,
	WRITE_COIL = 0x05,
	WRITE_COILS = 0x0f
};
enum {
	ILLEGAL_FUNCTION = 1,
	ILLEGAL_ADDRESS,
	ILLEGAL_VALUE
};
enum {
	REFUSES,
	IS_SILENT,
	PRETENDS
};

struct board {
	struct device dev;
	int64_t coils, first_coil, input_count, first_input, inputs;
	int64_t stop_bits, lacks, unknown;
};

static struct board *to_board(struct device *dev)
{
	return (struct board *)dev;
}

static unsigned int word_at(const struct request *req, size_t offset)
{
	return req->data[offset] << 8 | req->data[offset + 1];
}

static bool has(int64_t first, int64_t count, int64_t from, int64_t quantity)
{
	return from >= first && from + quantity <= first + count;
}

static int read_bits(const struct request *req, struct buf *out, int64_t first, int64_t count,
		     uint64_t bits)
{
	unsigned int from = word_at(req, 0), quantity = word_at(req, 2);

	if (!quantity || quantity > READ_MAX)
		return ILLEGAL_VALUE;
	if (!has(first, count, from, quantity))
		return ILLEGAL_ADDRESS;
	put_byte(out, (quantity + 7) / 8);
	put_le(out, bits >> (from - first) & ~0ULL >> (64 - quantity), (quantity + 7) / 8);
	return 0;
}

static int write_bits(struct board *board, unsigned int from, unsigned int quantity, uint64_t bits)
{
	int64_t shift = from - board->first_coil;

	if (!has(board->first_coil, board->coils, from, quantity))
		return ILLEGAL_ADDRESS;
	outputs_set(&board->dev, bits << shift, ~0ULL >> (64 - quantity) << shift, "command");
	return 0;
}

static int write_coil(struct board *board, const struct request *req)
{
	unsigned int value = word_at(req, 2);

	if (value && value != 0xff00)
		return ILLEGAL_VALUE;
	return write_bits(board, word_at(req, 0), 1, !!value);
}

static int write_coils(struct board *board, const struct request *req)
{
	unsigned int quantity = word_at(req, 2), bytes = req->data[4];

	if (!quantity || quantity > WRITE_MAX || bytes != (quantity + 7) / 8)
		return ILLEGAL_VALUE;
	return write_bits(board, word_at(req, 0), quantity,
			  get_le(req->data + 5, bytes < 8 ? bytes : 8));
}

static bool is_write(unsigned int function)
{
	return function == WRITE_COIL || function == WRITE_COILS;
}

static int run(struct board *board, const struct request *req, struct buf *out)
{
	/* In the order of lacks's choices. */
	static const unsigned int lacking[] = { 0x100, READ_INPUTS, WRITE_COIL, WRITE_COILS };

	if (is_write(req->code))
		put_bytes(out, req->data, 4);
	if (req->code == lacking[board->lacks])
		return board->unknown == PRETENDS && is_write(req->code) ? 0 : ILLEGAL_FUNCTION;

	switch (req->code) {
	case READ_COILS:
		return read_bits(req, out, board->first_coil, board->coils, board->dev.outputs);
	case READ_INPUTS:
		return read_bits(req, out, board->first_input, board->input_count, board->inputs);
	case WRITE_COIL:
		return write_coil(board, req);
	case WRITE_COILS:
		return write_coils(board, req);
	default:
		return ILLEGAL_FUNCTION;
	}
}

static void refuse(UNUSED struct device *dev, const struct request *req, struct reply *reply,
		   unsigned int error)
{
	reply->body.len = 0;
	put_byte(&reply->body, req->code | 0x80);
	put_byte(&reply->body, error);
}

static void execute(struct device *dev, const struct request *req, struct reply *reply)
{
	struct board *board = to_board(dev);
	int error;

	put_byte(&reply->body, req->code);
	error = run(board, req, &reply->body);
	if (error)
		refuse(dev, req, reply, error);
	if (req->address == BROADCAST || (error == ILLEGAL_FUNCTION && board->unknown == IS_SILENT))
		reply->body.len = 0;
}

static bool addressed(struct device *dev, const struct request *req)
{
	return req->address == dev->address || (req->address == BROADCAST && is_write(req->code));
}

static unsigned int crc(const struct buf *frame)
{
	return crc_reflected(0xa001, 0xffff, frame->data, frame->len);
}

static void encode(UNUSED const struct request *req, const struct reply *reply, struct buf *wire)
{
	put_byte(wire, reply->address);
	put_bytes(wire, reply->body.data, reply->body.len);
	put_le(wire, crc(wire), 2);
}

/* On a wire, silence ends a frame. Here the function does, or for others a CRC that fits. */
static bool is_whole(const struct buf *frame)
{
	if (frame->len < 4)
		return false;
	switch (frame->data[1]) {
	case READ_COILS:
	case READ_INPUTS:
	case WRITE_COIL:
		return frame->len == 8;
	case WRITE_COILS:
		return frame->len > 6 && frame->len == 9U + frame->data[6];
	default:
		return !crc(frame) || frame->len == 256;
	}
}

static void receive(uint8_t byte)
{
	static struct buf frame;

	link_expire(&frame, FRAME_GAP_MS);
	put_byte(&frame, byte);
	if (!is_whole(&frame))
		return;

	if (crc(&frame))
		log_ignored("damaged", &frame);
	else
		exchange(&(struct request){
			.code = frame.data[1],
			.address = frame.data[0],
			.frame = &frame,
			.data = frame.data + 2,
			.len = frame.len - 4,
		});
	frame.len = 0;
}

static void shape_changed(struct device *dev, UNUSED int channel, UNUSED int64_t old)
{
	dev->output_count = (int)to_board(dev)->coils;
	dev->stop_bits = (int)to_board(dev)->stop_bits;
}

static void start(struct device *dev)
{
	shape_changed(dev, 0, 0);
}

static void restart(struct device *dev)
{
	outputs_set(dev, 0, ~0ULL, "restart");
}

#define AT(field) offsetof(struct board, field)

static const struct setting settings[] = {
	{ "address", AT(dev.address), NUMBER, "1", "address on the cable", RANGE(1, 247) },
	{ "baud", AT(dev.baud), NUMBER, "9600", "line speed", RANGE(1200, 115200) },
	{ "parity", AT(dev.parity), CHOICE, "none", "parity",
	  .choices = "none|mark|space|even|odd" },
	{ "stop-bits", AT(stop_bits), NUMBER, "1", "stop bits", RANGE(1, 2),
	  .changed = shape_changed },
	{ "coils", AT(coils), NUMBER, "8", "how many outputs it has", RANGE(1, 64),
	  .changed = shape_changed },
	{ "first-coil", AT(first_coil), NUMBER, "0", "the first one's address", RANGE(0, 65535) },
	OUTPUT_SETTINGS(0),
	{ "input-count", AT(input_count), NUMBER, "8", "how many inputs it has", RANGE(0, 64) },
	{ "first-input", AT(first_input), NUMBER, "0", "the first one's address", RANGE(0, 65535) },
	{ "inputs", AT(inputs), HEX, "0", .help = "the inputs; bit 0 is input 1" },
	{ "lacks", AT(lacks), CHOICE, "none", "a function that it does not have",
	  .choices = "none|02|05|0F" },
	{ "unknown", AT(unknown), CHOICE, "refuse", "what it does with such a function",
	  .choices = "refuse|silent|pretend" },
	{ 0 }
};

static const struct device_type modbus_rtu = {
	.name = "modbus-rtu",
	.summary = "Modbus RTU relay board, coils and discrete inputs, RS-485",
	.notes = "cmd= is the function: 01, 02, 05 or 0F.\n",
	.size = sizeof(struct board),
	.max_address = 247,
	.settings = settings,
	.start = start,
	.restart = restart,
	.receive = receive,
	.addressed = addressed,
	.execute = execute,
	.refuse = refuse,
	.encode = encode,
};
DEVICE_TYPE(modbus_rtu)
