// SPDX-License-Identifier: GPL-2.0-only
/*
 * POSua MPOS-POWER8: up to eight modules of eight relays, with two protocols.
 *
 *	MposPWR	E2 | size | request or result | data | CRC of size to data
 *	KE	A4 | request | data | CRC of all; replies, and request 05, have no CRC
 */
#include <string.h>

#include "sim.h"

#define MPOS_START 0xe2
#define KE_START 0xa4
#define KE_IDENTIFY 0x05
#define KE_SET 0x0d
#define KE_GET 0x0e
#define KE_ALL 0xff

#define UNSUPPORTED 150
#define BAD_PARAMETER 152
#define NO_REPLY (-1)

#define KEYS 8
#define CODE_LEN 8
#define CODE_GAP_MS 5000
#define PARAMS_LEN (2 + CODE_LEN)

enum {
	BLOCKED_SILENT,
	BLOCKED_OK,
	BLOCKED_REFUSE
};

struct unit {
	struct device dev;
	int64_t modules, leds, local, local_ms, blocked, saved, save_ms, queued;
	int64_t beep, local_control, soft, memory, soft_ms;
	int64_t blocked_reply, params_on_reset, soft_singles, strict_masks;
	char code[CODE_LEN + 1], typed[CODE_LEN + 1];
	int64_t typed_at, next_baud, next_parity;
	uint64_t wanted; /* the state that each queued channel will take */
	struct buf next_params;
	struct timer soft_timer, save_timer, local_timer;
};

static const int speeds[] = { 300, 600, 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200 };
static const struct device_type power8_ke;

static struct unit *to_unit(struct device *dev)
{
	return (struct unit *)dev;
}

static uint64_t all_channels(const struct unit *unit)
{
	return ~0ULL >> (64 - unit->dev.output_count);
}

static uint8_t crc8(const uint8_t *data, size_t len)
{
	return crc_reflected(0x8c, 0xff, data, len);
}

static void save(void *arg)
{
	struct unit *unit = arg;

	unit->saved = unit->dev.outputs;
	log_line(&unit->dev, "event saved");
}

static void switched(struct device *dev)
{
	struct unit *unit = to_unit(dev);

	if (unit->memory)
		timer_after(&unit->save_timer, unit->save_ms, save, unit);
}

static void soft_step(void *arg)
{
	struct unit *unit = arg;
	uint64_t queued = unit->queued, lowest = queued & -queued;

	unit->queued = (int64_t)(queued & ~lowest);
	outputs_set(&unit->dev, unit->wanted, lowest, "command");
	if (unit->queued)
		timer_after(&unit->soft_timer, unit->soft_ms, soft_step, unit);
}

static int drive(struct unit *unit, uint64_t value, uint64_t mask, bool group)
{
	static const int blocked_results[] = { NO_REPLY, 0, UNSUPPORTED };

	if (unit->blocked)
		return blocked_results[unit->blocked_reply];
	unit->queued &= (int64_t)~mask;
	if (!unit->soft || (!group && !unit->soft_singles)) {
		outputs_set(&unit->dev, value, mask, "command");
		return 0;
	}
	unit->wanted = (unit->wanted & ~mask) | (value & mask);
	unit->queued |= (int64_t)(mask & (value ^ unit->dev.outputs));
	if (unit->queued && !unit->soft_timer.due)
		timer_after(&unit->soft_timer, unit->soft_ms, soft_step, unit);
	return 0;
}

static void set_local(struct unit *unit, bool local);

static void local_expired(void *arg)
{
	set_local(arg, false);
}

static void set_local(struct unit *unit, bool local)
{
	local = local && unit->local_control;
	if (local != unit->local)
		log_line(&unit->dev, "event local %s", local ? "on" : "off");
	unit->local = local;
	unit->typed[0] = '\0';
	timer_stop(&unit->local_timer);
	/* With no access code, local mode is permanent. */
	if (local && unit->code[0])
		timer_after(&unit->local_timer, unit->local_ms, local_expired, unit);
}

