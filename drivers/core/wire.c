// SPDX-License-Identifier: GPL-2.0-only
/*
 * One frame out on a serial port, and what comes back: echo, noise and timeouts.
 *
 * This runs in its caller's context, with the turn. The transport only fills a
 * FIFO, so nothing points at a caller that has given up.
 */

#include <linux/jiffies.h>
#include <linux/string.h>

#include "core.h"

#define CREATE_TRACE_POINTS
#include "trace.h"

/* USB adapters pause for up to 50 ms in the middle of a frame. */
#define FIELDIO_QUIET_MS	60
/* A UART reports the end of a burst after four characters of silence. */
#define FIELDIO_QUIET_CHARS	5
/* How much of a secret frame is traced: enough for the command code. */
#define FIELDIO_SECRET_HEAD	3

/**
 * fieldio_port_receive() - pass on bytes from the wire
 * @port: the cable
 * @buf: the bytes, which answer nothing unless an exchange is waiting
 * @len: their number
 */
void fieldio_port_receive(struct fieldio_port *port, const u8 *buf, size_t len)
{
	struct fieldio_inbox *inbox = &port->inbox;
	unsigned long flags;

	spin_lock_irqsave(&inbox->lock, flags);
	inbox->silent_since = ktime_get();
	if (kfifo_in(&inbox->fifo, buf, len))
		wake_up(&inbox->wait);
	spin_unlock_irqrestore(&inbox->lock, flags);
}
EXPORT_SYMBOL_GPL(fieldio_port_receive);

static size_t fieldio_inbox_fetch(struct fieldio_port *port)
{
	size_t got = kfifo_out_spinlocked(&port->inbox.fifo, port->rx + port->rx_len,
					  sizeof(port->rx) - port->rx_len, &port->inbox.lock);

	port->rx_len += got;

	return got;
}

/* A reply has no number, so its copy could answer the next command. One copy is warning enough. */
static void fieldio_check_for_copy(struct fieldio_port *port, size_t pos)
{
	if (!port->expects_no_copy || port->rx_len - pos < port->last_reply_len ||
	    memcmp(port->rx + pos, port->last_reply, port->last_reply_len))
		return;

	port->expects_no_copy = false;
	port->always_sync = true;
	dev_warn(&port->dev, "%s delivered a reply twice; syncing before every command\n",
		 port->link->name);
}

static void fieldio_drop_input(struct fieldio_port *port)
{
	size_t pos;

	if (!port->rx_len && kfifo_is_empty(&port->inbox.fifo))
		return;

	port->heard_late |= port->timed_out && !kfifo_is_empty(&port->inbox.fifo);
	fieldio_inbox_fetch(port);
	port->unclaimed += port->rx_len;
	for (pos = 0; pos < port->rx_len; pos++)
		fieldio_check_for_copy(port, pos);
	port->rx_len = 0;

	spin_lock_irq(&port->inbox.lock);
	kfifo_reset(&port->inbox.fifo);
	spin_unlock_irq(&port->inbox.lock);
}

static unsigned long fieldio_wire_time(const struct fieldio_try *try, size_t chars)
{
	return usecs_to_jiffies(chars * DIV_ROUND_UP(try->char_ns, NSEC_PER_USEC));
}

