// SPDX-License-Identifier: GPL-2.0-only
/* One command and its reply on a serial port, with its retries. */

#include <linux/sched/signal.h>

#include "core.h"
#include "trace.h"

/* A handshake takes at most this many steps for each try. */
#define FIELDIO_STEPS_PER_TRY	3

/* To its caller a slow link looks like a dead device, so the log tells them apart. */
static void fieldio_note_failure(struct fieldio_port *port, const struct fieldio_command *cmd)
{
	/* A scan or a speed search has a short timeout of its own choosing. */
	if (!port->heard_late || cmd->timeout_ms || !port->default_line.baud ||
	    !__ratelimit(&port->late_limit))
		return;

	dev_warn(&port->dev,
		 "%s delivers bytes after the %u ms that a reply may take; if the link is slow, raise --reply-timeout (fieldio,timeout-ms)\n",
		 port->link->name, port->timeout_ms);
}

static bool fieldio_delays_suspend(struct fieldio_node *node, const struct fieldio_command *cmd,
				   unsigned int failed)
{
	bool silent = failed || ((cmd->flags & FIELDIO_CMD_SYNC) && node && !node->online);

	return silent && fieldio_must_give_way();
}

/* Returns how many tries failed before one was answered, or an errno. */
int fieldio_run(struct fieldio_port *port, struct fieldio_node *node, struct fieldio_command *cmd)
{
	const struct fieldio_codec *codec = port->driver->codec;
	unsigned int tries = cmd->tries ?: FIELDIO_TRIES;
	unsigned int failed = 0;
	size_t len;
	int ret;

	if ((cmd->flags & FIELDIO_CMD_ONCE) && !codec->recovers)
		tries = 1;

	fieldio_node_count(node, FIELDIO_EXCHANGES);
	cmd->state = 0;

	for (cmd->step = 0; cmd->step < tries * FIELDIO_STEPS_PER_TRY; cmd->step++) {
		if (fieldio_is_cut_off(port, node))
			return -ENODEV;
		if (fatal_signal_pending(current))
			return -EINTR;
		if (!fieldio_port_is_connected(port))
			return cmd->step ? -ETIMEDOUT : -EHOSTDOWN;
		if (fieldio_delays_suspend(node, cmd, failed))
			break;

		len = codec->encode(port->priv, cmd, port->tx.frame);
		if (!len)
			break;

		ret = fieldio_transmit(port, node, cmd, len);
		if (ret < 0)
			return ret;
		if (ret == FIELDIO_GO_ON)
			continue;
		if (ret == FIELDIO_ANSWERED)
			return failed;

		if (ret == FIELDIO_SILENT)
			fieldio_node_count(node, FIELDIO_TIMEOUTS);
		if (++failed == tries)
			break;

		fieldio_node_count(node, FIELDIO_RETRIES);
		trace_fieldio_retry(port, cmd->address, failed, ret == FIELDIO_SILENT);
	}

	fieldio_note_failure(port, cmd);

	return -ETIMEDOUT;
}

/**
 * fieldio_command() - send a command and wait for its reply
 * @fdev: the device, whose turn the caller has
 * @cmd: the command
 *
 * Return: 0 with a reply, which may be a refusal; -EHOSTDOWN if the device is
 * silent and the command was not sent; -ETIMEDOUT if it was sent and may have
 * run; -EINTR if the caller was killed; -ENODEV if the device was removed.
 */
int fieldio_command(struct fieldio_device *fdev, struct fieldio_command *cmd)
{
	struct fieldio_node *node = fdev_node(fdev);

	cmd->address = fdev->address;

	return fieldio_exchange(fdev->port, node, &node->line, cmd);
}
EXPORT_SYMBOL_GPL(fieldio_command);

/**
 * fieldio_ask() - fieldio_command() with the default timeout and tries
 * @fdev: the device, whose turn the caller has
 * @request: command code and parameters
 * @len: its length
 * @reply: receives the reply, which may be a refusal
 * @reply_min: a reply that is no refusal is at least this long
 * @reply_max: size of @reply
 *
 * Return: the length of the reply, or the errno of fieldio_command().
 */
int fieldio_ask(struct fieldio_device *fdev, const void *request, size_t len,
		void *reply, size_t reply_min, size_t reply_max)
{
	struct fieldio_command cmd = {
		.request = request,
		.request_len = len,
		.reply = reply,
		.reply_min = reply_min,
		.reply_max = reply_max,
	};

	return fieldio_command(fdev, &cmd) ?: cmd.reply_len;
}
EXPORT_SYMBOL_GPL(fieldio_ask);

/**
 * fieldio_refused() - explain a device's refusal in the log
 * @fdev: the device
 * @command: the code of the request
 * @code: the device's error code
 * @meaning: what its manual says of @code, or NULL
 *
 * Return: -EREMOTEIO.
 */
int fieldio_refused(struct fieldio_device *fdev, u8 command, unsigned int code,
		    const char *meaning)
{
	struct fieldio_node *node = fdev_node(fdev);

	/* A device that refuses one poll refuses them all. */
	if (!fieldio_is_background(fdev) && __ratelimit(&node->log_limit))
		dev_warn(&fdev->dev, "command %02Xh refused with error %u: %s\n", command, code,
			 meaning ?: "not in the manual");

	return -EREMOTEIO;
}
EXPORT_SYMBOL_GPL(fieldio_refused);

void fieldio_count(struct fieldio_device *fdev, enum fieldio_counter counter)
{
	fieldio_node_count(fdev_node(fdev), counter);
}
EXPORT_SYMBOL_GPL(fieldio_count);

/* For a driver without a codec: counts and traces that try number @failed is repeated. */
void fieldio_count_retry(struct fieldio_device *fdev, unsigned int failed, bool silent)
{
	fieldio_count(fdev, FIELDIO_RETRIES);
	trace_fieldio_retry(fdev->port, fdev->address, failed, silent);
}
EXPORT_SYMBOL_GPL(fieldio_count_retry);
