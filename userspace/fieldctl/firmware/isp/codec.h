/* SPDX-License-Identifier: GPL-2.0-only */
/* The text that an LPC boot ROM speaks. Pure functions: no I/O, no allocation. */
#ifndef FIELDCTL_ISP_CODEC_H
#define FIELDCTL_ISP_CODEC_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ISP_LINE_BYTES 45
#define ISP_LINE_CHARS (1 + ISP_LINE_BYTES / 3 * 4 + 1)

enum isp_status {
	ISP_SUCCESS = 0,
	ISP_INVALID_COMMAND = 1,
	ISP_COMPARE_ERROR = 10,
	ISP_READ_PROTECTED = 19,
};

enum isp_reply_kind {
	ISP_REPLY_NONE, /* no line is complete yet */
	ISP_REPLY_NUMBER,
	ISP_REPLY_OK,
	ISP_REPLY_RESEND,
	ISP_REPLY_SYNCHRONIZED,
	ISP_REPLY_OTHER, /* an echo, or noise */
};

struct isp_reply {
	enum isp_reply_kind kind;
	uint32_t number;
};

/* Starts out zeroed. */
struct isp_parser {
	char tail[16]; /* the end of the line so far; no reply is longer */
	size_t len;
};

struct isp_reply isp_parse(struct isp_parser *parser, uint8_t byte);
size_t isp_encode_line(char *line, const uint8_t *data, size_t len);
const char *isp_status_text(uint32_t status);

#endif
