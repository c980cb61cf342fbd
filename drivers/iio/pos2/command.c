// SPDX-License-Identifier: GPL-2.0-only
/* What every command needs: the password, and the right channel selected. */

#include <linux/string.h>

#include "pos2.h"
#include "refusals.h"

/* Enough for a scale that takes its byte timeout to acknowledge and two more to reply. */
#define POS2_SECOND_CHANCE_MS	400

void pos2_set_password(struct pos2 *scale, const void *password)
{
	memcpy(scale->password, password, POS2_PASSWORD_SIZE);
	scale->password_proven = false;
	scale->password_err = 0;
	scale->has_next_password = false;
}

/* Returns the scale's error code, which may be 0, or an errno. So do its callers. */
static int pos2_exchange(struct pos2 *scale, struct fieldio_command *cmd)
{
	int ret = scale->refused ? -EMEDIUMTYPE : fieldio_command(scale->fdev, cmd);

	/* The core had the scale in step, so every older reply has passed. */
	if (!ret && !cmd->step && scale->port->full)
		scale->port->due = 0;

	/* A reply was lost, perhaps because the scale has restarted. */
	if (ret || cmd->step) {
		scale->selected = POS2_UNKNOWN;
		scale->mode_known = false;
		pos2_forget_limits(scale);
	}

	return ret ?: cmd->reply[1];
}

static int pos2_exchange_signed(struct pos2 *scale, struct fieldio_command *cmd)
{
	const u8 *blank = cmd->request;
	u8 request[POS2_PAYLOAD_MAX];
	int ret;

	/* A copy, since a user's request is handed back to the user. */
	memcpy(request, blank, cmd->request_len);
	memcpy(request + 1, scale->password, POS2_PASSWORD_SIZE);
	/* The scale would count each retry as another wrong password. */
	if (!scale->password_proven)
		cmd->flags |= FIELDIO_CMD_ONCE;

	cmd->request = request;
	ret = pos2_exchange(scale, cmd);
	cmd->request = blank;
	memzero_explicit(request, cmd->request_len);

	return ret;
}

/* The request has room for the password, if the command takes one. */
int pos2_send_at_once(struct pos2 *scale, struct fieldio_command *cmd)
{
	int ret;

	if (pos2_traits(cmd->request[0]) & POS2_OPEN)
		return pos2_exchange(scale, cmd);
	if (scale->password_err)
		return scale->password_err;

	ret = pos2_exchange_signed(scale, cmd);
	if (ret == POS2_WRONG_PASSWORD && scale->has_next_password) {
		pos2_set_password(scale, scale->next_password);
		ret = pos2_exchange_signed(scale, cmd);
	}

	if (ret == POS2_WRONG_PASSWORD || ret == POS2_LOCKED_OUT) {
		scale->password_err = ret == POS2_LOCKED_OUT ? -EKEYREVOKED : -EKEYREJECTED;
		dev_err(&scale->fdev->dev, "%s; not trying again until a password is given\n",
			ret == POS2_LOCKED_OUT ? "locked after too many wrong passwords" :
						 "wrong password");
		return scale->password_err;
	}
	if (!ret) {
		scale->password_proven = true;
		scale->has_next_password = false;
	}

	return ret;
}

/* FCh waits for nothing, since it must be the first command that a cash register gets. */
static int pos2_send(struct pos2 *scale, struct fieldio_command *cmd)
{
	int ret = cmd->request[0] == POS2_IDENTIFY ? 0 : pos2_get_in_step(scale);

	return ret ?: pos2_send_at_once(scale, cmd);
}

/* Sends a command whose reply has one byte of data at most. */
static int pos2_send_short(struct pos2 *scale, const u8 *request, size_t len, u8 *data)
{
	u8 reply[POS2_REFUSAL_LEN + 1] = { };
	struct fieldio_command cmd = {
		.request = request,
		.request_len = len,
		.reply = reply,
		.reply_min = POS2_REFUSAL_LEN + !!data,
		.reply_max = sizeof(reply),
	};
	int ret = pos2_send(scale, &cmd);

	if (data)
		*data = reply[POS2_REFUSAL_LEN];

	return ret;
}

