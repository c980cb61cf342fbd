/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _FIELDIO_PI_CODEC_H
#define _FIELDIO_PI_CODEC_H

#include <linux/fieldio/codec.h>

enum pi_command {
	PI_IDENTIFY = 0x01,
	PI_SEARCH_START = 0x05,
	PI_SEARCH_BIT = 0x06,
	PI_SEARCH_MUTE = 0x07,
	PI_SET_ADDRESS = 0x08,
	PI_GET_MODE = 0x13,
	PI_SET_RELAYS = 0x77,
	PI_PULSE = 0x78,
	PI_GET_RELAYS = 0x79,
};

#define PI_ID_SIZE	8

/* A port's private data. */
struct pi_cable {
	/* The last sequence number, and the last one sent to each address. */
	u8 last;
	u8 last_to[256];
	/* How often a board has been told to take another address. */
	unsigned int renumberings;
};

extern const struct fieldio_codec pi_codec;

#endif /* _FIELDIO_PI_CODEC_H */
