// SPDX-License-Identifier: GPL-2.0-only
/*
 * The log. Lines are buffered, and flushed before anything that the outside
 * can see: whoever has a reply or an answer also has the lines that led to it.
 */
#include <errno.h>
#include <inttypes.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "model/model.h"

static FILE *file;
static int64_t started;
static bool skipped[0x800];

void log_open(void)
{
	started = now();
	if (options.log) {
		/* Appending lets a test empty the file between cases. */
		file = fopen(options.log, "a");
		if (!file)
			die("%s: %s", options.log, strerror(errno));
	} else if (!options.background) {
		file = stdout;
	}
}

int log_skip(char *codes)
{
	for (char *word; (word = strsep(&codes, ","));) {
		char *end;
		unsigned long code = strtoul(word, &end, 16);

		if (end == word || *end || code >= ARRAY_SIZE(skipped))
			return fail("'%s' is not a command code in hex", word);
		skipped[code] = true;
	}
	return 0;
}

void log_flush(void)
{
	if (file)
		fflush(file);
}

void log_line(const struct device *dev, const char *format, ...)
{
	va_list args;
	int64_t us;

	if (!file)
		return;
	us = (now() - started) / 1000;
	fprintf(file, "%" PRId64 ".%06" PRId64 " ", us / 1000000, us % 1000000);
	if (dev)
		fprintf(file, "@%" PRId64 " ", dev->address);
	else
		fputs("- ", file);
	va_start(args, format);
	vfprintf(file, format, args);
	va_end(args);
	fputc('\n', file);
}

const char *bytes_text(const uint8_t *data, size_t len)
{
	static const char digits[] = "0123456789ABCDEF";
	static char text[3 * MAX_READ + 1];
	char *p = text;

	for (size_t i = 0; i < len && i < MAX_READ; i++) {
		if (i && !sim_type->can)
			*p++ = ' ';
		if (i || !sim_type->can)
			*p++ = digits[data[i] >> 4];
		*p++ = digits[data[i] & 15];
		if (i == 1 && sim_type->can)
			*p++ = '#';
	}
	*p = '\0';
	return text;
}

bool log_shows(unsigned int code)
{
	return file && !skipped[code % ARRAY_SIZE(skipped)];
}

void log_frame(const struct device *dev, const char *what, unsigned int code,
	       const struct buf *frame)
{
	if (log_shows(code))
		log_line(dev, "%s %02X: %s", what, code, bytes_text(frame->data, frame->len));
}

void log_ignored(const char *why, const struct buf *frame)
{
	log_line(NULL, "ignored %s: %s", why, bytes_text(frame->data, frame->len));
}
