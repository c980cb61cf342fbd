// SPDX-License-Identifier: GPL-2.0-only
/*
 * POS2 framing and handshake. Requests and replies look alike:
 *
 *   STX | length | code | data ... | LRC
 *
 * The length counts the code and the data, and the LRC covers all but STX. A
 * reply's data starts with an error code, and ends there unless that is 0.
 *
 * Each frame is answered with ACK or NAK. After a failed try the host sends
 * ENQ: ACK means that a reply is pending, and NAK that the scale is idle. Real
 * scales also send stray NAKs, and replies with no ACK.
 *
 * ENQ is also all that every scale answers without a password, so it stands in
 * for both sync requests until the driver has seen those answered.
 */

#include <linux/string.h>

#include "codec.h"

#define POS2_STX		0x02
#define POS2_ACK		0x06
#define POS2_NAK		0x15

enum pos2_frame {
	POS2_LENGTH = 1,
	POS2_CODE,
	POS2_ERROR,
	POS2_DATA,
};

/* The device type that starts the reply to FCh. */
#define POS2_CASH_REGISTER	0
/* A device that ignores this many syncs, though it answers ENQ, may lack them. */
#define POS2_SYNCS_IGNORED	4
/* Bounds the time that getting back in step takes. */
#define POS2_DUE_MAX		255
/* A transceiver can add a byte before a NAK and one after it. More is noise. */
#define POS2_STRAYS_MAX		2

/* cmd->state */
#define POS2_ENQUIRING	BIT(0)	/* the last thing sent was ENQ */
#define POS2_IDLE	BIT(1)	/* and the scale has nothing pending */
#define POS2_SENT	BIT(2)	/* the request has gone out */
#define POS2_REJECTED	BIT(3)	/* and was answered with NAK */
#define POS2_MAY_RUN	BIT(4)	/* something else was heard since */
#define POS2_STRAY	BIT(8)	/* from here up, counts the bytes around a bare ENQ's NAK */

static const u8 pos2_trait_table[256] = {
	[POS2_PRESS_KEY] = POS2_ONCE | POS2_ON_CHANNEL,
	[POS2_GET_STATE] = POS2_ON_CHANNEL,
	[POS2_GET_MODE] = POS2_OPEN,
	[POS2_SET_LINE] = POS2_ONCE,
	[POS2_SET_PASSWORD] = POS2_ONCE,
	[POS2_OPEN_DRAWER] = POS2_ONCE,
	[POS2_ZERO] = POS2_ONCE | POS2_ON_CHANNEL,
	[POS2_TARE] = POS2_ONCE | POS2_ON_CHANNEL,
	[POS2_PRESET_TARE] = POS2_ON_CHANNEL | POS2_WRITES,
	[POS2_WEIGH] = POS2_ON_CHANNEL,
	[POS2_WEIGH_FINE] = POS2_ON_CHANNEL,
	[POS2_SET_POINT] = POS2_ON_CHANNEL | POS2_WRITES,
	[POS2_GET_POINT] = POS2_ON_CHANNEL,
	[POS2_MEASURE_POINT] = POS2_ONCE | POS2_ON_CHANNEL,
	[POS2_GET_PROGRESS] = POS2_ON_CHANNEL,
	[POS2_GET_ADC] = POS2_ON_CHANNEL,
	[POS2_COUNT_CHANNELS] = POS2_OPEN,
	[POS2_SELECT] = POS2_UPSETS,
	[POS2_ENABLE] = POS2_ON_CHANNEL | POS2_WRITES,
	[POS2_GET_LIMITS] = POS2_OPEN,
	[POS2_SET_LIMITS] = POS2_UPSETS,
	[POS2_GET_SELECTION] = POS2_OPEN | POS2_ON_CHANNEL,
	[POS2_RESTART_CHANNEL] = POS2_ONCE | POS2_ON_CHANNEL | POS2_UPSETS,
	[POS2_RESET] = POS2_ONCE | POS2_UPSETS,
	[POS2_IDENTIFY] = POS2_OPEN,
};

unsigned int pos2_traits(u8 code)
{
	return pos2_trait_table[code];
}

/*
 * An idle scale may also have run the command and given up on its reply, so
 * only a plain NAK proves that it did not run, and only if it cannot be the
 * late answer to something else.
 */
