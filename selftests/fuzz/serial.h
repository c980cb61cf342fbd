/* SPDX-License-Identifier: GPL-2.0-only */
/* What serial.c needs to know of a protocol. Each file in codecs/ that has one defines this. */
#ifndef FUZZ_SERIAL_H
#define FUZZ_SERIAL_H

#include <linux/fieldio/codec.h>

#include "input.h"

struct protocol {
	const struct fieldio_codec *codec;
	size_t port_size;
	/* The longest reply, and whether a flipped bit in one is noticed. */
	size_t reply_max;
	bool checked;
	/* Optional. Makes any request one that has a framed reply. */
	void (*shape_request)(struct fieldio_command *cmd, u8 *request);
	/* Makes any @reply, of 3 bytes or more, a success for @cmd. Returns its length. */
	size_t (*shape_reply)(const struct fieldio_command *cmd, u8 *reply, size_t len);
	/* Optional. Frames a reply where the codec's own encode() would not. */
	size_t (*frame_reply)(void *priv, const struct fieldio_command *cmd,
			      struct fieldio_command *reply, u8 *frame);
};

extern const struct protocol protocol;

#endif
