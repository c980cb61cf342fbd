// SPDX-License-Identifier: GPL-2.0-only
/* The data of W and R: uuencoded lines, and a sum after 20 of them and at the end. */
#include <stdlib.h>
#include <string.h>

#include "lpc.h"

#define GROUP_LINES 20
#define LINE_BYTES 45

static bool group_full(const struct session *session)
{
	return session->group_lines == GROUP_LINES || session->group_bytes == session->left;
}

static void send_line(struct lpc *lpc)
{
	struct session *session = &lpc->session;
	uint32_t count = session->left - session->group_bytes;
	uint8_t sixes[1 + LINE_BYTES * 8 / 6] = { count < LINE_BYTES ? count : LINE_BYTES };
	int len = 1 + (sixes[0] + 2) / 3 * 4;

	for (int i = 0; i < sixes[0]; i++) {
		uint8_t byte = lpc_peek(lpc, session->address + session->group_bytes++);

		session->group_sum += byte;
		for (int bit = 8 * i; bit < 8 * i + 8; bit++)
			sixes[1 + bit / 6] |= (byte >> (7 - bit % 8) & 1) << (5 - bit % 6);
	}
	for (int i = 0; i < len; i++)
		sixes[i] += sixes[i] ? 0x20 : 0x60;
	session->group_lines++;
	lpc_say(lpc, "%.*s", len, (const char *)sixes);
}

/* A malformed line stores what it can, and is found out by the sum. */
static void store_line(struct lpc *lpc, const char *line)
{
	struct session *session = &lpc->session;
	unsigned int count = (*line++ - 0x20) & 0x3f, bits = 0, held = 0;

	if (count > LINE_BYTES)
		count = LINE_BYTES;
	for (; count && session->group_bytes < session->left; count--) {
		uint8_t byte;

		for (; held < 8; held += 6)
			bits = bits << 6 | (*line ? (*line++ - 0x20) & 0x3f : 0);
		held -= 8;
		byte = bits >> held;
		if (lpc->damage && !session->group_bytes) {
			lpc->damage--;
			byte ^= 0x10;
		}
		session->group_sum += byte;
		lpc_poke(lpc, session->address + session->group_bytes++, byte);
	}
	session->group_lines++;
}

static void next_group(struct lpc *lpc, bool accepted)
{
	struct session *session = &lpc->session;

	if (accepted) {
		session->address += session->group_bytes;
		session->left -= session->group_bytes;
	} else {
		lpc->resends++;
		log_line(&lpc->dev, "event resend");
	}
	lpc_transfer_start(lpc, session->phase, session->address, session->left);
}

void lpc_transfer_start(struct lpc *lpc, enum phase phase, uint32_t address, uint32_t len)
{
	struct session *session = &lpc->session;

	session->phase = len ? phase : AWAIT_COMMAND;
	session->address = address;
	session->left = len;
	session->group_bytes = 0;
	session->group_lines = 0;
	session->group_sum = 0;
	if (session->phase != READING)
		return;

	while (!group_full(session))
		send_line(lpc);
	lpc_say(lpc, "%u", session->group_sum);
}

void lpc_transfer_line(struct lpc *lpc, const char *line)
{
	struct session *session = &lpc->session;
	char *end;
	bool good;

	if (session->phase == READING) {
		next_group(lpc, !strcmp(line, "OK"));
	} else if (!group_full(session)) {
		store_line(lpc, line);
	} else {
		good = strtoul(line, &end, 10) == session->group_sum && !*end;
		next_group(lpc, good);
		lpc_hold_off(lpc);
		lpc_say(lpc, "%s", good ? "OK" : "RESEND");
	}
}
