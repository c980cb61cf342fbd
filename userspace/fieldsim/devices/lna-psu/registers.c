// SPDX-License-Identifier: GPL-2.0-only
/* What reading and writing the supply's registers does. */
#include "supply.h"

#define FACTORY_BAUD 115200
#define LAST_BUTTON 10

enum {
	REPLY_OLD,
	REPLY_NEW,
	REPLY_NONE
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

/* Register 43 counts these from 1. */
static const int speeds[] = { 9600,   19200,  38400,  57600,  115200,
			      230400, 460800, 500000, 576000, 921600 };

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

int lna_read(const struct supply *supply, unsigned int reg, struct buf *out)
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
		lna_set_alarms(supply, supply->faults & supply->lasting);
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
		lna_set_alarms(supply, supply->faults & ~KEY_ALARM);
		break;
	default:
		reply->then = device_restart;
	}
	return 0;
}

int lna_write(struct supply *supply, const struct request *req, struct reply *reply)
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
		lna_read(supply, reg, &reply->body);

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