/* A restart resets the selection and cannot be seen, so the scale is asked. */
static int pos2_is_selected(struct pos2 *scale, u8 index)
{
	static const u8 request[] = { POS2_GET_SELECTION };
	u8 selected;
	int ret;

	ret = pos2_send_short(scale, request, sizeof(request), &selected);

	return ret < 0 ? ret : !ret && selected == index;
}

static int pos2_select(struct pos2 *scale, u8 index)
{
	const u8 request[] = { POS2_SELECT, [1 + POS2_PASSWORD_SIZE] = index };
	int ret = 0;

	if (scale->selected == index)
		ret = pos2_is_selected(scale, index);
	if (ret)
		return min(ret, 0);

	ret = pos2_send_short(scale, request, sizeof(request), NULL);
	scale->selected = ret ? POS2_UNKNOWN : index;

	return ret;
}

static int pos2_send_to(struct pos2 *scale, unsigned int index, struct fieldio_command *cmd)
{
	unsigned int traits = pos2_traits(cmd->request[0]);
	int ret;

	if (index >= scale->n_channels)
		return -ENXIO;
	if (!(traits & POS2_ON_CHANNEL) || scale->n_channels == 1)
		return pos2_send(scale, cmd);

	ret = pos2_select(scale, index);
	if (ret)
		return ret == -ETIMEDOUT ? -EHOSTDOWN : ret;

	if (traits & POS2_WRITES)
		cmd->flags |= FIELDIO_CMD_ONCE;

	ret = pos2_send(scale, cmd);
	if (ret || !cmd->step || (cmd->flags & FIELDIO_CMD_ONCE))
		return ret;

	/* It may have been sent again to a scale that had restarted on another channel. */
	ret = pos2_is_selected(scale, index);

	return ret ? min(ret, 0) : -ETIMEDOUT;
}

static bool pos2_lacks_password(int err)
{
	return err == -EKEYREJECTED || err == -EKEYREVOKED;
}

/* Tells a scale that ignores a command from one that has gone. */
static int pos2_note_silence(struct pos2 *scale, u8 code)
{
	static const u8 request[] = { POS2_IDENTIFY };
	struct fieldio_command cmd = {
		.request = request,
		.request_len = sizeof(request),
		.reply = scale->reply,
		.reply_max = sizeof(scale->reply),
	};
	/* First, since getting in step must not count on FCh if that is the one. */
	bool known = __test_and_set_bit(code, scale->unanswered);
	int ret = scale->port->full ? pos2_send(scale, &cmd) : pos2_get_in_step(scale);

	if (ret < 0 && !pos2_lacks_password(ret)) {
		__assign_bit(code, scale->unanswered, known);
		return ret;
	}

	return POS2_UNKNOWN_COMMAND;
}

/* Returns 0 with scale->data set, the scale's error code, or an errno. */
int pos2_ask(struct pos2 *scale, const struct pos2_request *req)
{
	u8 request[1 + POS2_PASSWORD_SIZE + sizeof(req->args)] = { req->code };
	size_t head = pos2_traits(req->code) & POS2_OPEN ? 1 : 1 + POS2_PASSWORD_SIZE;
	struct fieldio_command cmd = {
		.request = request,
		.request_len = head + req->n_args,
		.reply = scale->reply,
		.reply_min = POS2_REFUSAL_LEN + req->data_min,
		.reply_max = sizeof(scale->reply),
		.flags = scale->followed ? FIELDIO_CMD_FOLLOWED : 0,
	};
	int ret;

	memcpy(request + head, req->args, req->n_args);
	/* The scale may be another by now, but that is not worth a long wait each time. */
	if (req->optional && test_bit(req->code, scale->unanswered)) {
		cmd.tries = 1;
		cmd.timeout_ms = POS2_SECOND_CHANCE_MS;
	} else if (req->optional && test_bit(POS2_IDENTIFY, scale->unanswered)) {
		cmd.tries = 1;
	}

	ret = pos2_send_to(scale, req->channel ? req->channel->index : 0, &cmd);
	if (ret == -ETIMEDOUT && req->optional)
		return pos2_note_silence(scale, req->code);
	/* Getting in step can take the password, and a wrong one must not fail the attach. */
	if (pos2_lacks_password(ret) && req->optional && (pos2_traits(req->code) & POS2_OPEN))
		return POS2_UNKNOWN_COMMAND;
	if (ret >= 0)
		__clear_bit(req->code, scale->unanswered);
	if (ret)
		return ret;

	scale->data = scale->reply + POS2_REFUSAL_LEN;
	scale->data_len = cmd.reply_len - POS2_REFUSAL_LEN;

	return 0;
}

