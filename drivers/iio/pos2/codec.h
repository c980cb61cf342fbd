/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _FIELDIO_POS2_CODEC_H
#define _FIELDIO_POS2_CODEC_H

#include <linux/fieldio/codec.h>

enum pos2_command {
	POS2_PRESS_KEY = 0x08,
	POS2_LOCK_KEYPAD = 0x09,
	POS2_GET_MODE = 0x12,
	POS2_OPEN_DRAWER = 0x28,
	POS2_WEIGH = 0x3a,
	POS2_WEIGH_FINE = 0x3b,
	POS2_COUNT_CHANNELS = 0xe5,
	POS2_GET_LIMITS = 0xe8,
	POS2_GET_CHANNEL = 0xea,
	POS2_IDENTIFY = 0xfc,
};

#define POS2_PASSWORD_SIZE	4

extern const struct fieldio_codec pos2_codec;

bool pos2_takes_password(u8 code);

#endif /* _FIELDIO_POS2_CODEC_H */
