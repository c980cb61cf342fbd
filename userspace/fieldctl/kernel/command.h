/* SPDX-License-Identifier: GPL-2.0-only */
/* Commands to an opened device, through its port's character device. */
#ifndef FIELDCTL_COMMAND_H
#define FIELDCTL_COMMAND_H

#include <linux/fieldio.h>

#include "kernel/device.h"

/*
 *	struct fieldio_user_command cmd = {
 *		REQUEST(0x17, memory),
 *		.flags = FIELDIO_COMMAND_IDEMPOTENT,
 *		.reply_min = 4,
 *	};
 *
 * The address comes from the device. A reply_len of 0 allows any length; it
 * returns the reply's, so set it again before reusing a command.
 */
#define REQUEST(...) .request = { __VA_ARGS__ }, .request_len = sizeof((__u8[]){ __VA_ARGS__ })

/*
 * Returns a negative errno, -EREMOTEIO for a refusal, and reports nothing. A
 * signal never cuts a command short: the next gives -EINTR and is not sent.
 */
int command_try(const struct device *dev, struct fieldio_user_command *cmd);
/* One try of the type's ping. */
struct fieldio_user_command command_ping(const struct type *type);
/* Whether anything answers that, within @timeout_ms or else the port's own. */
bool command_is_answered(const struct device *dev, unsigned int timeout_ms);
/* Whether command_try() got no reply, with the command sent or not. */
bool command_unanswered(int error);
/* Reports what command_try() returned. @what follows "cannot": "read ...". */
int command_fail(const struct device *dev, const struct fieldio_user_command *cmd, const char *what,
		 int error);
/* Both of the above. */
int command_run(const struct device *dev, struct fieldio_user_command *cmd, const char *what);

/* Every UART gets this far. */
#define SAFE_BAUD 115200

/* serdev does not say when a UART cannot make a speed: that one stays as it was. */
bool command_may_not_reach(const struct device *dev, unsigned int baud);
/* For a device that has answered at @baud before it was moved there. */
int command_check_reach(const struct device *dev, unsigned int baud);

/* Keeps the driver and everyone else off the device until device_close(). */
int command_hold(const struct device *dev);
/*
 * Has the kernel follow the device to a new address or speed (0 keeps the
 * speed and parity), and tells the user what saved configuration must follow.
 * Put the command and this between interrupt_begin() and interrupt_allow().
 */
int command_move(struct device *dev, unsigned int address, unsigned int baud,
		 enum fieldio_parity parity);

#endif
