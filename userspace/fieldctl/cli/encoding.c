// SPDX-License-Identifier: GPL-2.0-only
/*
 * A raw binary has no checks of its own, so damaged HEX taken for one would
 * be flashed. Doubt therefore falls on the side of text, which can only end
 * in a refusal.
 */
#include <ctype.h>
#include <string.h>

#include "cli/encoding.h"

/* Firmware starts with a vector table, so text this long is not firmware. */
#define HEAD_LEN 64
#define HEAD_STRAYS 2

/* Count, address, type and checksum. */
#define RECORD_MIN_DIGITS 10

/* Longest first, as the UTF-32LE mark starts with UTF-16LE's. */
static const struct encoding {
	const char *mark;
	unsigned int mark_len;
	unsigned int width;
	bool big_endian;
} encodings[] = {
	{ "\xff\xfe\0\0", 4, 4, false }, { "\0\0\xfe\xff", 4, 4, true },
	{ "\xff\xfe", 2, 2, false },	 { "\xfe\xff", 2, 2, true },
	{ "\xef\xbb\xbf", 3, 1, false },
};

#define ENCODINGS_END (encodings + sizeof(encodings) / sizeof(encodings[0]))

long encoding_next(struct encoded *text)
{
	size_t left = text->end - text->pos;
	uint32_t unit = 0;

	if (!left)
		return -1;
	if (left < text->width)
		return *text->pos++;

	for (unsigned int i = 0; i < text->width; i++)
		unit = unit << 8 | text->pos[text->big_endian ? i : text->width - 1 - i];
	text->pos += text->width;
	return unit > 0x10ffff ? 0xfffd : (long)unit;
}

static bool is_ascii_text(long c)
{
	return (c >= ' ' && c <= '~') || (c >= '\t' && c <= '\r') || c == 0x1a || c == 0x1b;
}

static bool starts_as_text(struct encoded text)
{
	unsigned int strays = 0;

	for (unsigned int i = 0; i < HEAD_LEN; i++)
		strays += !is_ascii_text(encoding_next(&text));
	return strays <= HEAD_STRAYS;
}

/* No control characters; if other than ASCII, then in words or lines. */
static bool is_all_text(struct encoded text)
{
	/* Alphabets end here. Beyond, any pair of bytes would be a letter. */
	const long last_letter = 0x7ff;
	bool foreign = false, spaced = false;
	long c;

	while ((c = encoding_next(&text)) >= 0) {
		if (c > last_letter || (c < 0x80 && !is_ascii_text(c)))
			return false;
		foreign |= c >= 0x80;
		spaced |= c == ' ' || c == '\n' || c == '\r';
	}
	return spaced || !foreign;
}

/*
 * HEX amid rubbish: a record at the very start, or two anywhere (firmware may
 * hold one as a string). Skipping NULs makes this work in every encoding.
 */
static bool holds_records(const uint8_t *file, size_t len)
{
	unsigned int records = 0;
	size_t colon = 0;
	int digits = -1;

	for (size_t i = 0; i < len; i++) {
		if (file[i] == ':') {
			colon = i;
			digits = 0;
		} else if (digits >= 0 && isxdigit(file[i])) {
			if (++digits == RECORD_MIN_DIGITS && (colon < 4 || ++records == 2))
				return true;
		} else if (file[i]) {
			digits = -1;
		}
	}
	return false;
}

bool encoding_detect(struct encoded *text, const uint8_t *file, size_t len)
{
	const struct encoding *e;

	for (e = encodings; e < ENCODINGS_END; e++) {
		if (len < e->mark_len || memcmp(file, e->mark, e->mark_len))
			continue;
		*text = (struct encoded){ file + e->mark_len, file + len, e->width, e->big_endian };
		return true;
	}

	for (e = encodings; e < ENCODINGS_END; e++) {
		*text = (struct encoded){ file, file + len, e->width, e->big_endian };
		if (starts_as_text(*text) || is_all_text(*text))
			return true;
	}

	*text = (struct encoded){ file, file + len, 1, false };
	return holds_records(file, len);
}
