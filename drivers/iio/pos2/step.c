// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeping in step with a scale that lacks FCh or E5h.
 *
 * All that it may answer, and that changes nothing, is 3Ah and ENQ. The core cannot
 * take turns with these two: a dead line would get the password again and again,
 * and frames are answered with NAK too. So the core only finds the scale, with
 * ENQ, and the codec counts the replies that may still come.
 *
 * While N may, no command goes out. First N + 1 requests must be answered in a
 * row. At least one of those replies is to a new request, and the link keeps its
 * order, so no older NAK can follow. The NAK to one more ENQ is therefore that
 * ENQ's own, and nothing is behind it. This holds however late the replies are.
 */

#include <linux/minmax.h>

#include "pos2.h"

/* A refusal that is not heard still brings a lock-out nearer. */
#define POS2_BLIND_TRIES	3

static int pos2_try_once(struct pos2 *scale, u8 code)
{
	const u8 request[1 + POS2_PASSWORD_SIZE] = { code };
	struct fieldio_command cmd = {
		.request = request,
		.request_len = code == POS2_WEIGH ? sizeof(request) : 1,
		.reply = scale->reply,
		.reply_max = sizeof(scale->reply),
		.tries = 1,
	};

	if (code != POS2_ENQ)
		return min(pos2_send_at_once(scale, &cmd), 0);

	cmd.flags = FIELDIO_CMD_SYNC;

	return fieldio_command(scale->fdev, &cmd);
}

/* Any reply will do, and one that takes no password is safer. */
static int pos2_get_a_reply(struct pos2 *scale)
{
	struct pos2_port *port = scale->port;
	int ret;

	if (!test_bit(POS2_IDENTIFY, scale->unanswered))
		return pos2_try_once(scale, POS2_IDENTIFY);
	if (port->has_weighed)
		return pos2_try_once(scale, POS2_WEIGH);
	if (port->blind_tries == POS2_BLIND_TRIES)
		return -EHOSTDOWN;

	ret = pos2_try_once(scale, POS2_WEIGH);
	if (ret == -ETIMEDOUT && ++port->blind_tries == POS2_BLIND_TRIES)
		dev_err(&scale->fdev->dev,
			"no answer to the password, and more tries could lock the scale; attach it again\n");

	return ret;
}

/* Returns 0 if the next reply will be to the next request, or an errno. */
int pos2_get_in_step(struct pos2 *scale)
{
	struct pos2_port *port = scale->port;
	unsigned int left = port->due + 1;
	int ret = 0;

	if (port->full || !port->due)
		return 0;

	while (left-- && !ret)
		ret = pos2_get_a_reply(scale);

	ret = ret ?: pos2_try_once(scale, POS2_ENQ);
	if (!ret)
		port->due = 0;

	return ret == -ETIMEDOUT ? -EHOSTDOWN : ret;
}