static bool pos2_may_send(const struct pos2_port *port, const struct fieldio_command *cmd)
{
	if (port->cash_register && cmd->request[0] != POS2_IDENTIFY)
		return false;
	if (!(cmd->flags & FIELDIO_CMD_ONCE) || !(cmd->state & POS2_SENT))
		return true;

	return port->full && !(cmd->flags & FIELDIO_CMD_CROWDED) &&
	       (cmd->state & (POS2_REJECTED | POS2_MAY_RUN)) == POS2_REJECTED;
}

static bool pos2_is_bare_enq(const struct pos2_port *port, const struct fieldio_command *cmd)
{
	return (cmd->flags & FIELDIO_CMD_SYNC) && !port->full && !(cmd->state & POS2_SENT);
}

static void pos2_expect_frame(struct pos2_port *port)
{
	if (port->due < POS2_DUE_MAX)
		port->due++;
}

static size_t pos2_encode_enq(struct pos2_port *port, struct fieldio_command *cmd, u8 *frame)
{
	size_t len = 0;

	/* A scale may repeat an unacknowledged reply at each ENQ. A sync has no use for that. */
	if (!(cmd->flags & FIELDIO_CMD_SYNC))
		pos2_expect_frame(port);
	else if (port->due)
		frame[len++] = POS2_ACK;

	cmd->state = (cmd->state & (POS2_STRAY - 1)) | POS2_ENQUIRING;
	frame[len++] = POS2_ENQ;

	return len;
}

static size_t pos2_encode(void *priv, struct fieldio_command *cmd, u8 *frame)
{
	size_t len = POS2_CODE + cmd->request_len;
	bool sync = cmd->flags & FIELDIO_CMD_SYNC;
	struct pos2_port *port = priv;
	/* By the manual, a scale that has just started waits for an ENQ. */
	bool enquire = cmd->step ? !(cmd->state & POS2_IDLE) : sync;

	if (sync && !cmd->step && port->unanswered_syncs >= POS2_SYNCS_IGNORED)
		port->full = false;
	if (enquire || pos2_is_bare_enq(port, cmd))
		return pos2_encode_enq(port, cmd, frame);
	if (!pos2_may_send(port, cmd))
		return 0;

	port->unanswered_syncs += sync;
	pos2_expect_frame(port);
	cmd->state = POS2_SENT;
	frame[0] = POS2_STX;
	frame[POS2_LENGTH] = cmd->request_len;
	memcpy(frame + POS2_CODE, cmd->request, cmd->request_len);
	frame[len] = fieldio_lrc(frame + 1, len - 1);

	return len + 1;
}

static enum fieldio_verdict pos2_decode_nak(struct fieldio_command *cmd)
{
	/* It may be a stray one, so the line gets time to say more. */
	if (!(cmd->state & POS2_ENQUIRING)) {
		cmd->state |= POS2_REJECTED;
		return FIELDIO_BAD;
	}

	cmd->state |= POS2_IDLE;

	return cmd->flags & FIELDIO_CMD_ONCE ? FIELDIO_BAD : FIELDIO_NEXT;
}

/* The manual prints two replies with the code of their neighbour. */
static bool pos2_answers(const struct fieldio_command *cmd, u8 code)
{
	u8 asked = cmd->request[0];

	return (cmd->state & POS2_SENT) &&
	       (code == asked || (asked == POS2_WEIGH_FINE && code == POS2_WEIGH) ||
		(asked == POS2_LOCK_KEYPAD && code == POS2_PRESS_KEY));
}

/* What a sound frame shows, whichever request it answers. */
static void pos2_note_frame(struct pos2_port *port, const u8 *frame)
{
	if (port->due)
		port->due--;
	if (frame[POS2_ERROR] || frame[POS2_LENGTH] == POS2_REFUSAL_LEN)
		return;

	if (frame[POS2_CODE] == POS2_WEIGH)
		port->has_weighed = true;
	if (frame[POS2_CODE] == POS2_IDENTIFY)
		port->cash_register = frame[POS2_DATA] == POS2_CASH_REGISTER;
	if (port->cash_register)
		port->full = false;
}

