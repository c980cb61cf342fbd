/* SPDX-License-Identifier: GPL-2.0-only */
/* What every target needs: taking its input apart, and saying what must hold. */
#ifndef FUZZ_INPUT_H
#define FUZZ_INPUT_H

#undef NDEBUG
#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

struct input {
	const uint8_t *data;
	size_t len;
};

/* An input that has run out gives zeros. */
static inline uint8_t take(struct input *in)
{
	if (!in->len)
		return 0;
	in->len--;
	return *in->data++;
}

/* In a block of just that size, so that ASan sees any access past it. The caller frees it. */
static inline uint8_t *take_bytes(struct input *in, size_t len)
{
	uint8_t *bytes = calloc(len, 1);
	size_t have = len < in->len ? len : in->len;

	assert(bytes);
	memcpy(bytes, in->data, have);
	in->data += have;
	in->len -= have;
	return bytes;
}

/* A property that holds for any input. It needs no guidance, so random bytes also test it. */
void round_trip(struct input *in);
/* Gives the code hostile input. */
void attack(struct input *in);

#endif
