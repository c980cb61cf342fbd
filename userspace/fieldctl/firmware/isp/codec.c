// SPDX-License-Identifier: GPL-2.0-only
/* Replies and data lines of the LPC boot ROM (NXP UM10398, chapter 26). */
#include <string.h>

#include "firmware/isp/codec.h"

#define XON 0x11
#define XOFF 0x13

static const char *const status_texts[] = {
	"success",
	"invalid command",
	"source address not on a word boundary",
	"destination address not on a page boundary",
	"source address not mapped",
	"destination address not mapped",
	"bad byte count",
	"invalid sector",
	"sector not blank",
	"sector not prepared",
	"compare error",
	"flash interface busy",
	"bad parameter",
	"address not on a word boundary",
	"address not mapped",
	"command locked",
	"wrong unlock code",
	"invalid baud rate",
	"invalid stop bit",
	"code read protection is on",
};

const char *isp_status_text(uint32_t status)
{
	if (status >= sizeof(status_texts) / sizeof(status_texts[0]))
		return "unknown error";
	return status_texts[status];
}

static bool ends_with(const struct isp_parser *parser, const char *word)
{
	size_t len = strlen(word);

	return parser->len >= len && !memcmp(parser->tail + parser->len - len, word, len);
}

static bool equals(const struct isp_parser *parser, const char *word)
{
	return parser->len == strlen(word) && ends_with(parser, word);
}

static struct isp_reply classify(const struct isp_parser *parser)
{
	uint64_t number = 0;

	/* A reset leaves noise in front of the greeting. */
	if (ends_with(parser, "Synchronized"))
		return (struct isp_reply){ .kind = ISP_REPLY_SYNCHRONIZED };
	if (equals(parser, "OK"))
		return (struct isp_reply){ .kind = ISP_REPLY_OK };
	if (equals(parser, "RESEND"))
		return (struct isp_reply){ .kind = ISP_REPLY_RESEND };

	for (size_t i = 0; i < parser->len; i++) {
		unsigned int digit = parser->tail[i] - '0';

		number = number * 10 + digit;
		if (digit > 9 || number > UINT32_MAX || parser->len == sizeof(parser->tail))
			return (struct isp_reply){ .kind = ISP_REPLY_OTHER };
	}
	return (struct isp_reply){ .kind = ISP_REPLY_NUMBER, .number = number };
}

/* Takes one received byte. Any run of CR and LF ends a line. */
struct isp_reply isp_parse(struct isp_parser *parser, uint8_t byte)
{
	struct isp_reply reply = { .kind = ISP_REPLY_NONE };

	if (byte == '\r' || byte == '\n') {
		if (parser->len)
			reply = classify(parser);
		parser->len = 0;
	} else if (byte != XON && byte != XOFF) {
		if (parser->len == sizeof(parser->tail))
			memmove(parser->tail, parser->tail + 1, --parser->len);
		parser->tail[parser->len++] = byte;
	}
	return reply;
}

static char uu_char(uint32_t bits)
{
	bits &= 0x3f;
	return bits ? ' ' + bits : '`';
}

/*
 * Uuencodes up to ISP_LINE_BYTES into at most ISP_LINE_CHARS, and returns how
 * many. The ROM takes LF alone as a line end, which saves 1.6% of the time.
 */
size_t isp_encode_line(char *line, const uint8_t *data, size_t len)
{
	char *out = line;

	*out++ = uu_char(len);
	for (size_t i = 0; i < len; i += 3) {
		uint32_t group = 0;

		for (size_t j = i; j < i + 3; j++)
			group = group << 8 | (j < len ? data[j] : 0);
		for (int shift = 18; shift >= 0; shift -= 6)
			*out++ = uu_char(group >> shift);
	}
	*out++ = '\n';
	return out - line;
}
