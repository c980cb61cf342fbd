// SPDX-License-Identifier: GPL-2.0-only
// cflags: -I../userspace/fieldctl
#include <stdio.h>

#include "firmware/isp/codec.h"
#include "input.h"

void attack(struct input *in)
{
	struct isp_parser parser = { 0 };

	while (in->len) {
		uint8_t byte = take(in);
		struct isp_reply reply = isp_parse(&parser, byte);

		assert(parser.len <= sizeof(parser.tail));
		assert(reply.kind == ISP_REPLY_NONE || byte == '\r' || byte == '\n');
		assert(*isp_status_text(reply.number));
	}
}

static void number_round_trip(struct input *in)
{
	struct isp_parser parser = { 0 };
	struct isp_reply reply = { 0 };
	uint32_t number = 0;
	char text[16];

	for (int i = 0; i < 4; i++)
		number = number << 8 | take(in);
	snprintf(text, sizeof(text), "%u\r", number);
	for (const char *c = text; *c; c++)
		reply = isp_parse(&parser, *c);
	assert(reply.kind == ISP_REPLY_NUMBER && reply.number == number);
}

static unsigned int sextet(char c)
{
	assert(c > ' ' && c <= '`');
	return (c - ' ') % 64;
}

void round_trip(struct input *in)
{
	size_t len = 1 + take(in) % ISP_LINE_BYTES;
	uint8_t *data = take_bytes(in, len);
	char line[ISP_LINE_CHARS];

	assert(isp_encode_line(line, data, len) == 2 + (len + 2) / 3 * 4);
	assert(sextet(line[0]) == len);
	for (size_t bit = 0; bit < 8 * len; bit++)
		assert((sextet(line[1 + bit / 6]) >> (5 - bit % 6) & 1) ==
		       (data[bit / 8] >> (7 - bit % 8) & 1U));
	free(data);
	number_round_trip(in);
}
