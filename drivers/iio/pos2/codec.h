/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _FIELDIO_POS2_CODEC_H
#define _FIELDIO_POS2_CODEC_H

#include <linux/fieldio/codec.h>

#define POS2_PAYLOAD_MAX	255
/* The code and the error, with which every other reply starts too. */
#define POS2_REFUSAL_LEN	2
#define POS2_PASSWORD_SIZE	4

enum pos2_command {
	/* No command: as a request of its own it goes out unframed, and NAK answers it. */
	POS2_ENQ = 0x05,
	POS2_SET_MODE = 0x07,
	POS2_PRESS_KEY = 0x08,
	POS2_LOCK_KEYPAD = 0x09,
	POS2_GET_STATE = 0x11,
	POS2_GET_MODE = 0x12,
	POS2_SET_LINE = 0x14,
	POS2_SET_PASSWORD = 0x16,
	POS2_OPEN_DRAWER = 0x28,
	POS2_ZERO = 0x30,
	POS2_TARE = 0x31,
	POS2_PRESET_TARE = 0x32,
	POS2_WEIGH = 0x3a,
	POS2_WEIGH_FINE = 0x3b,
	POS2_SET_POINT = 0x70,
	POS2_GET_POINT = 0x71,
	POS2_MEASURE_POINT = 0x72,
	POS2_GET_PROGRESS = 0x73,
	POS2_GET_ADC = 0x75,
	POS2_COUNT_CHANNELS = 0xe5,
	POS2_SELECT = 0xe6,
	POS2_ENABLE = 0xe7,
	POS2_GET_LIMITS = 0xe8,
	POS2_SET_LIMITS = 0xe9,
	POS2_GET_SELECTION = 0xea,
	POS2_RESTART_CHANNEL = 0xef,
	POS2_RESET = 0xf0,
	POS2_IDENTIFY = 0xfc,
};

/* Takes no password. In every other request it follows the code. */
#define POS2_OPEN	BIT(0)
/* A second run would not do the same as the first. */
#define POS2_ONCE	BIT(1)
/* Is about whichever weighing channel is selected. */
#define POS2_ON_CHANNEL	BIT(2)
/* Changes that channel, so it can be repeated only on the same one. */
#define POS2_WRITES	BIT(3)
/* May change the selection or a channel's limits. */
#define POS2_UPSETS	BIT(4)

unsigned int pos2_traits(u8 code);

/**
 * struct pos2_port - a port's private data
 * @full: The scale answers FCh and E5h, so the core's syncs keep it in step.
 *	Otherwise they are a bare ENQ, and step.c does that.
 * @cash_register: by its last reply to FCh; it gets no other command
 * @has_weighed: a weight has come, however late, so the password is right
 * @due: at most this many reply frames may still come
 * @unanswered_syncs: framed ones, in a row
 * @blind_tries: of a password that may be wrong, with no answer
 */
struct pos2_port {
	bool full;
	bool cash_register;
	bool has_weighed;
	u8 due;
	u8 unanswered_syncs;
	u8 blind_tries;
};

extern const struct fieldio_codec pos2_codec;

#endif /* _FIELDIO_POS2_CODEC_H */
