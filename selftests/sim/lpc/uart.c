// SPDX-License-Identifier: GPL-2.0-only
/* The ROM's serial line: synchronisation, echo, line ends and flow control. */
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "lpc.h"

#define ESC 0x1b
#define DC1 "\x11"
#define DC3 "\x13"

static const char *const line_ends[] = { "\r\n", "\r", "\n" };

static void send_text(struct lpc *lpc, const char *text, size_t len)
{
	if (lpc->running != RUNNING_ROM)
		return;
	lpc->sent += len;
	link_send(&lpc->dev, text, len);
}

void lpc_say(struct lpc *lpc, const char *format, ...)
{
	char text[80];
	va_list args;
	int len;

	va_start(args, format);
	len = vsnprintf(text, sizeof(text) - 2, format, args);
	va_end(args);
	send_text(lpc, text, stpcpy(text + len, line_ends[lpc->line_end]) - text);
}

static void resume(void *arg)
{
	struct lpc *lpc = arg;

	lpc->session.stopped = false;
	send_text(lpc, DC1, 1);
}

/* Called before a reply, so a host that has the reply has had the XOFF too. */
void lpc_hold_off(struct lpc *lpc)
{
	if (!lpc->xoff_ms)
		return;
	lpc->session.stopped = true;
	send_text(lpc, DC3, 1);
	timer_after(&lpc->xon_timer, lpc->xoff_ms, resume, lpc);
}

static void take_line(struct lpc *lpc, char *line)
{
	struct session *session = &lpc->session;
	bool good;

	if (session->phase == WRITING || session->phase == READING) {
		lpc_transfer_line(lpc, line);
		return;
	}
	if (session->phase == AWAIT_COMMAND) {
		lpc_command(lpc, line);
		return;
	}

	if (session->phase == AWAIT_GREETING)
		good = !strcmp(line, "Synchronized");
	else
		good = !line[strspn(line, "0123456789")];
	if (good) {
		log_line(&lpc->dev, "sync %s", line);
		lpc_say(lpc, "OK");
	}
	session->phase = good ? session->phase + 1 : AWAIT_QUESTION;
}

static void take_byte(struct lpc *lpc, uint8_t byte)
{
	struct session *session = &lpc->session;
	const char *end = line_ends[lpc->echo_end];

	if (session->phase == AWAIT_QUESTION) {
		if (byte == '?' && ++session->questions > lpc->miss) {
			session->phase = AWAIT_GREETING;
			lpc_say(lpc, "Synchronized");
		}
	} else if (byte == '\r' || byte == '\n') {
		if (!session->len)
			return;
		if (!session->echo_off)
			send_text(lpc, end, strlen(end));
		session->line[session->len] = '\0';
		session->len = 0;
		take_line(lpc, session->line);
	} else if (session->stopped) {
		lpc->overruns++;
	} else if (byte == ESC && session->phase >= AWAIT_COMMAND) {
		session->phase = AWAIT_COMMAND;
		session->len = 0;
	} else {
		if (!session->echo_off)
			send_text(lpc, (const char *)&byte, 1);
		if (session->len < sizeof(session->line) - 1)
			session->line[session->len++] = byte >= ' ' && byte <= '~' ? byte : '~';
	}
}

void lpc_receive(struct lpc *lpc, uint8_t byte)
{
	lpc->received++;
	if (lpc->cut_byte && !--lpc->cut_byte)
		lpc_stop(lpc, RUNNING_OFF);
	if (lpc->running == RUNNING_ROM && link_hears(&lpc->dev))
		take_byte(lpc, byte);
}
