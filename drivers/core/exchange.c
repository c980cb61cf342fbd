// SPDX-License-Identifier: GPL-2.0-only
/*
 * One command and its reply on a serial port: timeouts, retries and echo.
 *
 * An exchange runs in its caller's context, with the turn. The transport only
 * fills a FIFO, so nothing points at a caller that has given up.
 */

#include <linux/jiffies.h>
#include <linux/sched/signal.h>
#include <linux/string.h>

#include "core.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

/* USB adapters pause for up to 50 ms in the middle of a frame. */
#define FIELDIO_QUIET_MS	60
/* A UART reports the end of a burst after four characters of silence. */
#define FIELDIO_QUIET_CHARS	5
/* Start, data, parity and two stop bits. */
#define FIELDIO_CHAR_BITS	12
/* A handshake takes at most this many steps for each try. */
#define FIELDIO_STEPS_PER_TRY	3
/* How much of a secret frame is traced: enough for the command code. */
#define FIELDIO_SECRET_HEAD	3

/* How one transmission ended, unless with an errno. */
enum fieldio_outcome {
	FIELDIO_ANSWERED,
	FIELDIO_GO_ON,
	FIELDIO_SILENT,
	FIELDIO_GARBLED,
};

struct fieldio_try {
	struct fieldio_port *port;
	struct fieldio_node *node;
	struct fieldio_command *cmd;
	size_t tx_len;
	size_t rx_len;
	/* The last verdict that decides what silence means. */
	enum fieldio_verdict mood;
	/* The wait is over, so what looks like the start of an echo is none. */
	bool ended;
};

/**
 * fieldio_port_receive() - pass on bytes from the wire
 * @port: the cable
 * @buf: the bytes, which are dropped unless an exchange is waiting
 * @len: their number
 */
void fieldio_port_receive(struct fieldio_port *port, const u8 *buf, size_t len)
{
	struct fieldio_inbox *inbox = &port->inbox;
	unsigned long flags;

	spin_lock_irqsave(&inbox->lock, flags);
	if (inbox->open && kfifo_in(&inbox->fifo, buf, len))
		wake_up(&inbox->wait);
	spin_unlock_irqrestore(&inbox->lock, flags);
}
EXPORT_SYMBOL_GPL(fieldio_port_receive);

static void fieldio_inbox_reset(struct fieldio_inbox *inbox, bool open)
{
	spin_lock_irq(&inbox->lock);
	kfifo_reset(&inbox->fifo);
	inbox->open = open;
	spin_unlock_irq(&inbox->lock);
}

int fieldio_set_line(struct fieldio_port *port, const struct fieldio_line *line)
{
	struct fieldio_line *now = &port->current_line;
	int ret;

	if (line->baud == now->baud && line->parity == now->parity)
		return 0;

	ret = port->link->ops->set_line(port->link, line);
	*now = *line;
	if (ret)
		now->baud = 0;

	return ret;
}

static unsigned long fieldio_wire_time(const struct fieldio_port *port, size_t chars)
{
	return msecs_to_jiffies(DIV_ROUND_UP(chars * FIELDIO_CHAR_BITS * MSEC_PER_SEC,
					     port->current_line.baud));
}

static void fieldio_try_count(struct fieldio_try *try, enum fieldio_counter counter)
{
	if (try->node)
		fieldio_count(&try->node->fdev, counter);
}

static bool fieldio_try_aborted(const struct fieldio_try *try)
{
	return READ_ONCE(try->port->dead) || (try->node && READ_ONCE(try->node->gone));
}

static bool fieldio_send(struct fieldio_port *port, const u8 *buf, size_t len)
{
	while (len) {
		int sent = port->link->ops->write(port->link, buf, len);

		if (sent <= 0)
			return false;
		buf += sent;
		len -= sent;
	}

	return true;
}

static size_t fieldio_rx_shown(const struct fieldio_try *try, enum fieldio_verdict verdict,
			       size_t len)
{
	if (verdict != FIELDIO_REPLY)
		return try->port->driver->codec->has_secrets ? 0 : len;

	if (try->cmd->flags & FIELDIO_CMD_SECRET_REPLY)
		return min_t(size_t, len, FIELDIO_SECRET_HEAD);

	return len;
}

/*
 * Judges the bytes at @buf. What equals the request is taken for its echo even
 * on a cable that has never echoed: a refusal missed is only a timeout, but an
 * echo believed is a false answer.
 */
