/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the core asks of a serial protocol. A codec only turns commands into
 * bytes and judges the bytes that come back. It does not sleep, lock or
 * allocate, so the same source also builds in userspace.
 */
#ifndef _LINUX_FIELDIO_CODEC_H
#define _LINUX_FIELDIO_CODEC_H

#include <linux/bits.h>
#include <linux/types.h>

/* Room for the longest payload with every byte of it stuffed. */
#define FIELDIO_FRAME_MAX	544

/* Must not run twice. */
#define FIELDIO_CMD_ONCE		BIT(0)
/* Not meant for one device, so no device is synchronised first. */
#define FIELDIO_CMD_BROADCAST		BIT(1)
/* One of the codec's own sync requests. */
#define FIELDIO_CMD_SYNC		BIT(2)
/* Kept out of traces. */
#define FIELDIO_CMD_SECRET_REQUEST	BIT(3)
#define FIELDIO_CMD_SECRET_REPLY	BIT(4)
/* Another command follows at once, and can take the reply's acknowledgment along. */
#define FIELDIO_CMD_FOLLOWED		BIT(5)
/* Set by the core: answers to the sync before it may still come. */
#define FIELDIO_CMD_CROWDED		BIT(6)
/* See FIELDIO_COMMAND_SWEEP. */
#define FIELDIO_CMD_SWEEP		BIT(7)
/* Its reply could be taken for that to the sync request, and the other way round. */
#define FIELDIO_CMD_LIKE_SYNC		BIT(8)
/* Its reply equals it, and so could be its echo. The driver must confirm it in another way. */
#define FIELDIO_CMD_MIRRORED		BIT(9)

/**
 * struct fieldio_command - one request and its reply, both without framing
 * @request: command code and parameters
 * @request_len: at least 1
 * @reply: receives the reply, which may be a refusal
 * @reply_min: a reply that is no refusal is at least this long
 * @reply_max: size of @reply
 * @reply_len: returns the reply's length
 * @flags: FIELDIO_CMD_*
 * @timeout_ms: how long each try waits, or 0 for the port's default
 * @tries: how many tries may fail, or 0 for the default
 * @address: set by the core
 * @step: set by the core: how many times it has sent for this command
 * @state: the codec's own, zero at the start
 * @acknowledge: set by decode(): a byte for the core to send at once
 */
struct fieldio_command {
	const u8 *request;
	size_t request_len;
	u8 *reply;
	size_t reply_min;
	size_t reply_max;
	size_t reply_len;
	unsigned int flags;
	unsigned int timeout_ms;
	unsigned int tries;
	u8 address;
	unsigned int step;
	u32 state;
	u8 acknowledge;
};

/**
 * enum fieldio_verdict - what the bytes at the head of the input are
 * @FIELDIO_MORE: too few to tell; none is used up
 * @FIELDIO_NOISE: not the start of a frame
 * @FIELDIO_STALE: a sound frame that does not answer this command
 * @FIELDIO_BAD: a damaged reply; this try fails once the line is quiet
 * @FIELDIO_PENDING: the device promises a reply, whatever came before
 * @FIELDIO_NEXT: the device is ready for the next step of a handshake
 * @FIELDIO_PARTIAL: part of an unframed reply, which ends when the line is quiet
 * @FIELDIO_REPLY: the reply, now stored in the command
 */
enum fieldio_verdict {
	FIELDIO_MORE,
	FIELDIO_NOISE,
	FIELDIO_STALE,
	FIELDIO_BAD,
	FIELDIO_PENDING,
	FIELDIO_NEXT,
	FIELDIO_PARTIAL,
	FIELDIO_REPLY,
};

/**
 * struct fieldio_codec - a serial protocol
 * @encode: Write what to send at this step to @frame, which has room for
 *	%FIELDIO_FRAME_MAX bytes. Returns the length, or 0 to give up. @priv
 *	is the port's private data.
 * @decode: Judge the @len bytes at @buf, at least one. @used is 1 on entry
 *	and says how many bytes the verdict covers.
 * @classify: Optional. Returns the FIELDIO_CMD_* flags that a request has by
 *	its nature, whoever sends it.
 * @forbids: Optional. Says that a command must not be sent, whoever asks.
 * @sync_request: A read-only request whose reply @decode confuses with no
 *	other, in either direction, but those marked %FIELDIO_CMD_LIKE_SYNC. It
 *	finds devices, and after a lost reply it goes before the next command,
 *	so that a late reply has passed by then.
 * @sync_len: length of @sync_request
 * @second_sync_request: Any other read-only request that is always answered.
 *	It outlasts late replies to the first. Not needed if @numbered.
 * @second_sync_len: length of @second_sync_request
 * @request_max: longest request that fits a frame
 * @speeds: bits a second, likeliest first, ending in 0
 * @timeout_ms: longest time from the end of a request to its reply
 * @quiet_ms: silence that ends a transmission, if the default is too short
 * @gap_min_us: the least gap before a request by default, however fast the line
 * @two_stop_bits: the characters are 8N2 by default
 * @no_checksum: only parity can show that a reply is damaged
 * @numbered: a reply names its request, so a copy of it answers no other
 * @recovers: @encode knows how to go on with a %FIELDIO_CMD_ONCE command after
 *	a failed try without running it again; otherwise the core gives up
 * @has_secrets: stray bytes may be part of a password and are not traced
 */
struct fieldio_codec {
	size_t (*encode)(void *priv, struct fieldio_command *cmd, u8 *frame);
	enum fieldio_verdict (*decode)(void *priv, struct fieldio_command *cmd,
				       const u8 *buf, size_t len, size_t *used);
	unsigned int (*classify)(const u8 *request, size_t len);
	bool (*forbids)(const struct fieldio_command *cmd);
	const u8 *sync_request;
	size_t sync_len;
	const u8 *second_sync_request;
	size_t second_sync_len;
	size_t request_max;
	const u32 *speeds;
	unsigned int timeout_ms;
	unsigned int quiet_ms;
	unsigned int gap_min_us;
	bool two_stop_bits;
	bool no_checksum;
	bool numbered;
	bool recovers;
	bool has_secrets;
};

/* The longitudinal redundancy check: all bytes XORed. */
static inline u8 fieldio_lrc(const u8 *buf, size_t len)
{
	u8 lrc = 0;

	while (len--)
		lrc ^= *buf++;

	return lrc;
}

/* For decode(): hand over a reply, unless it cannot be one by its length. */
static inline enum fieldio_verdict
fieldio_store_reply(struct fieldio_command *cmd, const u8 *buf, size_t len, bool refusal)
{
	size_t i;

	if (len > cmd->reply_max || (!refusal && len < cmd->reply_min))
		return FIELDIO_BAD;

	for (i = 0; i < len; i++)
		cmd->reply[i] = buf[i];
	cmd->reply_len = len;

	return FIELDIO_REPLY;
}

#endif /* _LINUX_FIELDIO_CODEC_H */
