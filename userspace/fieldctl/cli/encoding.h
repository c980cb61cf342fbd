/* SPDX-License-Identifier: GPL-2.0-only */
/* Telling text from machine code, and reading it in any Unicode encoding. */
#ifndef FIELDCTL_ENCODING_H
#define FIELDCTL_ENCODING_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

struct encoded {
	const uint8_t *pos;
	const uint8_t *end;
	unsigned int width; /* bytes in a code unit */
	bool big_endian;
};

/* Returns whether @file is text. Either way it sets up @text to read it. */
bool encoding_detect(struct encoded *text, const uint8_t *file, size_t len);
/* The next code unit, or -1 at the end. A cut-off unit is read byte by byte. */
long encoding_next(struct encoded *text);

#endif
