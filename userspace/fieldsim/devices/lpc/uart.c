// SPDX-License-Identifier: GPL-2.0-only
/* What the ROM receives: synchronisation, echo and lines. */
#include <string.h>

#include "lpc.h"

#define ESC 0x1b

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

	if (session->phase == AWAIT_QUESTION) {
		if (byte == '?' && ++session->questions > lpc->miss) {
			session->phase = AWAIT_GREETING;
			lpc_say(lpc, "Synchronized");
		}
	} else if (byte == '\r' || byte == '\n') {
		if (!session->len)
			return;
		if (!session->echo_off)
			lpc_end_line(lpc, lpc->echo_end);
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
			lpc_send(lpc, (const char *)&byte, 1);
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
