// SPDX-License-Identifier: GPL-2.0-only
#include "types/pos2/pos2.h"
#include "usage/verb.h"

static int run(const struct args *args)
{
	struct fieldio_user_command cmd = { POS2_SIGNED(0x30) };
	struct device dev;

	return pos2_open(&dev, args, &cmd.unit) ?: pos2_run(&dev, &cmd, "set the zero");
}

static const struct opt options[] = { POS2_CHANNEL_OPTION, {} };

static struct verb zero_verb = {
	.name = "zero",
	.usage = "NAME [--channel N]",
	.summary = "take a scale's present load as zero",
	.help = "A scale refuses while the load moves, or if it is more than a "
		"small part of its capacity. For a container, use 'fieldctl tare'.",
	.example = "fieldctl zero counter",
	.options = options,
	.min_words = 1,
	.max_words = 1,
	.run = run,
};
REGISTER_VERB(zero_verb)
