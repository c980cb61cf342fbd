// SPDX-License-Identifier: GPL-2.0-only
/*
 * All boards answer at once, each with a bit of its ID and then the complement,
 * and a 0 wins on the wire. So two zeros mean that the boards differ. Only
 * those with a 0 can be muted, so the search goes on with the others.
 */
#include <errno.h>
#include <string.h>

#include "types/power-interrupter/search.h"

#define ID_BITS (8 * PI_ID_SIZE)
/* The edges of overlapping bytes are ragged. */
#define MIDDLE_BITS 0x3c
/* More than any answer, so that the kernel waits for the line to fall quiet. */
#define UNTIL_QUIET 8

static uint8_t position(unsigned int bit)
{
	return (bit / 8) << 4 | bit % 8;
}

/*
 * The answers have no frame, so a stray byte from a transceiver cannot be told
 * from them. Setbacks go through the ways of reading them: with a stray byte
 * before or without, and waiting for strays after or not.
 */
static int ask(const struct pi_search *search, struct fieldio_user_command *cmd, size_t len)
{
	size_t strays = search->setbacks & 1;
	int error;

	cmd->flags = FIELDIO_COMMAND_IDEMPOTENT | FIELDIO_COMMAND_BROADCAST;
	cmd->reply_len = search->setbacks & 2 ? UNTIL_QUIET : strays + len;
	error = command_try(&search->cable, cmd);
	if (error)
		return error;
	if (cmd->reply_len < len)
		return -EPROTO;
	if (cmd->reply_len > len)
		memmove(cmd->reply, cmd->reply + strays, len);
	return 0;
}

static int set_mute(struct pi_search *search, unsigned int bit, bool mute)
{
	struct fieldio_user_command cmd = { REQUEST(PI_SEARCH_MUTE, position(bit), !mute) };
	int error = ask(search, &cmd, 1);

	if (mute) {
		search->muted |= 1ULL << bit;
		search->ever_muted |= 1ULL << bit;
	}
	/* The manual does not say whether muted boards answer this. */
	return error == -ETIMEDOUT ? 0 : error;
}

static int unmute(struct pi_search *search, uint64_t bits)
{
	int error = 0;

	for (unsigned int bit = 0; bit < ID_BITS && !error; bit++)
		if (bits >> bit & 1)
			error = set_mute(search, bit, false);
	search->muted = 0;
	return error;
}

int pi_search_start(struct pi_search *search)
{
	int error = 0;

	search->cable.address = PI_BROADCAST;
	/* Twice, since a board may have seen the first one's sequence number last. */
	for (int i = 0; i < 2 && !error; i++) {
		struct fieldio_user_command cmd = { REQUEST(PI_SEARCH_START), .tries = 2 };

		error = ask(search, &cmd, 1);
	}
	return error;
}

static int read_id(struct pi_search *search, uint8_t *id)
{
	memset(id, 0, PI_ID_SIZE);
	for (unsigned int bit = 0; bit < ID_BITS; bit++) {
		struct fieldio_user_command cmd = { REQUEST(PI_SEARCH_BIT, position(bit)) };
		int error = ask(search, &cmd, 2);
		bool all_one = (cmd.reply[0] & MIDDLE_BITS) == MIDDLE_BITS;
		bool all_zero = (cmd.reply[1] & MIDDLE_BITS) == MIDDLE_BITS;

		if (error == -ETIMEDOUT)
			return bit ? -EPROTO : -ENOENT;
		if (!error && all_one && all_zero)
			error = -EPROTO;
		if (!error && !all_one && !all_zero)
			error = set_mute(search, bit, true);
		if (error)
			return error;
		id[bit / 8] |= !all_zero << bit % 8;
	}
	return 0;
}

int pi_search_next(struct pi_search *search, uint8_t *id)
{
	int error = unmute(search, search->muted) ?: read_id(search, id);

	/* A board that missed being unmuted must not be left out. */
	if (error == -ENOENT && search->ever_muted)
		error = unmute(search, search->ever_muted) ?: read_id(search, id);
	return error;
}
