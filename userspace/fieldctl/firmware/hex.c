// SPDX-License-Identifier: GPL-2.0-only
/*
 * Intel HEX. Each line is one record, in pairs of hex digits:
 *
 *	: COUNT OFFSET-HIGH OFFSET-LOW TYPE DATA... CHECKSUM
 */
#include <ctype.h>
#include <inttypes.h>

#include "firmware/image.h"

#define HEADER_LEN 4
#define OVERHEAD (HEADER_LEN + 1)
#define CTRL_Z 0x1a

enum record_type {
	DATA,
	END,
	SEGMENT,
	START_SEGMENT,
	LINEAR,
	START_LINEAR,
	TYPE_COUNT
};

static const uint8_t data_len[TYPE_COUNT] = {
	[SEGMENT] = 2,
	[START_SEGMENT] = 4,
	[LINEAR] = 2,
	[START_LINEAR] = 4,
};

struct parser {
	struct image *image;
	struct encoded *text;
	long c; /* the character at hand; -1 at the end */
	uint32_t line;
	uint32_t base;
	uint8_t record[OVERHEAD + UINT8_MAX];
};

#define refuse(p, format, ...) \
	image_fail((p)->image, "line %" PRIu32 ": " format, (p)->line, ##__VA_ARGS__)

static void advance(struct parser *p)
{
	p->c = encoding_next(p->text);
}

static bool at_line_end(const struct parser *p)
{
	return p->c < 0 || p->c == '\r' || p->c == '\n' || p->c == CTRL_Z;
}

static void skip_blanks(struct parser *p)
{
	while (p->c == ' ' || p->c == '\t')
		advance(p);
}

/* A line ends in LF, CR, CR LF or, after two conversions, CR CR LF. */
static void skip_empty_lines(struct parser *p)
{
	for (skip_blanks(p); p->c == '\r' || p->c == '\n'; skip_blanks(p)) {
		uint32_t returns = 0;

		for (; p->c == '\r'; advance(p))
			returns++;
		if (p->c == '\n') {
			returns = 1;
			advance(p);
		}
		p->line += returns;
	}
}

static int refuse_character(struct parser *p, const char *expected)
{
	if (p->c >= ' ' && p->c <= '~')
		return refuse(p, "not Intel HEX: expected %s, found '%c'", expected, (int)p->c);
	return refuse(p, "not Intel HEX: expected %s, found character 0x%02lx", expected, p->c);
}

static int read_record(struct parser *p)
{
	size_t digits = 0, expected;
	uint8_t sum = 0;

	if (p->c == 'S')
		return refuse(p,
			      "not Intel HEX; if it is S-records, convert it with objcopy -O ihex");
	if (p->c != ':')
		return refuse_character(p, "':'");

	for (advance(p); p->c > 0 && p->c < 0x80 && isxdigit(p->c); advance(p), digits++) {
		uint8_t *byte = p->record + digits / 2;

		if (digits == 2 * sizeof(p->record))
			return refuse(p, "the record is too long");
		*byte = *byte << 4 | (isdigit(p->c) ? p->c - '0' : tolower(p->c) - 'a' + 10);
	}

	expected = 2 * (OVERHEAD + (digits < 2 ? 0 : p->record[0]));
	skip_blanks(p);
	if (!at_line_end(p) && (p->c || digits != expected))
		return refuse_character(p, digits < expected ? "an unbroken run of hex digits" :
							       "the end of the line");
	if (digits != expected)
		return refuse(p, "the record has %zu digits where its length calls for %zu", digits,
			      expected);

	for (size_t i = 0; i < digits / 2 - 1; i++)
		sum -= p->record[i];
	if (sum != p->record[digits / 2 - 1])
		return refuse(p, "bad checksum %02X, expected %02X; the file is damaged",
			      p->record[digits / 2 - 1], sum);
	return 0;
}

static int store(struct parser *p, uint64_t address, const uint8_t *data, size_t len)
{
	struct image *image = p->image;

	for (; len; len--, address++) {
		if (address >= image->capacity)
			return refuse(p,
				      "data at 0x%04" PRIx64
				      " makes the image too large for the device's %zu bytes",
				      address, image->capacity);
		if (image->line[address])
			return refuse(p, "data at 0x%04" PRIx64 " overlaps line %" PRIu32, address,
				      image->line[address]);

		image->data[address] = *data++;
		image->line[address] = p->line;
		if (address >= image->size)
			image->size = address + 1;
	}
	return 0;
}

static int apply_record(struct parser *p)
{
	unsigned int count = p->record[0], type = p->record[3];
	uint64_t offset = p->record[1] << 8 | p->record[2];
	const uint8_t *data = p->record + HEADER_LEN;

	if (type >= TYPE_COUNT)
		return refuse(p, "unknown record type %02X", type);
	if (type == DATA)
		return store(p, p->base + offset, data, count);
	if (count != data_len[type])
		return refuse(p, "a record of type %02X takes %u data bytes, not %u", type,
			      data_len[type], count);

	/* Start addresses mean nothing here: the parts start from their vectors. */
	if (type == SEGMENT || type == LINEAR)
		p->base = (uint32_t)(data[0] << 8 | data[1]) << (type == SEGMENT ? 4 : 16);
	return 0;
}

int image_parse_hex(struct image *image, struct encoded *text)
{
	struct parser p = { .image = image, .text = text, .line = 1 };
	uint32_t last = 1;

	advance(&p);
	do {
		skip_empty_lines(&p);
		if (p.c < 0 || p.c == CTRL_Z) {
			p.line = last;
			return refuse(&p, "no end record follows; the file is cut short");
		}
		if (read_record(&p) || apply_record(&p))
			return -1;
		last = p.line;
	} while (p.record[3] != END);

	/* Only padding may follow. More records would be two files joined. */
	for (skip_empty_lines(&p); !p.c || p.c == CTRL_Z; skip_empty_lines(&p))
		advance(&p);
	if (p.c >= 0)
		return refuse(&p, "text after the end record of line %" PRIu32, last);

	image->format = "Intel HEX";
	return 0;
}
