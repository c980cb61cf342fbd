// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "cli/progress.h"
#include "cli/report.h"
#include "cli/text.h"

static const char *current_context;

void report_context(const char *context)
{
	current_context = context;
}

static bool muted;

void report_mute(bool mute)
{
	muted = mute;
}

void notice(const char *subject, const char *format, ...)
{
	char message[768], line[1536];
	int saved = errno;
	va_list ap;

	if (muted)
		return;
	va_start(ap, format);
	vsnprintf(message, sizeof(message), format, ap);
	va_end(ap);
	snprintf(line, sizeof(line), "%.256s%s%.256s%s%s", current_context ?: "",
		 current_context ? ": " : "", subject ?: "", subject ? ": " : "", message);
	text_clean(line);
	progress_clear();
	fflush(stdout);
	fprintf(stderr, "fieldctl: %s\n", line);
	errno = saved;
}

void *must(void *memory)
{
	if (!memory)
		exit(fail(NULL, "out of memory"));
	return memory;
}
