// SPDX-License-Identifier: GPL-2.0-only
/*
 * Radiocomm LNA power supply: 16 lines, on a shared RS-485 cable at 8N2.
 *
 *	FE FE | to | from | command | register | value | CRC-16 | FC FC
 *
 * Between the flags, each FE or FC is followed by a 00.
 */
#include "sim.h"

#define START 0xfe
#define STOP 0xfc
#define BROADCAST 0xff
#define FACTORY_BAUD 115200
#define LINES 16
#define ALL_LINES 0xffff
#define TEXT_LEN 48
#define LAST_BUTTON 10
#define FLASH_ALARM 0x10000
#define KEY_ALARM 0x20000
#define ALL_ALARMS 0x3ffff

enum {
	READ = 0x03,
	WRITE = 0x05,
	ERROR = 0x0a
};
enum {
	CANNOT_READ = 2,
	CANNOT_WRITE,
	READ_FAILED,
	WRITE_FAILED,
	BAD_LENGTH
};
enum {
	REPLY_OLD,
	REPLY_NEW,
	REPLY_NONE
};
enum {
	AS_ITSELF,
	AS_BROADCAST,
	NOT_AT_ALL
};
enum {
	WHEN_ALL,
	WHEN_ANY,
	AS_WRITTEN
};

enum {
	REG_STATUS = 0,
	REG_DISPLAY = 1,
	REG_STATUS_AND_DISPLAY = 2,
	REG_BUTTON = 3,
	REG_SPARE = 4,
	REG_ALARMS = 9,
	REG_LINE = 10,
	REG_SPEED = 43,
	REG_ADDRESS = 63,
	REG_ALARM_LOG = 79,
	REG_ALL = 1000,
	REG_DEFAULTS = 65530,
	REG_VERSION = 65531,
	REG_ID = 65532,
	REG_KEY_INVALID = 65533,
	REG_KEY = 65534,
	REG_REBOOT = 65535,
};

struct supply {
	struct device dev;
	int64_t faults, lasting, alarm_log, id, key, valid_key, button;
	int64_t long_alarms, change_reply, broadcast_reply, all_reads, keeps_outputs;
	char display[4 * TEXT_LEN + 1], firmware[4 * TEXT_LEN + 1];
	int64_t next_address, next_baud, factory_address;
	uint8_t spare[REG_ALARMS - REG_SPARE], all_written;
};

/* Register 43 counts these from 1. */
static const int speeds[] = { 9600,   19200,  38400,  57600,  115200,
			      230400, 460800, 500000, 576000, 921600 };

static uint8_t host; /* the sender of the request under way */

static struct supply *to_supply(struct device *dev)
{
	return (struct supply *)dev;
}

static void set_alarms(struct supply *supply, int64_t alarms)
{
	supply->faults = alarms | (supply->key != supply->valid_key ? KEY_ALARM : 0);
	supply->alarm_log |= supply->faults;
}

static void restart(struct device *dev)
{
	struct supply *supply = to_supply(dev);

	if (!supply->keeps_outputs)
		outputs_set(dev, 0, ALL_LINES, "restart");
	set_alarms(supply, supply->faults & supply->lasting);
}

static void put_padded(struct buf *out, const char *text, uint8_t pad)
{
	size_t end = out->len + TEXT_LEN;

	put_text(out, text);
	while (out->len < end)
		put_byte(out, pad);
	out->len = end;
}

static void put_status(const struct supply *supply, struct buf *out)
{
	put_byte(out, (supply->faults ? 0x01 : 0) | (supply->faults & FLASH_ALARM ? 0x40 : 0) |
			      (supply->faults & KEY_ALARM ? 0x80 : 0));
	put_le(out, supply->faults, 2);
	put_le(out, supply->dev.outputs, 2);
}

static bool all_on(const struct supply *supply)
{
	if (supply->all_reads == AS_WRITTEN)
		return supply->all_written;
	return supply->all_reads == WHEN_ANY ? supply->dev.outputs != 0 :
					       supply->dev.outputs == ALL_LINES;
}

