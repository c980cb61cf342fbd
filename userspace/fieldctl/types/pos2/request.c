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
	if (error == -EMEDIUMTYPE)
		return fail(dev->name,
			    "cannot %s: its port has a cash register, not a scale; "
			    "plug the scale back in",
			    what);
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
	char model[8] = "";
	int error;

	/* One with no name may be silent on FCh. At another speed there is no password. */
	device_read(dev, "model", model, sizeof(model));
	if (!*model && !baud)
		cmd = (struct fieldio_user_command){ POS2_SIGNED(0x3a), .tries = 2 };
	error = pos2_try(dev, &cmd);

	return !error || error == -EREMOTEIO || error == -EKEYREJECTED || error == -EKEYREVOKED;
}

int pos2_get(const struct device *dev, struct fieldio_user_command *cmd, const char *what)
{
	/* Some scales are silent on all that they lack, and a listing must not take minutes. */
	static bool ignored[UINT8_MAX + 1], ignores_some;
	int error;

	if (ignored[cmd->request[0]])
		return SETTING_ABSENT;
	if (ignores_some)
		cmd->tries = 1;

	error = pos2_try(dev, cmd);
	if (error == -ETIMEDOUT && pos2_answers(dev, 0))
		ignored[cmd->request[0]] = ignores_some = true;
	if (ignored[cmd->request[0]] || pos2_lacks(cmd, error))
		return SETTING_ABSENT;
	return error ? pos2_fail(dev, cmd, what, error) : 0;
}