static enum fieldio_verdict pos2_decode_frame(struct pos2_port *port, struct fieldio_command *cmd,
					      const u8 *buf, size_t len, size_t *used)
{
	size_t length;
	bool refusal;

	if (len <= POS2_LENGTH)
		return FIELDIO_MORE;

	length = buf[POS2_LENGTH];
	if (length < POS2_REFUSAL_LEN)
		return FIELDIO_NOISE;
	if (len <= POS2_CODE + length)
		return FIELDIO_MORE;

	if (fieldio_lrc(buf + 1, POS2_CODE + length)) {
		if (!pos2_answers(cmd, buf[POS2_CODE]))
			return FIELDIO_NOISE;
		/* Skipped whole: control values occur inside frames. */
		*used = POS2_CODE + length + 1;
		cmd->acknowledge = POS2_NAK;
		return FIELDIO_BAD;
	}

	*used = POS2_CODE + length + 1;
	cmd->acknowledge = POS2_ACK;
	pos2_note_frame(port, buf);

	if (!pos2_answers(cmd, buf[POS2_CODE])) {
		/* A scale may repeat its last reply for what it lacks. The link is not to blame. */
		if (!(cmd->state & POS2_ENQUIRING))
			return port->full ? FIELDIO_STALE : FIELDIO_PENDING;
		/* An old reply was pending, and now the scale is free. */
		cmd->state |= POS2_IDLE;
		return FIELDIO_NEXT;
	}

	port->unanswered_syncs = 0;
	refusal = buf[POS2_ERROR];
	if (refusal && length != POS2_REFUSAL_LEN)
		return FIELDIO_BAD;

	return fieldio_store_reply(cmd, buf + POS2_CODE, length, refusal);
}

/* A NAK is the answer only if the line then stays quiet, since a stray one leads a reply. */
static enum fieldio_verdict pos2_decode_bare(struct pos2_port *port, struct fieldio_command *cmd,
					     const u8 *buf, size_t len, size_t *used)
{
	enum fieldio_verdict verdict = FIELDIO_NOISE;

	if (buf[0] == POS2_ACK)
		return FIELDIO_PENDING;
	if (buf[0] == POS2_STX)
		verdict = pos2_decode_frame(port, cmd, buf, len, used);
	/* The core's syncs ask again after a late reply. The driver's own ENQ must see none. */
	if (verdict == FIELDIO_MORE || (verdict == FIELDIO_NEXT && cmd->request[0] != POS2_ENQ))
		return verdict;

	if (buf[0] != POS2_NAK)
		cmd->state += *used * POS2_STRAY;
	if (cmd->state / POS2_STRAY > POS2_STRAYS_MAX)
		return FIELDIO_BAD;
	if (buf[0] != POS2_NAK)
		return FIELDIO_NOISE;

	fieldio_store_reply(cmd, buf, 1, true);

	return FIELDIO_PARTIAL;
}

static enum fieldio_verdict pos2_decode(void *priv, struct fieldio_command *cmd,
					const u8 *buf, size_t len, size_t *used)
{
	if (pos2_is_bare_enq(priv, cmd))
		return pos2_decode_bare(priv, cmd, buf, len, used);
	if (buf[0] == POS2_NAK)
		return pos2_decode_nak(cmd);

	cmd->state |= POS2_MAY_RUN;

	if (buf[0] == POS2_ACK) {
		cmd->state &= ~POS2_IDLE;
		return FIELDIO_PENDING;
	}

	return buf[0] == POS2_STX ? pos2_decode_frame(priv, cmd, buf, len, used) : FIELDIO_NOISE;
}

static unsigned int pos2_classify(const u8 *request, size_t len)
{
	unsigned int traits = pos2_traits(request[0]);

	return (traits & POS2_OPEN ? 0 : FIELDIO_CMD_SECRET_REQUEST) |
	       (traits & POS2_ONCE ? FIELDIO_CMD_ONCE : 0);
}

static const u8 pos2_sync[] = { POS2_IDENTIFY };
static const u8 pos2_second_sync[] = { POS2_COUNT_CHANNELS };
static const u32 pos2_speeds[] = { 9600, 115200, 4800, 19200, 38400, 57600, 2400, 0 };

const struct fieldio_codec pos2_codec = {
	.encode = pos2_encode,
	.decode = pos2_decode,
	.classify = pos2_classify,
	.sync_request = pos2_sync,
	.sync_len = sizeof(pos2_sync),
	.second_sync_request = pos2_second_sync,
	.second_sync_len = sizeof(pos2_second_sync),
	.request_max = POS2_PAYLOAD_MAX,
	.speeds = pos2_speeds,
	/* The least that the manual allows for the answer to an ENQ. */
	.timeout_ms = 1000,
	/* A scale may take twice its byte timeout of 100 ms to acknowledge. */
	.quiet_ms = 250,
	.recovers = true,
	.has_secrets = true,
};