static int read_register(const struct supply *supply, unsigned int reg, struct buf *out)
{
	switch (reg) {
	case REG_STATUS:
		put_status(supply, out);
		break;
	case REG_STATUS_AND_DISPLAY:
		put_status(supply, out);
		put_padded(out, supply->display, ' ');
		break;
	case REG_DISPLAY:
		put_padded(out, supply->display, ' ');
		break;
	case REG_BUTTON:
		put_byte(out, supply->button);
		break;
	case REG_SPARE ... REG_ALARMS - 1:
		put_byte(out, supply->spare[reg - REG_SPARE]);
		break;
	case REG_ALARMS:
		put_le(out, supply->faults, supply->long_alarms ? 8 : 4);
		break;
	case REG_LINE ... REG_LINE + LINES - 1:
		put_byte(out, supply->dev.outputs >> (reg - REG_LINE) & 1);
		break;
	case REG_SPEED:
		put_byte(out, 1 + index_of(supply->next_baud, speeds, ARRAY_SIZE(speeds)));
		break;
	case REG_ADDRESS:
		put_byte(out, supply->next_address);
		break;
	case REG_ALARM_LOG:
		put_le(out, supply->alarm_log, 4);
		break;
	case REG_ALL:
		put_byte(out, all_on(supply));
		break;
	case REG_VERSION:
		put_padded(out, supply->firmware, 0);
		break;
	case REG_ID:
		put_le(out, supply->id, 4);
		break;
	case REG_KEY_INVALID:
		put_byte(out, !!(supply->faults & KEY_ALARM));
		break;
	case REG_KEY:
		put_le(out, supply->key, 4);
		break;
	case REG_REBOOT:
		put_byte(out, 0);
		break;
	default:
		return CANNOT_READ;
	}
	return 0;
}

/* 0 if the register cannot be written. */
static size_t write_len(const struct supply *supply, unsigned int reg)
{
	switch (reg) {
	case REG_ALARMS:
		return supply->long_alarms ? 8 : 4;
	case REG_ALARM_LOG:
	case REG_KEY:
		return 4;
	case REG_BUTTON ... REG_ALARMS - 1:
	case REG_LINE ... REG_LINE + LINES - 1:
	case REG_SPEED:
	case REG_ADDRESS:
	case REG_ALL:
	case REG_DEFAULTS:
	case REG_REBOOT:
		return 1;
	default:
		return 0;
	}
}

static void apply_line(struct device *dev)
{
	struct supply *supply = to_supply(dev);

	if (dev->address != supply->next_address)
		log_line(dev, "event address %d", (int)supply->next_address);
	dev->address = supply->next_address;
	dev->baud = supply->next_baud;
}

static void apply_defaults(struct device *dev)
{
	log_line(dev, "event defaults");
	outputs_set(dev, 0, ALL_LINES, "defaults");
	apply_line(dev);
}

static int write_register(struct supply *supply, unsigned int reg, uint32_t value,
			  struct reply *reply)
{
	switch (reg) {
	case REG_BUTTON:
		if (value > LAST_BUTTON)
			return WRITE_FAILED;
		log_line(&supply->dev, "event button %u", value);
		supply->button = value;
		break;
	case REG_SPARE ... REG_ALARMS - 1:
		supply->spare[reg - REG_SPARE] = value;
		break;
	case REG_ALARMS:
		set_alarms(supply, supply->faults & supply->lasting);
		break;
	case REG_LINE ... REG_LINE + LINES - 1:
	case REG_ALL:
		if (value > 1)
			return WRITE_FAILED;
		if (reg == REG_ALL)
			supply->all_written = value;
		outputs_set(&supply->dev, value ? ALL_LINES : 0,
			    reg == REG_ALL ? ALL_LINES : BIT(reg - REG_LINE), "command");
		break;
	case REG_SPEED:
		if (!value || value > ARRAY_SIZE(speeds))
			return WRITE_FAILED;
		supply->next_baud = speeds[value - 1];
		reply->then = apply_line;
		break;
	case REG_ADDRESS:
		if (!value)
			return WRITE_FAILED;
		supply->next_address = value;
		reply->then = apply_line;
		break;
	case REG_ALARM_LOG:
		supply->alarm_log = 0;
		break;
	case REG_DEFAULTS:
		if (value != 1)
			break;
		supply->next_address = supply->factory_address;
		supply->next_baud = FACTORY_BAUD;
		reply->then = apply_defaults;
		break;
	case REG_KEY:
		supply->key = value;
		set_alarms(supply, supply->faults & ~KEY_ALARM);
		break;
	default:
		reply->then = device_restart;
	}
	return 0;
}

