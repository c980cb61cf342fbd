// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>

#include "cli/interrupt.h"
#include "cli/text.h"
#include "kernel/command.h"
#include "kernel/inventory.h"
#include "kernel/type.h"

static int refusal_code(const struct device *dev, const struct fieldio_user_command *cmd)
{
	if (!dev->type->refusal)
		return 0;
	return dev->type->refusal(cmd->reply, cmd->reply_len);
}

int command_try(const struct device *dev, struct fieldio_user_command *cmd)
{
	struct fieldio_user_command sent = *cmd;
	int error;

	if (interrupted())
		return -EINTR;

	sent.address = dev->address;
	if (!sent.baud && dev->baud) {
		sent.baud = dev->baud;
		sent.parity = dev->parity;
	}
	if (!sent.reply_len)
		sent.reply_len = FIELDIO_PAYLOAD_MAX;
	memset(sent.reply, 0, sizeof(sent.reply));

	error = ioctl(dev->fd, FIELDIO_IOC_COMMAND, &sent) < 0 ? -errno : 0;
	if (error && error != -EREMOTEIO)
		return error;

	memcpy(cmd->reply, sent.reply, sizeof(cmd->reply));
	cmd->reply_len = sent.reply_len;
	/* Replies to a broadcast overlap, and have no error field. */
	if (!(cmd->flags & FIELDIO_COMMAND_BROADCAST) && refusal_code(dev, cmd))
		return -EREMOTEIO;
	return error;
}

struct fieldio_user_command command_ping(const struct type *type)
{
	struct fieldio_user_command cmd = {
		.request_len = type->ping.len,
		.flags = FIELDIO_COMMAND_IDEMPOTENT,
		.tries = 1,
	};

	memcpy(cmd.request, type->ping.request, type->ping.len);
	return cmd;
}

bool command_is_answered(const struct device *dev, unsigned int timeout_ms)
{
	struct fieldio_user_command cmd = command_ping(dev->type);
	int error;

	cmd.timeout_ms = timeout_ms;
	error = command_try(dev, &cmd);
	/* With ETIMEDOUT it has answered the driver's sync, though not this. */
	return !error || error == -EREMOTEIO || error == -ETIMEDOUT;
}

bool command_unanswered(int error)
{
	return error == -ETIMEDOUT || error == -EHOSTDOWN;
}

int command_fail(const struct device *dev, const struct fieldio_user_command *cmd, const char *what,
		 int error)
{
	int code = error == -EREMOTEIO ? refusal_code(dev, cmd) : 0;

	if (code)
		return fail(dev->name, "cannot %s: refused with error %d, %s", what, code,
			    type_error_text(dev->type, code));
	return device_fail(dev, what, error);
}

int command_run(const struct device *dev, struct fieldio_user_command *cmd, const char *what)
{
	int error = command_try(dev, cmd);

	return error ? command_fail(dev, cmd, what, error) : 0;
}

bool command_may_not_reach(const struct device *dev, unsigned int baud)
{
	struct port_info port;

	inventory_port(dev->port, &port);
	return baud > SAFE_BAUD && baud > device_number(dev, "baud") &&
	       !strcmp(port.transport, "serdev");
}

int command_check_reach(const struct device *dev, unsigned int baud)
{
	if (!command_may_not_reach(dev, baud))
		return 0;
	return fail(dev->name, "its port cannot run at %u baud; choose another speed", baud);
}

int command_hold(const struct device *dev)
{
	__u32 address = dev->address;

	if (ioctl(dev->fd, FIELDIO_IOC_HOLD, &address) < 0)
		return device_fail(dev, "reserve it", -errno);
	return 0;
}

int command_move(struct device *dev, unsigned int address, unsigned int baud,
		 enum fieldio_parity parity)
{
	struct fieldio_move move = {
		.address = dev->address,
		.new_address = address,
		.baud = baud,
		.parity = baud ? parity : 0,
	};
	struct port_info port;
	char now[80] = "";

	if (address != dev->address)
		text_append(now, sizeof(now), "address %u", address);
	if (baud && !device_runs_at(dev, baud, parity)) {
		text_append(now, sizeof(now), "%s%u baud", *now ? ", " : "", baud);
		if (dev->type->has_parity)
			text_append(now, sizeof(now), ", parity %s", parity_names[parity]);
	}
	if (!*now)
		return 0;

	if (ioctl(dev->fd, FIELDIO_IOC_MOVE, &move) < 0)
		return fail(dev->name,
			    "it is now at %s, but the driver cannot follow (%m); attach it again",
			    now);
	dev->address = address;

	inventory_port(dev->port, &port);
	notice(dev->name, "now at %s; if %s gives the old value, change it there too", now,
	       port.from_firmware ? "the device tree or ACPI table" :
				    "a saved configuration or attach command");
	return 0;
}
