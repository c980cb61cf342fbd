// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

#include "cli/text.h"

#define REPLACEMENT 0xfffd

/* Returns the length of the character at @text, or 0 if it is not UTF-8. */
static size_t decode(const char *text, uint32_t *code)
{
	static const uint32_t least[] = { 0, 0, 0x80, 0x800, 0x10000 };
	const unsigned char *s = (const unsigned char *)text;
	size_t len;

	*code = s[0];
	if (s[0] < 0x80)
		return 1;
	if (s[0] < 0xc0 || s[0] > 0xf4)
		return 0;
	len = 2 + (s[0] >= 0xe0) + (s[0] >= 0xf0);
	*code &= 0x7f >> len;
	for (size_t i = 1; i < len; i++) {
		if ((s[i] & 0xc0) != 0x80)
			return 0;
		*code = *code << 6 | (s[i] & 0x3f);
	}
	if (*code < least[len] || *code > 0x10ffff || (*code >= 0xd800 && *code <= 0xdfff))
		return 0;
	return len;
}

/* C0, DEL and C1, then Unicode's line separators and direction overrides. */
static bool is_control(uint32_t code)
{
	return code < 0x20 || (code >= 0x7f && code <= 0x9f) ||
	       (code >= 0x2028 && code <= 0x202e) || (code >= 0x2066 && code <= 0x2069);
}

void text_clean(char *text)
{
	char *out = text;

	while (*text) {
		uint32_t code;
		size_t len = decode(text, &code);

		if (len && !is_control(code)) {
			memmove(out, text, len);
			out += len;
		} else {
			*out++ = '?';
		}
		text += len ?: 1;
	}
	*out = '\0';
}

void text_put_json(const char *text, FILE *file)
{
	fputc('"', file);
	while (*text) {
		uint32_t code;
		size_t len = decode(text, &code);

		if (!len || is_control(code))
			fprintf(file, "\\u%04x", len ? code : REPLACEMENT);
		else if (code == '"' || code == '\\')
			fprintf(file, "\\%c", *text);
		else
			fwrite(text, 1, len, file);
		text += len ?: 1;
	}
	fputc('"', file);
}

size_t text_width(const char *text)
{
	size_t width = 0;

	for (; *text; text++)
		width += (*text & 0xc0) != 0x80;
	return width;
}

/* iconv() would load gconv modules, which static and small systems lack. */
static uint32_t cp1251_code(uint8_t byte)
{
	static const uint16_t upper[64] = {
		0x0402, 0x0403, 0x201a, 0x0453, 0x201e, 0x2026, 0x2020, 0x2021, 0x20ac, 0x2030,
		0x0409, 0x2039, 0x040a, 0x040c, 0x040b, 0x040f, 0x0452, 0x2018, 0x2019, 0x201c,
		0x201d, 0x2022, 0x2013, 0x2014, 0xfffd, 0x2122, 0x0459, 0x203a, 0x045a, 0x045c,
		0x045b, 0x045f, 0x00a0, 0x040e, 0x045e, 0x0408, 0x00a4, 0x0490, 0x00a6, 0x00a7,
		0x0401, 0x00a9, 0x0404, 0x00ab, 0x00ac, 0x00ad, 0x00ae, 0x0407, 0x00b0, 0x00b1,
		0x0406, 0x0456, 0x0491, 0x00b5, 0x00b6, 0x00b7, 0x0451, 0x2116, 0x0454, 0x00bb,
		0x0458, 0x0405, 0x0455, 0x0457,
	};

	if (byte < 0x80)
		return byte;
	return byte < 0xc0 ? upper[byte - 0x80] : 0x0410 + (byte - 0xc0);
}

void text_from_cp1251(char *out, size_t size, const void *in, size_t len)
{
	static const uint8_t lead[] = { 0x00, 0xc0, 0xe0 };
	const uint8_t *bytes = in;
	size_t used = 0;

	for (size_t i = 0; i < len && bytes[i]; i++) {
		uint32_t code = cp1251_code(bytes[i]);
		unsigned int more = (code >= 0x80) + (code >= 0x800);

		if (used + more + 1 >= size)
			break;
		out[used++] = (char)(lead[more] | code >> 6 * more);
		while (more--)
			out[used++] = (char)(0x80 | (code >> 6 * more & 0x3f));
	}
	while (used && out[used - 1] == ' ')
		used--;
	out[used] = '\0';
}

void text_append(char *out, size_t size, const char *fmt, ...)
{
	size_t used = strlen(out);
	va_list ap;

	va_start(ap, fmt);
	vsnprintf(out + used, size - used, fmt, ap);
	va_end(ap);
}
