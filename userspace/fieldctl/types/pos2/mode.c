// SPDX-License-Identifier: GPL-2.0-only
/* Into calibration mode and out again. Some scales do both by a switch, and lack 07h. */
#include <errno.h>

#include "types/pos2/pos2.h"

static bool is_in_mode(const struct device *dev, bool calibration)
{
	struct fieldio_user_command cmd = { REQUEST(0x12), .reply_min = 3 };

	return !pos2_try(dev, &cmd) && !!cmd.reply[2] == calibration;
}

int pos2_enter_calibration(const struct device *dev, bool *entered)
{
	struct fieldio_user_command cmd = { POS2_SIGNED(0x07, 1) };
	int error;

	*entered = false;
	if (is_in_mode(dev, true))
		return 0;

	error = pos2_try(dev, &cmd);
	*entered = !error || error == -ETIMEDOUT;
	if (pos2_lacks(&cmd, error))
		return fail(dev->name, "cannot enter calibration mode by command; "
				       "close the scale's calibration switch and try again");
	return error ? pos2_fail(dev, &cmd, "enter calibration mode", error) : 0;
}

int pos2_leave_calibration(const struct device *dev)
{
	struct fieldio_user_command cmd = { POS2_SIGNED(0x07, 0) };
	int error = pos2_try(dev, &cmd);

	if (!error || (error == -EREMOTEIO && is_in_mode(dev, false)))
		return 0;
	if (pos2_lacks(&cmd, error))
		return fail(dev->name, "cannot leave calibration mode by command; "
				       "open the scale's calibration switch");
	return pos2_fail(dev, &cmd, "leave calibration mode", error);
}