/* Turns a result of pos2_ask() into 0 or an errno. */
int pos2_errno(struct pos2 *scale, u8 code, int result)
{
	if (result <= 0)
		return result;
	if (result == POS2_UNKNOWN_COMMAND || result == POS2_WRONG_INTERFACE)
		return -EOPNOTSUPP;

	return fieldio_refused(scale->fdev, code, result, pos2_explain(result));
}

int pos2_run(struct pos2 *scale, const struct pos2_request *req)
{
	return pos2_errno(scale, req->code, pos2_ask(scale, req));
}

/* Follows what a user's command has done, or may have done. */
static void pos2_learn(struct pos2 *scale, const struct fieldio_command *cmd, int result)
{
	const u8 *args = cmd->request + 1 + POS2_PASSWORD_SIZE;
	size_t head = args - cmd->request;
	u8 code = cmd->request[0];

	/* Some scales leave calibration mode by themselves. */
	scale->mode_known = false;
	if (pos2_traits(code) & POS2_UPSETS) {
		scale->selected = POS2_UNKNOWN;
		pos2_forget_limits(scale);
	}

	if (code == POS2_SET_PASSWORD && cmd->request_len == head + POS2_PASSWORD_SIZE) {
		if (!result) {
			memcpy(scale->password, args, POS2_PASSWORD_SIZE);
		} else if (result == -ETIMEDOUT || result == -EINTR) {
			memcpy(scale->next_password, args, POS2_PASSWORD_SIZE);
			scale->has_next_password = true;
			scale->password_proven = false;
		}
	}
	if (result)
		return;

	if (code == POS2_SELECT && cmd->request_len > head && args[0] < scale->n_channels)
		scale->chosen = args[0];
	else if (code == POS2_SET_MODE && cmd->request_len > head)
		WRITE_ONCE(scale->calibrating, args[0]);
	else if (code == POS2_GET_MODE && cmd->reply_len > POS2_REFUSAL_LEN)
		WRITE_ONCE(scale->calibrating, cmd->reply[POS2_REFUSAL_LEN]);
}

/*
 * The password's place in the request is filled in here. Without a @unit the
 * command is for the channel that a user selected last, whatever the driver
 * has read since.
 */
int pos2_user_command(struct fieldio_device *fdev, struct fieldio_command *cmd,
		      unsigned int unit)
{
	struct pos2 *scale = dev_get_drvdata(&fdev->dev);
	u8 code = cmd->request[0];
	int ret;

	if (cmd->request_len > POS2_PAYLOAD_MAX)
		return -EMSGSIZE;
	if (cmd->reply_max < POS2_REFUSAL_LEN ||
	    (!(pos2_traits(code) & POS2_OPEN) && cmd->request_len <= POS2_PASSWORD_SIZE))
		return -EINVAL;

	ret = pos2_send_to(scale, unit ? unit - 1 : scale->chosen, cmd);
	pos2_learn(scale, cmd, ret);
	if (ret <= 0)
		return ret;

	/* It may have been the selection that the scale refused. */
	cmd->reply[0] = code;
	cmd->reply[1] = ret;
	cmd->reply_len = POS2_REFUSAL_LEN;

	return 0;
}