static void apply_params(struct unit *unit)
{
	const uint8_t *params = unit->next_params.data;

	if (!unit->next_params.len)
		return;
	unit->next_params.len = 0;
	unit->beep = params[0] & 1;
	unit->local_control = params[0] >> 1 & 1;
	unit->soft = params[0] >> 2 & 1;
	unit->memory = params[0] >> 3 & 1;
	unit->soft_ms = params[1];
	for (int i = 0; i < CODE_LEN; i++)
		unit->code[i] = params[2 + i] ? '0' + params[2 + i] : '\0';
	set_local(unit, unit->local);
}

static void halt(struct unit *unit)
{
	timer_stop(&unit->soft_timer);
	timer_stop(&unit->save_timer);
	unit->queued = 0;
}

static void restart(struct device *dev)
{
	struct unit *unit = to_unit(dev);

	apply_params(unit);
	if (unit->next_baud) {
		dev->baud = unit->next_baud;
		dev->parity = unit->next_parity;
		unit->next_baud = 0;
	}
	outputs_set(dev, 0, ~0ULL, "restart");
	if (unit->memory)
		outputs_set(dev, unit->saved, ~0ULL, "memory");
	halt(unit);
	unit->blocked = false;
	unit->leds = 0;
	set_local(unit, !unit->code[0]);
}

static int switch_group(struct unit *unit, const struct request *req)
{
	size_t count = unit->dev.output_count;
	uint64_t bits = 0, covered = 0;

	if (req->len < 2 || req->data[0] >= count)
		return BAD_PARAMETER;
	for (size_t i = 0; i < 8 * (req->len - 1); i++) {
		bool set = req->data[1 + i / 8] & BIT(i % 8);
		size_t channel = req->data[0] + i;

		if (channel < count) {
			covered |= BIT(channel);
			bits |= set ? BIT(channel) : 0;
		} else if (set || unit->strict_masks) {
			return BAD_PARAMETER;
		}
	}
	return drive(unit, req->code == 0x43 ? 0 : bits, req->code == 0x46 ? covered : bits, true);
}

static void get_params(const struct unit *unit, struct buf *out)
{
	size_t len = strlen(unit->code);

	if (unit->next_params.len) {
		put_bytes(out, unit->next_params.data, PARAMS_LEN);
		return;
	}
	put_byte(out, unit->beep | unit->local_control << 1 | unit->soft << 2 | unit->memory << 3);
	put_byte(out, unit->soft_ms);
	for (size_t i = 0; i < CODE_LEN; i++)
		put_byte(out, i < len ? unit->code[i] - '0' : 0);
}

static int set_params(struct unit *unit, const struct request *req)
{
	if (req->len != PARAMS_LEN || req->data[0] > 0x0f)
		return BAD_PARAMETER;
	for (int i = 2; i < PARAMS_LEN; i++)
		if (req->data[i] > KEYS || (i > 2 && req->data[i] && !req->data[i - 1]))
			return BAD_PARAMETER;
	unit->next_params.len = 0;
	put_bytes(&unit->next_params, req->data, PARAMS_LEN);
	if (!unit->params_on_reset)
		apply_params(unit);
	return 0;
}

