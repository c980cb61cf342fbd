// SPDX-License-Identifier: GPL-2.0-only
/* What the ROM sends: line ends and flow control. */
#include <stdarg.h>
#include <string.h>

#include "lpc.h"

#define DC1 "\x11"
#define DC3 "\x13"

static const char *const line_ends[] = { "\r\n", "\r", "\n" };

void lpc_send(struct lpc *lpc, const char *text, size_t len)
{
	if (lpc->running != RUNNING_ROM)
		return;
	lpc->sent += len;
	link_send(&lpc->dev, text, len);
}

void lpc_end_line(struct lpc *lpc, int64_t kind)
{
	lpc_send(lpc, line_ends[kind], strlen(line_ends[kind]));
}

void lpc_say(struct lpc *lpc, const char *format, ...)
{
	char text[80];
	va_list args;
	int len;

	va_start(args, format);
	len = vsnprintf(text, sizeof(text) - 2, format, args);
	va_end(args);
	lpc_send(lpc, text, stpcpy(text + len, line_ends[lpc->line_end]) - text);
}

static void resume(void *arg)
{
	struct lpc *lpc = arg;

	lpc->session.stopped = false;
	lpc_send(lpc, DC1, 1);
}

/* Called before a reply, so a host that has the reply has had the XOFF too. */
void lpc_hold_off(struct lpc *lpc)
{
	if (!lpc->xoff_ms)
		return;
	lpc->session.stopped = true;
	lpc_send(lpc, DC3, 1);
	timer_after(&lpc->xon_timer, lpc->xoff_ms, resume, lpc);
}
