// SPDX-License-Identifier: GPL-2.0-only
/* The scale's settings, and its state at power-on. */
#include "pos2.h"

void pos2_init(struct device *dev)
{
	for (int i = 0; i < MAX_CHANNELS; i++) {
		to_scale(dev)->channels[i].points[1] = 5000;
		to_scale(dev)->channels[i].points[2] = 15000;
	}
}

void pos2_restart(struct device *dev)
{
	struct scale *scale = to_scale(dev);

	for (int i = 0; i < MAX_CHANNELS; i++) {
		scale->channels[i].tare = 0;
		scale->channels[i].zero = 0;
	}
	scale->selected = 0;
	scale->calibrating = false;
	scale->keypad_locked = false;
	scale->wrong_passwords = 0;
	scale->last_reply.len = 0;
	scale->unacknowledged = false;
	pos2_reset_calibration(scale);
}

static void load_changed(struct device *dev, int channel, int64_t old)
{
	struct scale *scale = to_scale(dev);

	if (scale->settle_ms && scale->channels[channel].load != old)
		scale->channels[channel].settles_at = now() + scale->settle_ms * NS_PER_MS;
}

static void mode_changed(struct device *dev, UNUSED int channel, UNUSED int64_t old)
{
	pos2_reset_calibration(to_scale(dev));
}

#define AT(field) offsetof(struct scale, field)
#define OF(field) offsetof(struct scale, channels[0].field)
#define EACH .stride = sizeof(struct channel), .count = MAX_CHANNELS
#define WORD RANGE(0, 65535)
#define BYTE RANGE(0, 255)

