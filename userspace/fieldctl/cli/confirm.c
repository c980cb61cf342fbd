// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>
#include <unistd.h>

#include "cli/confirm.h"
#include "cli/interrupt.h"

static bool assume_yes;

void confirm_assume_yes(void)
{
	assume_yes = true;
}

int confirm(const char *subject, const char *format, ...)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };
	char consequence[512], answer[64];
	va_list ap;

	if (assume_yes)
		return 0;

	va_start(ap, format);
	vsnprintf(consequence, sizeof(consequence), format, ap);
	va_end(ap);
	if (!isatty(STDIN_FILENO))
		return fail(subject, "%s; add --yes to go ahead", consequence);

	notice(subject, "%s", consequence);
	fputs("Go ahead? [y/N] ", stderr);
	if (interrupt_poll(&input, 1, -1) > 0 && fgets(answer, sizeof(answer), stdin)) {
		answer[strcspn(answer, " \r\n")] = '\0';
		if (!strcasecmp(answer, "y") || !strcasecmp(answer, "yes"))
			return 0;
	} else {
		fputc('\n', stderr);
	}
	return fail(subject, "cancelled");
}

int confirm_forced(bool force, const char *subject, const char *format, ...)
{
	char doubt[512];
	va_list ap;

	va_start(ap, format);
	vsnprintf(doubt, sizeof(doubt), format, ap);
	va_end(ap);
	if (!force)
		return fail(subject, "%s; add --force if you mean that", doubt);
	notice(subject, "warning: %s", doubt);
	return 0;
}
