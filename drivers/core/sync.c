// SPDX-License-Identifier: GPL-2.0-only
/*
 * Keeping requests and replies in step, however late the replies come.
 *
 * A link may lose and delay frames but keeps their order, and a codec can tell
 * two kinds of reply apart: those to its sync request, and all others. So any
 * reply of one kind shows that no earlier one of the other kind can still come.
 * That holds as long as the kinds are not interleaved on the link, so the host
 * changes to a kind only when none of it is pending. This is the alternating
 * bit protocol, and it assumes nothing about time.
 *
 * A command goes out only when no reply of its kind is pending. Until then the
 * sync request stands in for it, or the codec's second sync request where a
 * reply to the first may be pending too.
 */

#include <linux/string.h>

#include "core.h"

#define FIELDIO_BOTH_KINDS	(FIELDIO_KIND_SYNC | FIELDIO_KIND_OTHER)
/* A transceiver that turns round can add one before a frame and one after. */
#define FIELDIO_STRAY_BYTES	2

static u8 fieldio_kind_of(const struct fieldio_codec *codec, const struct fieldio_command *cmd)
{
	if (cmd->flags & FIELDIO_CMD_LIKE_SYNC)
		return FIELDIO_KIND_SYNC;
	if (cmd->request_len == codec->sync_len &&
	    !memcmp(cmd->request, codec->sync_request, codec->sync_len))
		return FIELDIO_KIND_SYNC;

	return FIELDIO_KIND_OTHER;
}

/* The next command to this address needs a sync first. */
void fieldio_lose_step(struct fieldio_port *port, u8 address)
{
	port->peers[address].in_step = false;
}

/* Runs a command for one device, and keeps account of the replies that may still come. */
static int fieldio_run_in_step(struct fieldio_port *port, struct fieldio_node *node,
			       struct fieldio_command *cmd)
{
	const struct fieldio_codec *codec = port->driver->codec;
	struct fieldio_peer *peer = &port->peers[cmd->address];
	bool sync = cmd->flags & FIELDIO_CMD_SYNC;
	u8 kind = fieldio_kind_of(codec, cmd);
	bool own_reply = !(peer->pending & kind);
	bool only_reply;
	int ret;

	if (peer->pending)
		cmd->flags |= FIELDIO_CMD_CROWDED;
	if (!codec->numbered)
		peer->pending |= kind;
	peer->latest = kind;
	peer->in_step = false;

	ret = fieldio_run(port, node, cmd);
	if (ret < 0)
		return ret;

	/* After a retry, the reply to the other try may yet come. */
	only_reply = own_reply && !ret && !port->always_sync;
	peer->pending &= only_reply ? 0 : kind;
	/* A reply to an older sync does not show that the link is quick enough for a command. */
	peer->in_step = sync ? own_reply : only_reply;
	if (peer->in_step) {
		port->timed_out = false;
		port->heard_late = false;
	}
	port->expects_no_copy = only_reply && !sync && !codec->numbered &&
				!(cmd->flags & FIELDIO_CMD_MIRRORED);

	return 0;
}

static bool fieldio_needs_second_sync(const struct fieldio_peer *peer)
{
	if (peer->pending == FIELDIO_BOTH_KINDS)
		return peer->latest == FIELDIO_KIND_OTHER;

	return peer->pending == FIELDIO_KIND_SYNC;
}

/* Syncs until a request of @kind can follow, which takes at most three exchanges. */
static int fieldio_get_in_step(struct fieldio_port *port, struct fieldio_node *node,
			       const struct fieldio_command *before, u8 kind)
{
	const struct fieldio_codec *codec = port->driver->codec;
	struct fieldio_peer *peer = &port->peers[before->address];
	unsigned int tries = before->tries;

	while (!peer->in_step || (peer->pending & kind)) {
		bool second = fieldio_needs_second_sync(peer);
		struct fieldio_command cmd = {
			.request = second ? codec->second_sync_request : codec->sync_request,
			.request_len = second ? codec->second_sync_len : codec->sync_len,
			.reply = port->spare_reply,
			.reply_max = sizeof(port->spare_reply),
			.timeout_ms = before->timeout_ms,
			.tries = tries,
			.address = before->address,
		};
		int ret;

		cmd.flags = FIELDIO_CMD_SYNC | fieldio_classify(codec, &cmd);
		ret = fieldio_run_in_step(port, node, &cmd);
		if (ret)
			return ret == -ETIMEDOUT ? -EHOSTDOWN : ret;

		/* Somebody is there, so further tries are not wasted. */
		tries = max_t(unsigned int, tries, FIELDIO_TRIES);
	}

	return 0;
}

/* Makes sure that the device which @before is meant for is there and in step. */
int fieldio_sync(struct fieldio_port *port, struct fieldio_node *node,
		 const struct fieldio_line *line, const struct fieldio_command *before)
{
	fieldio_lose_step(port, before->address);

	return fieldio_get_line(port, node, line) ?:
	       fieldio_get_in_step(port, node, before, FIELDIO_KIND_OTHER);
}

/* For a request that goes out with no sync before it. */
static void fieldio_expect_reply(struct fieldio_port *port, u8 address,
				 const struct fieldio_command *cmd)
{
	const struct fieldio_codec *codec = port->driver->codec;
	u8 kind = codec->numbered ? 0 : fieldio_kind_of(codec, cmd);
	struct fieldio_peer *peer = &port->peers[address];

	if (!(peer->pending & kind))
		peer->latest = kind;
	peer->pending |= kind;
	peer->in_step = false;
}

static int fieldio_broadcast(struct fieldio_port *port, struct fieldio_node *node,
			     struct fieldio_command *cmd)
{
	unsigned int address;

	for (address = 0; address < FIELDIO_ADDRESSES; address++)
		fieldio_expect_reply(port, address, cmd);

	return min(fieldio_run(port, node, cmd), 0);
}

static int fieldio_sweep(struct fieldio_port *port, struct fieldio_node *node,
			 struct fieldio_command *cmd)
{
	int ret;

	fieldio_expect_reply(port, cmd->address, cmd);
	ret = min(fieldio_run(port, node, cmd), 0);
	if ((!ret || ret == -ETIMEDOUT) && port->unclaimed > FIELDIO_STRAY_BYTES)
		ret = -EBADMSG;
	port->unclaimed = 0;

	return ret;
}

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

	ret = fieldio_get_line(port, node, line);
	if (ret)
		return ret;

	if (cmd->flags & FIELDIO_CMD_BROADCAST)
		return fieldio_broadcast(port, node, cmd);
	if (cmd->flags & FIELDIO_CMD_SWEEP)
		return fieldio_sweep(port, node, cmd);

	return fieldio_get_in_step(port, node, cmd, fieldio_kind_of(codec, cmd)) ?:
	       fieldio_run_in_step(port, node, cmd);
}
