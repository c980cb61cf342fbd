// SPDX-License-Identifier: GPL-2.0-only
#include <stddef.h>

#include <iio/pos2/refusals.h>

#include "cli/interrupt.h"
#include "types/pos2/mass.h"
#include "types/pos2/pos2.h"
#include "types/shtrih-m.h"

/* Each try waits two reply timeouts for a scale that is starting. */
#define RESTART_TRIES 10

static const struct property_option options[] = {
	{ .opt = { "exponent", "N", "one count is 10^N kg; for a scale that does not report it" },
	  .property = "shtrih-m,exponent",
	  .rule = { .min = MASS_EXPONENT_MIN, .max = MASS_EXPONENT_MAX } },
	{ .opt = { "password", "DIGITS", "the administrator's password, if it is not 0030" },
	  .property = "security-password",
	  .rule = { .kind = VALUE_DIGITS, .min = 4, .max = 4, .secret = true } },
	{},
};

static int reset_scale(struct device *dev)
{
	struct fieldio_user_command cmd = { POS2_SIGNED(0xf0) };
	int status = command_hold(dev) ?: pos2_run(dev, &cmd, "reset it");

	for (int i = 0; i < RESTART_TRIES && !status; i++) {
		if (pos2_answers(dev, 0))
			return 0;
		status = interrupt_check(dev->name);
	}
	return status ?: fail(dev->name, "it has not come back from the reset; attach it again");
}

static int restart_channel(struct device *dev)
{
	struct fieldio_user_command cmd = { POS2_SIGNED(0xef) };

	return pos2_run(dev, &cmd, "restart the channel");
}

static const struct reset resets[] = {
	{ "scale", "the whole scale", "a reset can lose the zero and the tare", reset_scale },
	{ "channel", "the weighing channel that the 'channel' setting has selected",
	  "a restart can lose the zero and the tare", restart_channel },
	{},
};

static struct type pos2 = {
	.name = "pos2",
	.summary = "Shtrih-M scales with the POS2 protocol: RS-232 or USB",
	.speeds = pos2_speeds,
	.ping = { { 0xfc }, 1 },
	.options = options,
	.refusal = shtrih_m_refusal,
	.explain = pos2_explain,
	.settings = pos2_settings,
	.check = pos2_check_settings,
	.resets = resets,
};
REGISTER_TYPE(pos2)
