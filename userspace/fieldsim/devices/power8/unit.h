/* SPDX-License-Identifier: GPL-2.0-only */
/* A POSua MPOS-POWER8: up to eight modules of eight relays, each with a keypad. */
#ifndef FIELDSIM_UNIT_H
#define FIELDSIM_UNIT_H

#include "cable/cable.h"

#define KE_START 0xa4
#define KE_IDENTIFY 0x05
#define KE_SET 0x0d
#define KE_GET 0x0e

#define UNSUPPORTED 150
#define BAD_PARAMETER 152
#define NO_REPLY (-1)

#define KEYS 8
#define CODE_LEN 8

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

static inline struct unit *to_unit(struct device *dev)
{
	return (struct unit *)dev;
}

/* commands.c. Each appends the reply's fields and returns 0, an error code or NO_REPLY. */
int power8_run_mpos(struct unit *unit, const struct request *req, struct reply *reply);
int power8_run_ke(struct unit *unit, const struct request *req, struct buf *out);

/* relays.c */
int power8_drive(struct unit *unit, uint64_t value, uint64_t mask, bool group);
void power8_switched(struct device *dev);
void power8_halt(struct unit *unit);

/* keypad.c */
extern const struct command power8_commands[];
void power8_set_local(struct unit *unit, bool local);

/* state.c */
extern const struct setting power8_settings[];
void power8_start(struct device *dev);
void power8_restart(struct device *dev);
void power8_apply_params(struct unit *unit);

#endif