const struct setting pos2_settings[] = {
	{ "load", OF(load), NUMBER, "0", "what is on the platform", RANGE(INT32_MIN, INT32_MAX),
	  EACH, .changed = load_changed },
	{ "moving", OF(moving), CHOICE, "no", "the load does not settle", YES_NO, EACH },
	{ "settle-ms", AT(settle_ms), NUMBER, "0", "a new load moves this long", RANGE(0, 600000) },
	{ "ramp", OF(ramp), NUMBER, "0", "added to the load at each reading", RANGE(-1000, 1000),
	  EACH },
	{ "fine", OF(fine), NUMBER, "0", "added to the fine weight, in 0.1 g", RANGE(-9999, 9999),
	  EACH },
	{ "tare", OF(tare), NUMBER, "0", "tare", WORD, EACH },
	{ "zero", OF(zero), NUMBER, "0", "the load that reads as zero", RANGE(-65535, 65535),
	  EACH },
	{ "condition", OF(condition), CHOICE, "none", "status bits 5 to 9", EACH,
	  .choices = "none|zero-error|overload|measurement-error|underload|no-adc" },
	{ "status-bits", OF(status_bits), HEX, "0", "also set in the status", WORD, EACH },
	{ "flag-bits", AT(flag_bits), HEX, "0", "also set in the flags byte", BYTE },
	{ "enabled", OF(enabled), CHOICE, "yes", "the channel is on", YES_NO, EACH },
	{ "channels", AT(dev.channels), NUMBER, "1", "weighing channels", RANGE(1, MAX_CHANNELS) },
	{ "selected", AT(selected), NUMBER, "0", "current channel", RANGE(0, MAX_CHANNELS - 1) },
	{ "exponent", OF(exponent), NUMBER, "-3", "the unit's power of ten", RANGE(-128, 127),
	  EACH },
	{ "max", OF(max), NUMBER, "15000", "capacity; more is an overload", WORD, EACH },
	{ "min", OF(min), NUMBER, "40", "minimum load", WORD, EACH },
	{ "max-tare", OF(max_tare), NUMBER, "6000", "greatest tare", WORD, EACH },
	{ "range1", OF(ranges[0]), NUMBER, "6000", "end of the first range", WORD, EACH },
	{ "range2", OF(ranges[1]), NUMBER, "15000", "end of the second", WORD, EACH },
	{ "range3", OF(ranges[2]), NUMBER, "0", "end of the third", WORD, EACH },
	{ "step1", OF(steps[0]), NUMBER, "2", "first step; loads are not rounded", BYTE, EACH },
	{ "step2", OF(steps[1]), NUMBER, "5", "second step", BYTE, EACH },
	{ "step3", OF(steps[2]), NUMBER, "0", "third step", BYTE, EACH },
	{ "step4", OF(steps[3]), NUMBER, "0", "fourth step", BYTE, EACH },
	{ "flags", OF(flags), HEX, "0", "the flags of E8h", WORD, EACH },
	{ "point", OF(point), NUMBER, "3", "decimal point", RANGE(0, 6), EACH },
	{ "points", OF(point_count), NUMBER, "3", "calibration points: 0, 5000, 15000",
	  RANGE(0, MAX_POINTS), EACH },
	{ "calibrations", OF(calibrations), NUMBER, "0", "calibration counter", BYTE, EACH },
	{ "zero-range", AT(zero_range), NUMBER, "4", "percent of capacity that can be zeroed",
	  RANGE(0, 100) },
	{ "baud", AT(dev.baud), NUMBER, "9600", "line speed", RANGE(2400, 115200) },
	{ "timeout-ms", AT(timeout_ms), NUMBER, "100", "byte timeout", BYTE },
	{ "name", AT(name), TEXT, "\\xC2\\xE5\\xF1\\xFB POS2", "name; \\xHH gives any byte",
	  RANGE(0, 128) },
	{ "password", AT(password), TEXT, "0030", "password", RANGE(4, 4) },
	{ "check-password", AT(check_password), CHOICE, "yes", "as before 2010", YES_NO },
	{ "attempts", AT(attempts), NUMBER, "5", "wrong passwords that lock it until a restart",
	  RANGE(1, 255) },
	{ "wrong-passwords", AT(wrong_passwords), NUMBER, "0", "wrong passwords so far", BYTE },
	{ "mode", AT(calibrating), CHOICE, "normal", "mode", .choices = "normal|calibration",
	  .changed = mode_changed },
	{ "cal-switch", AT(cal_switch), CHOICE, "open", "07h works, gives 180, or is unknown",
	  .choices = "open|locked|auto" },
	{ "cal-ms", AT(cal_ms), NUMBER, "50", "time of each stage of a point", RANGE(1, 600000) },
	{ "cal-fails", AT(cal_fails), CHOICE, "no", "calibration ends with an error", YES_NO },
	{ "cal-point", AT(cal_point), COUNTER, .help = "the point being calibrated" },
	{ "cal-state", AT(cal_state), COUNTER, .help = "its state, as 73h gives it" },
	{ "drawer", AT(drawer), CHOICE, "closed", "cash drawer", .choices = "closed|open" },
	{ "drawer-openings", AT(drawer_openings), COUNTER, .help = "28h commands run" },
	{ "keypad", AT(keypad_locked), CHOICE, "unlocked", "keypad", .choices = "unlocked|locked" },
	{ "last-key", AT(last_key), HEX, "0", "the key pressed last", BYTE },
	{ "goods", AT(goods), CHOICE, "weight", "goods type", .choices = "weight|piece" },
	{ "quantity", AT(quantity), NUMBER, "0", "pieces", RANGE(0, 99) },
	{ "price", AT(price), NUMBER, "0", "price", RANGE(0, 999999) },
	{ "auto-zero", AT(auto_zero), CHOICE, "yes", "empty is status 16h, not 14h", YES_NO },
	{ "ack", AT(ack), CHOICE, "yes", "send ACK before a reply", YES_NO },
	{ "stray-naks", AT(stray_naks), NUMBER, "0", "NAKs before each ACK", RANGE(0, 16) },
	{ "ack-ms", AT(ack_ms), NUMBER, "0", "pause before ACK or NAK", RANGE(0, 600000) },
	{ "reply-ms", AT(reply_ms), NUMBER, "0", "pause after the ACK", RANGE(0, 600000) },
	{ "resend-on-nak", AT(resend_on_nak), CHOICE, "no", "do not wait for ENQ to resend",
	  YES_NO },
	{ "keeps-reply", AT(keeps_reply), CHOICE, "no", "ENQ repeats an unacknowledged reply",
	  YES_NO },
	{ "commands", AT(commands), CHOICE, "all",
	  "minimal is 30h, 31h, 32h and 3Ah; named adds FCh", .choices = "all|minimal|named" },
	{ "unknown", AT(unknown), CHOICE, "refuse", "what it does with a command that it lacks",
	  .choices = "refuse|silent|ack|nak|repeat" },
	{ "device-type", AT(device_type), NUMBER, "1", "as FCh gives it; 0 is a cash register",
	  BYTE },
	{ "e8", AT(e8), CHOICE, "24", "the reply to E8h", .choices = "24|25|silent|ack-only" },
	{ "e9", AT(e9), CHOICE, "28", "length of E9h; shifted reads 28 bytes as 27",
	  .choices = "28|27|shifted" },
	{ "printed-codes", AT(printed_codes), CHOICE, "no", "answer 3Bh as 3Ah and 09h as 08h",
	  YES_NO },
	{ "forgets-channel", AT(forgets_channel), CHOICE, "no", "E9h and EFh select channel 0",
	  YES_NO },
	{ 0 }
};