static void fieldio_send(struct fieldio_port *port, const u8 *buf, size_t len)
{
	while (len) {
		int sent = port->link->ops->write(port->link, buf, len);

		if (sent <= 0)
			return;
		buf += sent;
		len -= sent;
	}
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
 * What equals the request is taken for its echo even on a cable that has never
 * echoed: a refusal missed is only a timeout, but an echo believed is a false
 * answer. Where the reply itself equals it, the exchange before must tell.
 */
static bool fieldio_expects_echo(const struct fieldio_try *try)
{
	if (try->cmd->flags & FIELDIO_CMD_MIRRORED)
		return try->port->echoes && !try->echoed;

	return !try->ended;
}

/* Judges the bytes at @buf. */
static enum fieldio_verdict fieldio_judge(struct fieldio_try *try, const u8 *buf, size_t len,
					  size_t *used)
{
	struct fieldio_command *cmd = try->cmd;
	struct fieldio_port *port = try->port;
	enum fieldio_verdict verdict;

	if (fieldio_expects_echo(try) && !memcmp(buf, port->tx.frame, min(len, try->tx_len))) {
		if (len < try->tx_len)
			return FIELDIO_MORE;

		trace_fieldio_echo(port, cmd->address, try->tx_len);
		try->echoed = true;
		/* What came before the echo was no reply. */
		if (try->state == FIELDIO_PARTIAL)
			try->state = FIELDIO_MORE;
		cmd->reply_len = 0;
		*used = try->tx_len;
		return FIELDIO_NOISE;
	}

	*used = 1;
	verdict = port->driver->codec->decode(port->priv, cmd, buf, len, used);
	if (verdict == FIELDIO_MORE)
		return len < sizeof(port->rx) ? FIELDIO_MORE : FIELDIO_NOISE;

	if (verdict == FIELDIO_NOISE || verdict == FIELDIO_STALE)
		port->heard_late |= port->timed_out;
	if (verdict == FIELDIO_NOISE || verdict == FIELDIO_STALE || verdict == FIELDIO_BAD)
		port->unclaimed += *used;
	trace_fieldio_rx(port, cmd->address, verdict, buf, *used,
			 fieldio_rx_shown(try, verdict, *used));
	if (cmd->acknowledge) {
		if (verdict == FIELDIO_REPLY && (cmd->flags & FIELDIO_CMD_FOLLOWED)) {
			port->tx.ack = cmd->acknowledge;
		} else if (!fieldio_keep_gap(port, try->node, 1)) {
			trace_fieldio_tx(port, cmd->address, &cmd->acknowledge, 1, 1);
			fieldio_send(port, &cmd->acknowledge, 1);
		}
		cmd->acknowledge = 0;
	}

	return verdict;
}

/* Works through the input. Returns true once the state is final. */
static bool fieldio_scan(struct fieldio_try *try)
{
	struct fieldio_port *port = try->port;
	bool final = false;
	size_t pos, used;

	for (pos = 0; pos < port->rx_len && !final; pos += used) {
		enum fieldio_verdict verdict;

		verdict = fieldio_judge(try, port->rx + pos, port->rx_len - pos, &used);
		if (verdict == FIELDIO_MORE)
			break;
		if (verdict == FIELDIO_BAD || verdict == FIELDIO_STALE) {
			fieldio_node_count(try->node, FIELDIO_BAD_FRAMES);
			fieldio_check_for_copy(port, pos);
		}
		if (verdict != FIELDIO_NOISE && verdict != FIELDIO_STALE)
			try->state = verdict;
		if (verdict == FIELDIO_REPLY || verdict == FIELDIO_PARTIAL) {
			memcpy(port->last_reply, port->rx + pos, used);
			port->last_reply_len = used;
			port->expects_no_copy = false;
		}
		final = verdict == FIELDIO_REPLY || verdict == FIELDIO_NEXT;
	}

	port->rx_len -= pos;
	memmove(port->rx, port->rx + pos, port->rx_len);

	return final;
}

/* Returns an outcome or an errno. */
static int fieldio_await(struct fieldio_try *try)
{
	struct fieldio_port *port = try->port;
	struct fieldio_inbox *inbox = &port->inbox;
	unsigned long deadline = try->limit, quiet;
	size_t heard = 0;

	quiet = msecs_to_jiffies(port->driver->codec->quiet_ms ?: FIELDIO_QUIET_MS) +
		fieldio_wire_time(try, FIELDIO_QUIET_CHARS);

	for (;;) {
		long left = deadline - jiffies;
		size_t got;

		if (wait_event_killable_timeout(inbox->wait, !kfifo_is_empty(&inbox->fifo) ||
						fieldio_is_cut_off(port, try->node) ||
						!fieldio_port_is_connected(port),
						max(left, 0L)) < 0)
			return -EINTR;
		if (fieldio_is_cut_off(port, try->node))
			return -ENODEV;

		got = fieldio_inbox_fetch(port);
		if ((got && fieldio_scan(try)) || !got || left <= 0)
			break;

		/* A long reply earns its time on the wire; endless babble does not. */
		heard = min(heard + got, sizeof(port->rx));
		deadline = try->limit + fieldio_wire_time(try, heard);
		if ((try->state == FIELDIO_BAD || try->state == FIELDIO_PARTIAL) &&
		    time_before(jiffies + quiet, deadline))
			deadline = jiffies + quiet;
	}

	/* The silence that ends an unframed reply proves nothing on a link that is lost. */
	if (try->state != FIELDIO_REPLY && !fieldio_port_is_connected(port))
		return FIELDIO_SILENT;

	/* An unframed reply may end in bytes that the request begins with. */
	if (try->state != FIELDIO_REPLY && try->state != FIELDIO_NEXT &&
	    port->rx_len < try->tx_len) {
		try->ended = true;
		fieldio_scan(try);
	}

	switch (try->state) {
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

/* The reply to a caller who has gone is still due, and a request now would collide with it. */
static void fieldio_abandon(const struct fieldio_try *try)
{
	struct fieldio_port *port = try->port;
	struct fieldio_command *cmd = &port->abandoned.cmd;

	*cmd = *try->cmd;
	cmd->request = memcpy(port->abandoned.request, cmd->request, cmd->request_len);
	cmd->reply = port->spare_reply;
	cmd->reply_max = min(cmd->reply_max, sizeof(port->spare_reply));
	cmd->reply_len = 0;
	cmd->flags &= ~FIELDIO_CMD_FOLLOWED;
	port->abandoned.try = *try;
	port->abandoned.try.cmd = cmd;
}

/* Gets the cable ready for a request: waits out an abandoned try, then sets the line. */
int fieldio_get_line(struct fieldio_port *port, struct fieldio_node *node,
		     const struct fieldio_line *line)
{
	struct fieldio_try *try = &port->abandoned.try;

	if (!fieldio_port_is_connected(port))
		return -EHOSTDOWN;

	if (try->cmd) {
		int ret;

		try->node = node;
		ret = fieldio_await(try);
		if (ret < 0)
			return ret;
		try->cmd = NULL;
	}

	return fieldio_set_line(port, line);
}

/* Sends the @len bytes in port->tx.frame. Returns an outcome or an errno. */
int fieldio_transmit(struct fieldio_port *port, struct fieldio_node *node,
		     struct fieldio_command *cmd, size_t len)
{
	struct fieldio_try try = {
		.port = port,
		.node = node,
		.cmd = cmd,
		.tx_len = len,
		.char_ns = fieldio_char_ns(&port->current_line),
		.state = FIELDIO_MORE,
	};
	size_t shown = len;
	int ret;

	ret = fieldio_keep_gap(port, node, len);
	if (ret)
		return ret;

	if (cmd->flags & FIELDIO_CMD_SECRET_REQUEST)
		shown = min_t(size_t, shown, FIELDIO_SECRET_HEAD);
	if (port->tx.ack)
		trace_fieldio_tx(port, cmd->address, &port->tx.ack, 1, 1);
	trace_fieldio_tx(port, cmd->address, port->tx.frame, len, shown);
	cmd->reply_len = 0;

	/* Not after sending: a fast reply can be in before the write returns. */
	fieldio_drop_input(port);
	/* A link that takes nothing looks like a silent device, timeout included. */
	if (port->tx.ack)
		fieldio_send(port, (const u8 *)&port->tx, 1 + len);
	else
		fieldio_send(port, port->tx.frame, len);
	port->tx.ack = 0;
	try.limit = jiffies + 1 + msecs_to_jiffies(cmd->timeout_ms ?: port->timeout_ms) +
		    fieldio_wire_time(&try, len + FIELDIO_QUIET_CHARS);
	ret = fieldio_await(&try);
	if (ret == FIELDIO_ANSWERED && !(cmd->flags & FIELDIO_CMD_MIRRORED))
		port->echoes = try.echoed;
	port->expects_no_copy = false;
	port->timed_out |= ret == FIELDIO_SILENT && fieldio_port_is_connected(port);

	/* A request stuck in a queue must not go out after it has been given up. */
	if (ret != FIELDIO_ANSWERED && ret != FIELDIO_GO_ON && !(cmd->flags & FIELDIO_CMD_SWEEP))
		port->link->ops->discard(port->link);
	if (ret < 0)
		fieldio_abandon(&try);

	return ret;
}
