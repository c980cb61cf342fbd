// SPDX-License-Identifier: GPL-2.0-only
/*
 * Power_Interrupter framing. Requests and replies look alike:
 *
 *   STX | sequence | address | length | code | data ... | LRC
 *
 * The length counts the code and the data, and the LRC covers all but STX. A
 * reply's data starts with an error code, and ends there unless that is 0.
 *
 * A board that sees the same sequence number twice in a row does not run the
 * command, but sends its last reply again.
 */

#include <linux/string.h>

#include "codec.h"

#define PI_STX		0x02
#define PI_BROADCAST	0
#define PI_REFUSAL_LEN	2

enum pi_frame {
	PI_SEQUENCE = 1,
	PI_ADDRESS,
	PI_LENGTH,
	PI_CODE,
	PI_ERROR,
};

/* Read-only, and known to the loader too. */
static const u8 pi_harmless[] = { PI_GET_MODE };

static bool pi_number_is_stale(const struct pi_cable *cable, u8 address, u8 number)
{
	if (address == PI_BROADCAST)
		return memchr(cable->last_to, number, sizeof(cable->last_to));

	return number == cable->last_to[address] || number == cable->last_to[PI_BROADCAST];
}

/*
 * Skips the numbers that the addressed boards saw last. That is only known
 * once a board has answered, which the core sees to before any real command.
 */
static u8 pi_next_number(struct pi_cable *cable, u8 address)
{
	unsigned int i;

	cable->last++;
	for (i = 0; i < 256 && pi_number_is_stale(cable, address, cable->last); i++)
		cable->last++;
	cable->last_to[address] = cable->last;

	return cable->last;
}

/*
 * A command that must not run twice is not sent twice either, since a board
 * that has restarted in between no longer knows the number. A harmless request
 * under the same number fetches the lost reply just as well.
 */
static bool pi_is_recall(const struct fieldio_command *cmd)
{
	return cmd->step && (cmd->flags & FIELDIO_CMD_ONCE);
}

static bool pi_reply_is_unframed(const struct fieldio_command *cmd)
{
	return cmd->request[0] >= PI_SEARCH_START && cmd->request[0] <= PI_SEARCH_MUTE;
}

/* cmd->state is the sequence number, and this once the board has none to recall. */
#define PI_FORGOTTEN	BIT(8)

static size_t pi_encode(void *priv, struct fieldio_command *cmd, u8 *frame)
{
	const u8 *request = cmd->request;
	size_t len = cmd->request_len;
	struct pi_cable *cable = priv;

	if (!cmd->step)
		cmd->state = pi_next_number(cable, cmd->address);
	if (request[0] == PI_SET_ADDRESS)
		cable->renumberings++;

	if (pi_is_recall(cmd)) {
		if ((cmd->state & PI_FORGOTTEN) || (cmd->flags & FIELDIO_CMD_BROADCAST) ||
		    pi_reply_is_unframed(cmd))
			return 0;
		request = pi_harmless;
		len = sizeof(pi_harmless);
	}

	frame[0] = PI_STX;
	frame[PI_SEQUENCE] = cmd->state;
	frame[PI_ADDRESS] = cmd->address;
	frame[PI_LENGTH] = len;
	memcpy(frame + PI_CODE, request, len);
	len += PI_CODE;
	frame[len] = fieldio_lrc(frame + 1, len - 1);

	return len + 1;
}

static bool pi_sender_fits(const struct fieldio_command *cmd, u8 address)
{
	/* A board that takes a new address answers from it, but refuses from the old one. */
	if (cmd->request[0] == PI_SET_ADDRESS && cmd->request_len > 1 + PI_ID_SIZE &&
	    address == cmd->request[1 + PI_ID_SIZE])
		return true;

	return cmd->address == PI_BROADCAST || address == cmd->address;
}

static enum fieldio_verdict pi_decode(void *priv, struct fieldio_command *cmd,
				      const u8 *buf, size_t len, size_t *used)
{
	size_t length;
	bool refusal;

	if (pi_reply_is_unframed(cmd)) {
		cmd->reply[cmd->reply_len++] = buf[0];
		return cmd->reply_len == cmd->reply_max ? FIELDIO_REPLY : FIELDIO_PARTIAL;
	}

	/* Judging the header early keeps a stray STX from swallowing the reply. */
	if (buf[0] != PI_STX || (len > PI_SEQUENCE && buf[PI_SEQUENCE] != (u8)cmd->state))
		return FIELDIO_NOISE;
	if (len > PI_ADDRESS && !pi_sender_fits(cmd, buf[PI_ADDRESS]))
		return FIELDIO_NOISE;
	if (len <= PI_LENGTH)
		return FIELDIO_MORE;

	length = buf[PI_LENGTH];
	if (length < PI_REFUSAL_LEN)
		return FIELDIO_BAD;
	if (len <= PI_CODE + length)
		return FIELDIO_MORE;
	if (fieldio_lrc(buf + 1, PI_CODE + length))
		return FIELDIO_BAD;

	*used = PI_CODE + length + 1;
	refusal = buf[PI_ERROR];
	if (refusal && length != PI_REFUSAL_LEN)
		return FIELDIO_BAD;

	/* A sync may get the board's last reply again, which is just as good. */
	if (buf[PI_CODE] == cmd->request[0] || (cmd->flags & FIELDIO_CMD_SYNC))
		return fieldio_store_reply(cmd, buf + PI_CODE, length, refusal);

	if (!pi_is_recall(cmd) || buf[PI_CODE] != pi_harmless[0])
		return FIELDIO_STALE;

	cmd->state |= PI_FORGOTTEN;

	return FIELDIO_NEXT;
}

static unsigned int pi_classify(const u8 *request, size_t len)
{
	return request[0] == PI_PULSE ? FIELDIO_CMD_ONCE : 0;
}

/* The manual names two speeds as the default. */
static const u32 pi_speeds[] = { 19200, 9600, 115200, 57600, 38400, 230400, 4800, 2400, 0 };

const struct fieldio_codec pi_codec = {
	.encode = pi_encode,
	.decode = pi_decode,
	.classify = pi_classify,
	.sync_request = pi_harmless,
	.sync_len = sizeof(pi_harmless),
	.request_max = 255,
	.speeds = pi_speeds,
	.timeout_ms = 500,
	.numbered = true,
	.recovers = true,
};