static int run_mpos(struct unit *unit, const struct request *req, struct reply *reply)
{
	const uint8_t *data = req->data;
	struct buf *out = &reply->body;

	switch (req->code) {
	case 0x04:
		log_line(&unit->dev, "event blocked");
		unit->blocked = true;
		halt(unit);
		return 0;
	case 0x05:
		reply->then = device_restart;
		return 0;
	case 0x1a:
		put_byte(out, index_of(unit->next_baud ? unit->next_baud : unit->dev.baud, speeds,
				       ARRAY_SIZE(speeds)));
		put_byte(out, unit->next_baud ? unit->next_parity : unit->dev.parity);
		return req->len ? BAD_PARAMETER : 0;
	case 0x1b:
		if (req->len != 2 || data[0] >= ARRAY_SIZE(speeds) || data[1] > PARITY_ODD)
			return BAD_PARAMETER;
		unit->next_baud = speeds[data[0]];
		unit->next_parity = data[1];
		return 0;
	case 0x40:
		get_params(unit, out);
		return req->len ? BAD_PARAMETER : 0;
	case 0x41:
		return set_params(unit, req);
	case 0x42:
	case 0x43:
	case 0x46:
		return switch_group(unit, req);
	case 0x44:
	case 0x45:
		if (req->len != 1 || data[0] >= unit->dev.output_count)
			return BAD_PARAMETER;
		return drive(unit, req->code == 0x44 ? ~0ULL : 0, BIT(data[0]), false);
	case 0x47:
		put_le(out, unit->dev.outputs, unit->modules);
		return req->len ? BAD_PARAMETER : 0;
	case 0x48:
		put_byte(out, unit->local);
		put_byte(out, unit->leds);
		return 0;
	case 0x49:
		if (req->len != 2 || data[0] > 1 || data[1] > 0x7f)
			return BAD_PARAMETER;
		set_local(unit, data[0]);
		unit->leds = data[1];
		return 0;
	default:
		return UNSUPPORTED;
	}
}