static enum fieldio_verdict fieldio_judge(struct fieldio_try *try, const u8 *buf, size_t len,
					  size_t *used)
{
	struct fieldio_command *cmd = try->cmd;
	struct fieldio_port *port = try->port;
	enum fieldio_verdict verdict;

	if (!try->ended && !memcmp(buf, port->tx, min(len, try->tx_len))) {
		if (len < try->tx_len)
			return FIELDIO_MORE;

		trace_fieldio_echo(port, cmd->address, try->tx_len);
		/* What came before the echo was no reply. */
		if (try->mood == FIELDIO_PARTIAL)
			try->mood = FIELDIO_MORE;
		cmd->reply_len = 0;
		*used = try->tx_len;
		return FIELDIO_NOISE;
	}

	*used = 1;
	verdict = port->driver->codec->decode(port->priv, cmd, buf, len, used);
	if (verdict == FIELDIO_MORE)
		return len < sizeof(port->rx) ? FIELDIO_MORE : FIELDIO_NOISE;

	trace_fieldio_rx(port, cmd->address, verdict, buf, *used,
			 fieldio_rx_shown(try, verdict, *used));
	if (cmd->acknowledge) {
		trace_fieldio_tx(port, cmd->address, &cmd->acknowledge, 1, 1);
		fieldio_send(port, &cmd->acknowledge, 1);
		cmd->acknowledge = 0;
	}

	return verdict;
}

/* Works through the input. Returns true once the mood is final. */
static bool fieldio_scan(struct fieldio_try *try)
{
	u8 *rx = try->port->rx;
	size_t pos, used;

	for (pos = 0; pos < try->rx_len; pos += used) {
		enum fieldio_verdict verdict;

		verdict = fieldio_judge(try, rx + pos, try->rx_len - pos, &used);
		if (verdict == FIELDIO_MORE)
			break;
		if (verdict == FIELDIO_BAD || verdict == FIELDIO_STALE)
			fieldio_try_count(try, FIELDIO_BAD_FRAMES);
		if (verdict != FIELDIO_NOISE && verdict != FIELDIO_STALE)
			try->mood = verdict;
		if (verdict == FIELDIO_REPLY || verdict == FIELDIO_NEXT)
			return true;
	}

	try->rx_len -= pos;
	memmove(rx, rx + pos, try->rx_len);

	return false;
}

/* Returns an outcome or an errno. */
static int fieldio_await(struct fieldio_try *try)
{
	struct fieldio_port *port = try->port;
	struct fieldio_inbox *inbox = &port->inbox;
	unsigned long limit, deadline, quiet;
	size_t heard = 0;

	quiet = msecs_to_jiffies(port->driver->codec->quiet_ms ?: FIELDIO_QUIET_MS) +
		fieldio_wire_time(port, FIELDIO_QUIET_CHARS);
	limit = jiffies + 1 + msecs_to_jiffies(try->cmd->timeout_ms ?: port->timeout_ms) +
		fieldio_wire_time(port, try->tx_len + FIELDIO_QUIET_CHARS);
	deadline = limit;

	for (;;) {
		long left = deadline - jiffies;
		size_t got;

		if (wait_event_killable_timeout(inbox->wait, !kfifo_is_empty(&inbox->fifo) ||
						fieldio_try_aborted(try), max(left, 0L)) < 0)
			return -EINTR;
		if (fieldio_try_aborted(try))
			return -ENODEV;

		got = kfifo_out_spinlocked(&inbox->fifo, port->rx + try->rx_len,
					   sizeof(port->rx) - try->rx_len, &inbox->lock);
		try->rx_len += got;
		if ((got && fieldio_scan(try)) || !got || left <= 0)
			break;

		/* A long reply earns its time on the wire; endless babble does not. */
		heard = min(heard + got, sizeof(port->rx));
		deadline = limit + fieldio_wire_time(port, heard);
		if ((try->mood == FIELDIO_BAD || try->mood == FIELDIO_PARTIAL) &&
		    time_before(jiffies + quiet, deadline))
			deadline = jiffies + quiet;
	}

	/* An unframed reply may end in bytes that the request begins with. */
	if (try->mood != FIELDIO_REPLY && try->mood != FIELDIO_NEXT && try->rx_len < try->tx_len) {
		try->ended = true;
		fieldio_scan(try);
	}

	switch (try->mood) {
	case FIELDIO_REPLY:
	case FIELDIO_PARTIAL:
		return FIELDIO_ANSWERED;
	case FIELDIO_NEXT:
		return FIELDIO_GO_ON;
	case FIELDIO_BAD:
		return FIELDIO_GARBLED;
	default:
		return FIELDIO_SILENT;
	}
}

static int fieldio_transmit(struct fieldio_try *try)
{
	struct fieldio_command *cmd = try->cmd;
	struct fieldio_port *port = try->port;
	size_t shown = try->tx_len;
	int ret;

	if (cmd->flags & FIELDIO_CMD_SECRET_REQUEST)
		shown = min_t(size_t, shown, FIELDIO_SECRET_HEAD);
	trace_fieldio_tx(port, cmd->address, port->tx, try->tx_len, shown);

	try->rx_len = 0;
	try->mood = FIELDIO_MORE;
	try->ended = false;
	cmd->reply_len = 0;

	/* Opened first: a fast reply can be in before the write returns. */
	fieldio_inbox_reset(&port->inbox, true);
	/* A link that takes nothing looks like a silent device, timeout included. */
	fieldio_send(port, port->tx, try->tx_len);
	ret = fieldio_await(try);
	fieldio_inbox_reset(&port->inbox, false);

	/* A request stuck in a queue must not go out after it has been given up. */
	if (ret < 0 || ret == FIELDIO_SILENT)
		port->link->ops->discard(port->link);

	return ret;
}

