// SPDX-License-Identifier: GPL-2.0-only
/*
 * Shtrih-M Power_Interrupter: four relays on a shared RS-485 cable.
 *
 *	02 | sequence | address | length | code | parameters | XOR of all but the 02
 */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "sim.h"

#define STX 0x02
#define HEADER 4
#define RELAYS 4
#define BLOCK 64
#define APP_BLOCKS 96
#define LAGGING_PAGE 2 /* blocks */

#define BAD_PARAMETER 0x33
#define UNSUPPORTED 0x37
#define BAD_LENGTH 0x7e
#define NO_REPLY (-1)

enum {
	REASON_NONE,
	REASON_CHECKSUM,
	REASON_COMMAND,
	REASON_JUMPER
};
enum {
	ZERO_SEARCH,
	ZERO_ALL,
	ZERO_ALL_OWN
};
enum {
	BLOCK_NUMBER,
	BLOCK_SHORT,
	BLOCK_LAGGING
};

struct board;

struct relay {
	struct board *board;
	struct timer pulse;
	bool after; /* the state when the pulse ends */
};

struct board {
	struct device dev;
	int64_t id, firmware, next_firmware, timeout_ms, loader, reason, pulses, blinks;
	int64_t address_zero, long_set_reply, pulse_inverts, drops_out, ragged, block_reply;
	int64_t dump_base, bad_image, speed_on_reset, loader_keeps, replays;
	char name[65];
	int64_t next_baud;
	struct relay relays[RELAYS];
	int last_sequence;
	struct reply last_reply;
	uint64_t muted; /* boards with a 0 at one of these bits keep quiet */
	bool numbered;
	bool app_broken;
	unsigned int last_block;
	uint8_t program[8192], ram[1024], eeprom[512];
};

static const int speeds[] = { 2400, 4800, 9600, 19200, 38400, 57600, 115200, 230400 };

static struct board *to_board(struct device *dev)
{
	return (struct board *)dev;
}

static void drop_relays(struct board *board, const char *cause)
{
	for (int i = 0; i < RELAYS; i++)
		timer_stop(&board->relays[i].pulse);
	outputs_set(&board->dev, 0, 0xf, cause);
}

static void apply_speed(struct device *dev)
{
	struct board *board = to_board(dev);

	if (board->next_baud)
		dev->baud = board->next_baud;
	board->next_baud = 0;
}

static void restart(struct device *dev)
{
	struct board *board = to_board(dev);

	drop_relays(board, "restart");
	apply_speed(dev);
	board->last_sequence = -1;
	board->muted = 0;
	board->numbered = false;
	board->last_block = 0;
	board->loader = board->app_broken;
	board->reason = board->app_broken ? REASON_CHECKSUM : REASON_NONE;
}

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
		reply->then = apply_speed;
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

static int enter_loader(struct board *board, UNUSED const uint8_t *data, UNUSED struct reply *reply)
{
	log_line(&board->dev, "event loader");
	if (!board->loader_keeps)
		drop_relays(board, "loader");
	board->loader = true;
	board->reason = REASON_COMMAND;
	board->last_block = 0;
	return 0;
}

static int write_block(struct board *board, const uint8_t *data, struct reply *reply)
{
	size_t block = get_le(data + 1, 2);

	if (data[0] || !block || block > APP_BLOCKS || block > board->last_block + 1)
		return BAD_PARAMETER;
	memcpy(board->program + (block - 1) * BLOCK, data + 3, BLOCK);
	board->last_block = block;
	board->app_broken = true;
	log_line(&board->dev, "event block %zu", block);
	if (board->block_reply == BLOCK_LAGGING)
		block -= block % LAGGING_PAGE;
	if (board->block_reply != BLOCK_SHORT)
		put_le(&reply->body, block, 2);
	return 0;
}

static int finish_flash(struct board *board, UNUSED const uint8_t *data, struct reply *reply)
{
	if (board->last_block) {
		board->app_broken = board->bad_image;
		if (board->next_firmware)
			board->firmware = board->next_firmware;
	}
	reply->then = device_restart;
	return 0;
}

