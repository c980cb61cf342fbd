/* SPDX-License-Identifier: GPL-2.0-only */
/* A Shtrih-M scale that speaks POS2. */
#ifndef FIELDSIM_POS2_H
#define FIELDSIM_POS2_H

#include "cable/cable.h"

#define MAX_CHANNELS 8
#define MAX_POINTS 15

enum pos2_error {
	BAD_TARE_VALUE = 17,
	UNKNOWN_COMMAND = 120,
	BAD_LENGTH = 121,
	BAD_PASSWORD = 122,
	WRONG_MODE = 123,
	BAD_PARAMETER = 124,
	CANNOT_ZERO = 150,
	CANNOT_TARE = 151,
	NOT_FIXED = 152,
	LOCKED_OUT = 170,
	CALIBRATION_LOCKED = 180,
	CANNOT_CHANGE_TYPE = 182,
	CHANNEL_UNUSABLE = 184,
	BAD_CHANNEL = 185,
	NO_ADC = 186,
};

enum {
	ALL_COMMANDS,
	MINIMAL,
	MINIMAL_NAMED
};
enum {
	UNKNOWN_REFUSED,
	UNKNOWN_SILENT,
	UNKNOWN_ACK,
	UNKNOWN_NAK,
	UNKNOWN_REPEATS
};
enum {
	E8_24,
	E8_25,
	E8_SILENT,
	E8_ACK_ONLY
};
enum {
	E9_28,
	E9_27,
	E9_SHIFTED
};
enum {
	SWITCH_OPEN,
	SWITCH_LOCKED,
	SWITCH_AUTO
};
enum {
	POINT_READY,
	POINT_MOVING,
	POINT_SETTLED,
	CALIBRATION_DONE,
	CALIBRATION_FAILED
};
enum {
	FINE,
	ZERO_ERROR,
	OVERLOAD,
	MEASUREMENT_ERROR,
	UNDERLOAD,
	ADC_SILENT
};

/* Weights are in the scale's own unit, 10^exponent kg. */
struct channel {
	int64_t load, fine, ramp, zero, tare, moving, condition, status_bits, enabled;
	int64_t flags, point, exponent, max, min, max_tare, ranges[3], steps[4];
	int64_t point_count, calibrations;
	int64_t settles_at;
	uint16_t points[MAX_POINTS];
};

struct scale {
	struct device dev;
	struct channel channels[MAX_CHANNELS];
	int64_t selected, timeout_ms, settle_ms, auto_zero, zero_range, flag_bits;
	int64_t drawer, drawer_openings, keypad_locked, last_key, goods, quantity, price;
	int64_t check_password, attempts, wrong_passwords;
	int64_t calibrating, cal_switch, cal_ms, cal_fails, cal_point, cal_state;
	int64_t device_type, commands, unknown, e8, e9, printed_codes, forgets_channel;
	int64_t ack, stray_naks, ack_ms, reply_ms, resend_on_nak, keeps_reply;
	char password[8], name[129];
	int64_t next_baud;
	struct timer cal_timer;
	struct buf last_reply;
	unsigned int last_code;
	bool unacknowledged;
};

/* One command under way. data follows the password. */
struct call {
	struct scale *scale;
	struct channel *channel;
	const uint8_t *data;
	struct buf *out;
	struct reply *reply;
};

static inline struct scale *to_scale(struct device *dev)
{
	return (struct scale *)dev;
}

static inline bool is_moving(const struct channel *channel)
{
	return channel->moving || (channel->settles_at && now() < channel->settles_at);
}

/* commands.c */
bool pos2_knows(const struct scale *scale, unsigned int code);
/* Appends the reply's fields and returns 0, or returns an error code. */
int pos2_run(struct scale *scale, const struct request *req, struct reply *reply);

/* calibration.c: commands 70h to 74h, E8h and E9h */
int pos2_set_point(struct call *c);
int pos2_get_point(struct call *c);
int pos2_start_point(struct call *c);
int pos2_get_progress(struct call *c);
int pos2_abort_calibration(struct call *c);
int pos2_get_characteristics(struct call *c);
int pos2_set_characteristics(struct call *c);
void pos2_reset_calibration(struct scale *scale);

/* state.c */
extern const struct setting pos2_settings[];
void pos2_init(struct device *dev);
void pos2_restart(struct device *dev);

#endif
