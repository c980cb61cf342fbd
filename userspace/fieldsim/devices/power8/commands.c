// SPDX-License-Identifier: GPL-2.0-only
/* What the requests of MposPWR and of KE do. */
#include <string.h>

#include "unit.h"

#define KE_ALL 0xff
#define PARAMS_LEN (2 + CODE_LEN)

static const int speeds[] = { 300, 600, 1200, 2400, 4800, 9600, 19200, 38400, 57600, 115200 };

static uint64_t all_channels(const struct unit *unit)
{
	return ~0ULL >> (64 - unit->dev.output_count);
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
	return power8_drive(unit, req->code == 0x43 ? 0 : bits, req->code == 0x46 ? covered : bits,
			    true);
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
		power8_apply_params(unit);
	return 0;
}

int power8_run_mpos(struct unit *unit, const struct request *req, struct reply *reply)
{
	const uint8_t *data = req->data;
	struct buf *out = &reply->body;

	switch (req->code) {
	case 0x04:
		log_line(&unit->dev, "event blocked");
		unit->blocked = true;
		power8_halt(unit);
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
		return power8_drive(unit, req->code == 0x44 ? ~0ULL : 0, BIT(data[0]), false);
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
		power8_set_local(unit, data[0]);
		unit->leds = data[1];
		return 0;
	default:
		return UNSUPPORTED;
	}
}

/* KE has no error reply: what it cannot do, it does not answer. */
int power8_run_ke(struct unit *unit, const struct request *req, struct buf *out)
{
	const uint8_t *data = req->data;
	bool all;

	put_byte(out, KE_START);
	if (req->code == KE_IDENTIFY) {
		put_byte(out, 0x0f);
		return 0;
	}
	all = req->code == KE_SET && data[0] == KE_ALL;
	if (!all && data[0] >= unit->dev.output_count)
		return NO_REPLY;
	if (req->code == KE_GET) {
		put_le(out, !!(unit->dev.outputs & BIT(data[0])), 2);
		return 0;
	}
	put_byte(out, 0);
	if (data[1] > 1 ||
	    power8_drive(unit, data[1] ? ~0ULL : 0, all ? all_channels(unit) : BIT(data[0]), all))
		return NO_REPLY;
	return 0;
}