static int fieldio_run(struct fieldio_port *port, struct fieldio_node *node,
		       struct fieldio_command *cmd)
{
	struct fieldio_try try = { .port = port, .node = node, .cmd = cmd };
	const struct fieldio_codec *codec = port->driver->codec;
	unsigned int tries = cmd->tries ?: FIELDIO_TRIES;
	unsigned int failed = 0;
	int ret;

	if ((cmd->flags & FIELDIO_CMD_ONCE) && !codec->recovers)
		tries = 1;

	fieldio_try_count(&try, FIELDIO_EXCHANGES);
	__clear_bit(cmd->address, port->in_sync);
	cmd->state = 0;

	for (cmd->step = 0; cmd->step < tries * FIELDIO_STEPS_PER_TRY; cmd->step++) {
		if (fieldio_try_aborted(&try))
			return -ENODEV;
		if (fatal_signal_pending(current))
			return -EINTR;

		try.tx_len = codec->encode(port->priv, cmd, port->tx);
		if (!try.tx_len)
			break;

		ret = fieldio_transmit(&try);
		if (ret < 0)
			return ret;
		if (ret == FIELDIO_GO_ON)
			continue;
		if (ret == FIELDIO_ANSWERED) {
			/* After a retry, the reply to the other try may yet come. */
			if ((cmd->flags & FIELDIO_CMD_SYNC) || !(failed || port->always_sync))
				__set_bit(cmd->address, port->in_sync);
			return 0;
		}

		if (ret == FIELDIO_SILENT)
			fieldio_try_count(&try, FIELDIO_TIMEOUTS);
		if (++failed == tries)
			break;

		fieldio_try_count(&try, FIELDIO_RETRIES);
		trace_fieldio_retry(port, cmd->address, failed, ret == FIELDIO_SILENT);
	}

	return -ETIMEDOUT;
}

static unsigned int fieldio_classify(const struct fieldio_codec *codec,
				     const struct fieldio_command *cmd)
{
	return codec->classify ? codec->classify(cmd->request, cmd->request_len) : 0;
}

/* Makes sure that the device which @before is meant for is there and in step. */
int fieldio_sync(struct fieldio_port *port, struct fieldio_node *node,
		 const struct fieldio_line *line, const struct fieldio_command *before)
{
	const struct fieldio_codec *codec = port->driver->codec;
	struct fieldio_command cmd = {
		.request = codec->sync_request,
		.request_len = codec->sync_len,
		.reply = port->sync_reply,
		.reply_max = sizeof(port->sync_reply),
		.timeout_ms = before->timeout_ms,
		.tries = before->tries,
		.address = before->address,
	};
	int ret;

	cmd.flags = FIELDIO_CMD_SYNC | fieldio_classify(codec, &cmd);
	ret = fieldio_set_line(port, line) ?: fieldio_run(port, node, &cmd);

	return ret == -ETIMEDOUT ? -EHOSTDOWN : ret;
}

/* @node is NULL for an address that no device has. */
int fieldio_exchange(struct fieldio_port *port, struct fieldio_node *node,
		     const struct fieldio_line *line, struct fieldio_command *cmd)
{
	const struct fieldio_codec *codec = port->driver->codec;
	int ret;

	if (!cmd->request_len || cmd->request_len > codec->request_max)
		return -EMSGSIZE;
	if (codec->forbids && codec->forbids(cmd))
		return -EPERM;

	cmd->flags |= fieldio_classify(codec, cmd);

	ret = fieldio_set_line(port, line);
	if (ret)
		return ret;

	if (cmd->flags & FIELDIO_CMD_BROADCAST) {
		ret = fieldio_run(port, node, cmd);
		bitmap_zero(port->in_sync, FIELDIO_ADDRESSES);
		return ret;
	}

	if (!test_bit(cmd->address, port->in_sync))
		ret = fieldio_sync(port, node, line, cmd);

	return ret ?: fieldio_run(port, node, cmd);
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
	if (current_work() != &node->work.work && __ratelimit(&node->log_limit))
		dev_warn(&fdev->dev, "command %02Xh refused with error %u: %s\n", command, code,
			 meaning ?: "not in the manual");

	return -EREMOTEIO;
}
EXPORT_SYMBOL_GPL(fieldio_refused);

void fieldio_count(struct fieldio_device *fdev, enum fieldio_counter counter)
{
	atomic_long_inc(&fdev_node(fdev)->counters[counter]);
}
EXPORT_SYMBOL_GPL(fieldio_count);
