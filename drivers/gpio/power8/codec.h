/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _FIELDIO_POWER8_CODEC_H
#define _FIELDIO_POWER8_CODEC_H

#include <linux/fieldio/codec.h>

enum power8_request {
	POWER8_BLOCK = 0x04,
	POWER8_RESET = 0x05,
	POWER8_GET_PARAMS = 0x40,
	POWER8_SET_PARAMS = 0x41,
	POWER8_GROUP_ON = 0x42,
	POWER8_GROUP_OFF = 0x43,
	POWER8_CHANNEL_ON = 0x44,
	POWER8_CHANNEL_OFF = 0x45,
	POWER8_GROUP_SET = 0x46,
	POWER8_GET_CHANNELS = 0x47,
	POWER8_GET_PANEL = 0x48,
	POWER8_SET_PANEL = 0x49,
};

/* The reply to 40h, which is longer than any other. */
struct power8_params {
	u8 result;
	u8 flags;
	u8 soft_ms;
	u8 access_code[8];
};

#define POWER8_PARAM_KEYPAD	BIT(1)
#define POWER8_PARAM_SOFT	BIT(2)

extern const struct fieldio_codec power8_codec;

#endif /* _FIELDIO_POWER8_CODEC_H */