static int get_mode(struct board *board, UNUSED const uint8_t *data, struct reply *reply)
{
	put_byte(&reply->body, board->loader);
	put_byte(&reply->body, board->loader ? board->reason : REASON_NONE);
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

static size_t find_memory(struct board *board, uint8_t code, const uint8_t **memory)
{
	switch (code) {
	case 0x30:
		*memory = board->ram;
		return sizeof(board->ram);
	case 0x31:
		*memory = board->program;
		return sizeof(board->program);
	case 0x32:
		*memory = board->eeprom;
		return sizeof(board->eeprom);
	default:
		return 0;
	}
}

static int dump_size(struct board *board, const uint8_t *data, struct reply *reply)
{
	const uint8_t *memory;
	size_t size = find_memory(board, data[0], &memory);

	put_le(&reply->body, size / BLOCK, 2);
	return size ? 0 : BAD_PARAMETER;
}

static int dump_block(struct board *board, const uint8_t *data, struct reply *reply)
{
	uint64_t index = get_le(data + 1, 2) - board->dump_base;
	const uint8_t *memory = NULL;

	if (index >= find_memory(board, data[0], &memory) / BLOCK)
		return BAD_PARAMETER;
	put_bytes(&reply->body, data + 1, 2);
	put_bytes(&reply->body, memory + index * BLOCK, BLOCK);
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
	{ 0x10, 0, APP, enter_loader },
	{ 0x11, 3 + BLOCK, LOADER, write_block },
	{ 0x12, 0, LOADER, finish_flash },
	{ 0x13, 0, APP | LOADER, get_mode },
	{ 0x15, 0, APP, reset },
	{ 0x16, 0, APP, blink },
	{ 0x17, 1, APP, dump_size },
	{ 0x18, 3, APP, dump_block },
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

static bool addressed(struct device *dev, const struct request *req)
{
	const struct operation *op = find_operation(req->code);

	if (!req->address && op && op->flags & SEARCH)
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
	const struct operation *op = find_operation(req->code);
	struct board *board = to_board(dev);
	int error;

	if (board->address_zero != ZERO_ALL_OWN)
		reply->address = req->address;
	put_byte(&reply->body, req->code);
	put_byte(&reply->body, 0);
	if (!op || !(op->flags & (board->loader ? LOADER : APP)))
		error = UNSUPPORTED;
	else if (req->len != op->len)
		error = BAD_LENGTH;
	else
		error = op->run(board, req->data, reply);
	conclude(board, req, reply, error);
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

	if (frame.len && link_gap_over(to_board(devices[0])->timeout_ms)) {
		log_ignored("incomplete", &frame);
		frame.len = 0;
	}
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

static void init(struct device *dev)
{
	struct board *board = to_board(dev);

	dev->output_count = RELAYS;
	board->id = 0x1122334455660001 + dev->index;
	board->last_sequence = -1;
	for (int i = 0; i < RELAYS; i++)
		board->relays[i].board = board;
	/* Every block differs from every other, so that a misplaced one shows. */
	for (size_t i = 0; i < sizeof(board->program); i++)
		board->program[i] = i + i / BLOCK;
	for (size_t i = 0; i < sizeof(board->ram); i++)
		board->ram[i] = 0x30 + i + i / BLOCK;
	for (size_t i = 0; i < sizeof(board->eeprom); i++)
		board->eeprom[i] = 0x32 + i + i / BLOCK;
}

static int do_save(struct device *dev, char **args)
{
	static const char *const names[] = { "data", "program", "eeprom" };
	const uint8_t *memory = NULL;
	size_t size = 0;
	FILE *file;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (!strcmp(args[0], names[i]))
			size = find_memory(to_board(dev), 0x30 + i, &memory);
	if (!size)
		return fail("the memories are program, data and eeprom, not '%s'", args[0]);
	file = fopen(args[1], "w");
	if (!file)
		return fail("%s: %s", args[1], strerror(errno));
	size -= fwrite(memory, 1, size, file);
	return fclose(file) || size ? fail("%s: %s", args[1], strerror(errno)) : 0;
}

static const struct command commands[] = {
	{ "save", "MEMORY FILE", "write program, data or eeprom to a file", 2, 2, do_save, false },
	{ 0 }
};

static void mode_changed(struct device *dev, UNUSED int channel, UNUSED int64_t old)
{
	struct board *board = to_board(dev);

	board->reason = board->loader ? REASON_JUMPER : REASON_NONE;
	board->last_block = 0;
	if (board->loader)
		drop_relays(board, "loader");
	else
		board->app_broken = false;
}

#define AT(field) offsetof(struct board, field)

static const struct setting settings[] = {
	{ "address", AT(dev.address), NUMBER, "64", "address on the cable", RANGE(0, 255) },
	{ "baud", AT(dev.baud), NUMBER, "19200", "line speed", RANGE(2400, 230400) },
	OUTPUT_SETTINGS(0xf),
	{ "id", AT(id), HEX, .help = "serial number, sent low byte first [unique]" },
	{ "name", AT(name), TEXT, "Power_Interrupter", "name; \\xHH gives any byte", RANGE(0, 64) },
	{ "firmware", AT(firmware), HEX, "0x102", "version and subversion", .max = 0xffff },
	{ "next-firmware", AT(next_firmware), HEX, "0", "version after flashing; 0 keeps it",
	  .max = 0xffff },
	{ "timeout-ms", AT(timeout_ms), NUMBER, "200", "byte timeout", RANGE(0, UINT32_MAX) },
	{ "mode", AT(loader), CHOICE, "normal", "what is running", .choices = "normal|loader",
	  .changed = mode_changed },
	{ "reason", AT(reason), NUMBER, "0", "why the loader runs, as 13h gives it", RANGE(0, 3) },
	{ "bad-image", AT(bad_image), CHOICE, "no", "new firmware fails its checksum", YES_NO },
	{ "address-zero", AT(address_zero), CHOICE, "search",
	  "what is obeyed at 0; all-own replies as itself", .choices = "search|all|all-own" },
	{ "set-reply", AT(long_set_reply), CHOICE, "3", "length of the 77h reply",
	  .choices = "3|4" },
	{ "pulse", AT(pulse_inverts), CHOICE, "on", "what 78h does", .choices = "on|invert" },
	{ "replay", AT(replays), CHOICE, "yes", "a repeated number repeats the reply", YES_NO },
	{ "drops-out", AT(drops_out), CHOICE, "yes", "08h takes it out of the search", YES_NO },
	{ "ragged", AT(ragged), CHOICE, "no", "search answers have random outer bits", YES_NO },
	{ "block-reply", AT(block_reply), CHOICE, "number", "form of the 11h reply",
	  .choices = "number|short|lagging" },
	{ "dump-base", AT(dump_base), NUMBER, "1", "number of a dump's first block", RANGE(0, 1) },
	{ "speed-change", AT(speed_on_reset), CHOICE, "now", "when 03h takes effect",
	  .choices = "now|reset" },
	{ "loader-keeps", AT(loader_keeps), CHOICE, "no", "10h leaves the relays alone", YES_NO },
	{ "pulses", AT(pulses), COUNTER, .help = "pulses run" },
	{ "blinks", AT(blinks), COUNTER, .help = "16h commands run" },
	{ 0 }
};

static const struct device_type power_interrupter = {
	.name = "power-interrupter",
	.summary = "Shtrih-M Power_Interrupter, 4 relays, RS-485",
	.size = sizeof(struct board),
	.max_address = 255,
	.settings = settings,
	.commands = commands,
	.init = init,
	.restart = restart,
	.receive = receive,
	.addressed = addressed,
	.replay = replay,
	.execute = execute,
	.refuse = refuse,
	.encode = encode,
};
DEVICE_TYPE(power_interrupter)