static int run_write(struct supply *supply, const struct request *req, struct reply *reply)
{
	unsigned int reg = get_le(req->data, 2);
	size_t len = write_len(supply, reg);
	int error;

	if (!len)
		return CANNOT_WRITE;
	if (req->len != 2 + len)
		return BAD_LENGTH;
	error = write_register(supply, reg, get_le(req->data + 2, len), reply);
	if (error)
		return error;
	if (reg == REG_DEFAULTS || reg == REG_REBOOT)
		put_byte(&reply->body, req->data[2]);
	else
		read_register(supply, reg, &reply->body);

	if (!reply->then || supply->change_reply == REPLY_OLD)
		return 0;
	reply->address = supply->next_address;
	if (supply->change_reply == REPLY_NONE) {
		reply->body.len = 0;
	} else if (supply->next_baud != supply->dev.baud) {
		/* The host is still at the old speed, where the reply is only noise. */
		reply->body = (struct buf){ .len = 3, .data = { 0x80, 0x00, 0xf8 } };
		reply->bare = true;
	}
	return 0;
}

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
		error = req->len == 2 ? read_register(supply, get_le(req->data, 2), &reply->body) :
					READ_FAILED;
	else
		error = req->len < 2 ? BAD_LENGTH : run_write(supply, req, reply);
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

static void init(struct device *dev)
{
	dev->output_count = LINES;
	dev->stop_bits = 2;
	to_supply(dev)->id = 0x12340001 + dev->index;
}

static void faults_changed(struct device *dev, UNUSED int channel, UNUSED int64_t old)
{
	set_alarms(to_supply(dev), to_supply(dev)->faults);
}

static void key_changed(struct device *dev, UNUSED int channel, UNUSED int64_t old)
{
	set_alarms(to_supply(dev), to_supply(dev)->faults & ~KEY_ALARM);
}

#define AT(field) offsetof(struct supply, field)

static const struct setting settings[] = {
	{ "address", AT(dev.address), NUMBER, "1", "address on the cable", RANGE(1, 255) },
	{ "baud", AT(dev.baud), NUMBER, "115200", "line speed", RANGE(1200, 921600) },
	OUTPUT_SETTINGS(ALL_LINES),
	{ "faults", AT(faults), HEX, "0", "current alarms: 16 lines, then flash and key",
	  .max = ALL_ALARMS, .changed = faults_changed },
	{ "lasting", AT(lasting), HEX, "0", "alarms that clearing does not end",
	  .max = ALL_ALARMS },
	{ "alarm-log", AT(alarm_log), HEX, "0", "alarms since it was cleared", .max = ALL_ALARMS },
	{ "id", AT(id), HEX, NULL, "controller ID [unique]", .max = UINT32_MAX },
	{ "firmware", AT(firmware), TEXT, "LNA-PSU 1.0", "version; \\xHH gives any byte",
	  RANGE(0, 4 * TEXT_LEN) },
	{ "display", AT(display), TEXT, "LNA power supply        Ready", "the display's 48 bytes",
	  RANGE(0, 4 * TEXT_LEN) },
	{ "button", AT(button), COUNTER, .help = "the button pressed last" },
	{ "key", AT(key), HEX, "0x12345678", "user key", .max = UINT32_MAX,
	  .changed = key_changed },
	{ "valid-key", AT(valid_key), HEX, "0x12345678", "the key that raises no alarm",
	  .max = UINT32_MAX, .changed = key_changed },
	{ "factory-address", AT(factory_address), NUMBER, "1", "address after a factory reset",
	  RANGE(1, 254) },
	{ "alarm-size", AT(long_alarms), CHOICE, "4", "bytes in register 9", .choices = "4|8" },
	{ "change-reply", AT(change_reply), CHOICE, "old",
	  "reply to address, speed, defaults, reboot", .choices = "old|new|none" },
	{ "broadcast-reply", AT(broadcast_reply), CHOICE, "own", "sender of a reply to FFh",
	  .choices = "own|ff|none" },
	{ "all-reads", AT(all_reads), CHOICE, "all", "when register 1000 reads 1",
	  .choices = "all|any|written" },
	{ "keeps-outputs", AT(keeps_outputs), CHOICE, "no", "outputs survive a restart", YES_NO },
	{ 0 }
};

static const struct device_type lna_psu = {
	.name = "lna-psu",
	.summary = "Radiocomm LNA power supply, 16 lines, RS-485 at 8N2",
	.notes =
		"Every read is cmd=03 and every write cmd=05; match=050A00 is a write of register 10.\n",
	.size = sizeof(struct supply),
	.max_address = 255,
	.settings = settings,
	.init = init,
	.restart = restart,
	.receive = receive,
	.addressed = addressed,
	.execute = execute,
	.refuse = refuse,
	.encode = encode,
};
DEVICE_TYPE(lna_psu)
