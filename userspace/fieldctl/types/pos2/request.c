// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>

#include "types/pos2/pos2.h"

int pos2_channel(const struct args *args, unsigned int *channel)
{
	long long number = 1;
	int status = args_number(args, "channel", 1, POS2_CHANNELS_MAX, &number);

	*channel = number;
	return status;
}

int pos2_open(struct device *dev, const struct args *args, unsigned int *channel)
{
	return pos2_channel(args, channel) ?: device_open(dev, args->words[0], "pos2");
}

int pos2_try(const struct device *dev, struct fieldio_user_command *cmd)
{
	cmd->flags |= FIELDIO_COMMAND_IDEMPOTENT;
	cmd->reply_len = 0;
	return command_try(dev, cmd);
}

int pos2_fail(const struct device *dev, const struct fieldio_user_command *cmd, const char *what,
	      int error)
{
	int code = error == -EKEYREVOKED ? POS2_LOCKED_OUT : POS2_WRONG_PASSWORD;

	if (error == -EKEYREJECTED || error == -EKEYREVOKED)
		return fail(dev->name, "cannot %s: refused with error %d, %s", what, code,
			    type_error_text(dev->type, code));
	if (!cmd)
		return device_fail(dev, what, error);
	if (error == -ENXIO)
		return fail(dev->name, "cannot %s: it has no channel %u; see 'fieldctl config %s'",
			    what, cmd->unit, dev->name);
	return command_fail(dev, cmd, what, error);
}

int pos2_run(const struct device *dev, struct fieldio_user_command *cmd, const char *what)
{
	int error = pos2_try(dev, cmd);

	return error ? pos2_fail(dev, cmd, what, error) : 0;
}

bool pos2_refused(const struct fieldio_user_command *cmd, int error, enum pos2_error code)
{
	return error == -EREMOTEIO && cmd->reply[1] == code;
}

bool pos2_lacks(const struct fieldio_user_command *cmd, int error)
{
	return pos2_refused(cmd, error, POS2_UNKNOWN_COMMAND) ||
	       pos2_refused(cmd, error, POS2_WRONG_INTERFACE);
}

bool pos2_answers(const struct device *dev, unsigned int baud)
{
	struct fieldio_user_command cmd = { REQUEST(0xfc), .baud = baud, .tries = 2 };
	int error = pos2_try(dev, &cmd);

	return !error || error == -EREMOTEIO;
}

int pos2_get(const struct device *dev, struct fieldio_user_command *cmd, const char *what)
{
	int error = pos2_try(dev, cmd);

	/* Some scales are silent on a command that they lack. */
	if (pos2_lacks(cmd, error) || (error == -ETIMEDOUT && pos2_answers(dev, 0)))
		return SETTING_ABSENT;
	return error ? pos2_fail(dev, cmd, what, error) : 0;
}
