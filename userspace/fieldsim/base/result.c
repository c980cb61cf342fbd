// SPDX-License-Identifier: GPL-2.0-only
/* The answer to a command, or the reason why it failed. */
#include <stdarg.h>
#include <stdlib.h>

#include "base/base.h"

static FILE *output;
static char failure[256];

void answer_to(FILE *out)
{
	output = out;
}

void answer(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vfprintf(output, format, args);
	va_end(args);
}

int fail(const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(failure, sizeof(failure), format, args);
	va_end(args);
	return -1;
}

const char *last_failure(void)
{
	return failure;
}

void die(const char *format, ...)
{
	va_list args;

	fputs("fieldsim: ", stderr);
	va_start(args, format);
	vfprintf(stderr, format, args);
	va_end(args);
	fputc('\n', stderr);
	exit(1);
}