/* KE has no error reply: what it cannot do, it does not answer. */
static bool run_ke(struct unit *unit, const struct request *req, struct buf *out)
{
	const uint8_t *data = req->data;
	bool all;

	put_byte(out, KE_START);
	if (req->code == KE_IDENTIFY) {
		put_byte(out, 0x0f);
		return true;
	}
	all = req->code == KE_SET && data[0] == KE_ALL;
	if (!all && data[0] >= unit->dev.output_count)
		return false;
	if (req->code == KE_GET) {
		put_le(out, !!(unit->dev.outputs & BIT(data[0])), 2);
		return true;
	}
	put_byte(out, 0);
	return data[1] <= 1 &&
	       !drive(unit, data[1] ? ~0ULL : 0, all ? all_channels(unit) : BIT(data[0]), all);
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
		result = run_ke(to_unit(dev), req, &reply->body) ? 0 : NO_REPLY;
	} else {
		put_byte(&reply->body, 0);
		result = run_mpos(to_unit(dev), req, reply);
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

	if (frame.len && link_gap_over(five_characters_ms > 5 ? five_characters_ms : 5)) {
		log_ignored("incomplete", &frame);
		frame.len = 0;
	}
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

static void toggle(struct unit *unit, int64_t output)
{
	unit->queued &= (int64_t)~BIT(output - 1);
	outputs_set(&unit->dev, ~unit->dev.outputs, BIT(output - 1), "keypad");
}

static void type_digit(struct unit *unit, int digit)
{
	size_t len = now() - unit->typed_at > CODE_GAP_MS * NS_PER_MS ? 0 : strlen(unit->typed);

	unit->typed_at = now();
	unit->typed[len++] = (char)('0' + digit);
	unit->typed[len] = '\0';
	if (len >= strlen(unit->code))
		set_local(unit, !unit->code[0] || !strcmp(unit->typed, unit->code));
}

static int do_press(struct device *dev, char **args)
{
	struct unit *unit = to_unit(dev);
	int64_t key;

	for (char **arg = args; *arg; arg++)
		if (parse_number(*arg, 1, dev->output_count, &key))
			return -1;
	for (; *args && !unit->blocked; args++) {
		parse_number(*args, 1, dev->output_count, &key);
		if (unit->local) {
			toggle(unit, key);
			set_local(unit, true);
		} else {
			type_digit(unit, (int)(key - 1) % KEYS + 1);
		}
	}
	return 0;
}

static int do_toggle(struct device *dev, char **args)
{
	int64_t output;

	if (parse_number(args[0], 1, dev->output_count, &output))
		return -1;
	if (to_unit(dev)->blocked)
		return fail("the unit is blocked, and so is its keypad");
	toggle(to_unit(dev), output);
	return 0;
}

static const struct command commands[] = {
	{ "press", "KEY...", "keys, from 1: the access code, or in local mode outputs", 1, 64,
	  do_press, false },
	{ "toggle", "OUTPUT", "switch at the keypad without the access code", 1, 1, do_toggle,
	  false },
	{ 0 }
};

static void modules_changed(struct device *dev, UNUSED int channel, UNUSED int64_t old)
{
	struct unit *unit = to_unit(dev);
	uint64_t present = ~0ULL >> (64 - 8 * unit->modules);

	outputs_set(dev, 0, ~present, "control");
	dev->outputs &= (int64_t)present;
	dev->output_count = 8 * (int)unit->modules;
}

static void local_changed(struct device *dev, UNUSED int channel, int64_t old)
{
	struct unit *unit = to_unit(dev);
	bool local = unit->local;

	unit->local = old;
	set_local(unit, local);
}

static void access_changed(struct device *dev, UNUSED int channel, UNUSED int64_t old)
{
	set_local(to_unit(dev), !to_unit(dev)->code[0]);
}

static void init(struct device *dev)
{
	dev->baud = sim_type == &power8_ke ? 4800 : 9600;
	dev->output_count = 8;
}

static void start(struct device *dev)
{
	struct unit *unit = to_unit(dev);

	modules_changed(dev, 0, 0);
	if (unit->memory && !unit->saved)
		unit->saved = dev->outputs;
}

#define AT(field) offsetof(struct unit, field)

static const struct setting settings[] = {
	{ "modules", AT(modules), NUMBER, "1", "modules of eight outputs", RANGE(1, 8),
	  .changed = modules_changed },
	OUTPUT_SETTINGS(0),
	{ "baud", AT(dev.baud), NUMBER, NULL, "line speed [9600; 4800 for power8-ke]",
	  RANGE(300, 115200) },
	{ "parity", AT(dev.parity), CHOICE, "none", "parity",
	  .choices = "none|mark|space|even|odd" },
	{ "leds", AT(leds), HEX, "0", "the master module's LEDs", .max = 0x7f },
	{ "beep", AT(beep), CHOICE, "yes", "keys beep", YES_NO },
	{ "local-control", AT(local_control), CHOICE, "yes", "local mode is allowed", YES_NO,
	  .changed = access_changed },
	{ "code", AT(code), TEXT, "1234", "access code, of keys 1 to 8", RANGE(0, CODE_LEN),
	  .changed = access_changed },
	{ "local", AT(local), CHOICE, "no", "in local mode", YES_NO, .changed = local_changed },
	{ "local-ms", AT(local_ms), NUMBER, "20000", "idle time that ends local mode",
	  RANGE(0, 600000) },
	{ "soft", AT(soft), CHOICE, "no", "soft switching", YES_NO },
	{ "soft-ms", AT(soft_ms), NUMBER, "100", "its interval", RANGE(0, 255) },
	{ "queued", AT(queued), COUNTER, .help = "mask of the outputs that wait for their turn" },
	{ "memory", AT(memory), CHOICE, "no", "state memory", YES_NO },
	{ "save-ms", AT(save_ms), NUMBER, "15000", "from a change to its saving",
	  RANGE(0, 600000) },
	{ "saved", AT(saved), HEX, "0", "the state in memory", .max = 0 },
	{ "blocked", AT(blocked), CHOICE, "no", "blocked by 04h", YES_NO },
	{ "blocked-reply", AT(blocked_reply), CHOICE, "silent", "answer to a switch while blocked",
	  .choices = "silent|ok|refuse" },
	{ "params-apply", AT(params_on_reset), CHOICE, "now", "when 41h takes effect",
	  .choices = "now|reset" },
	{ "soft-singles", AT(soft_singles), CHOICE, "yes", "single switches are soft too", YES_NO },
	{ "strict-masks", AT(strict_masks), CHOICE, "no",
	  "refuse even 0 bits past the last channel", YES_NO },
	{ 0 }
};

#define POWER8_COMMON                                                                          \
	.size = sizeof(struct unit), .settings = settings, .commands = commands, .init = init, \
	.start = start, .restart = restart, .switched = switched, .receive = receive,          \
	.execute = execute, .encode = encode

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
