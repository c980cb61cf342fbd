// SPDX-License-Identifier: GPL-2.0-only
#include "types/pos2/pos2.h"
#include "usage/verb.h"

static int run(const struct args *args)
{
	struct fieldio_user_command cmd = { POS2_SIGNED(0x28, 0) };
	struct device dev;

	return device_open(&dev, args->words[0], "pos2") ?: pos2_run(&dev, &cmd, "open the drawer");
}

static struct verb drawer_verb = {
	.name = "drawer",
	.usage = "NAME",
	.summary = "open the cash drawer that is wired to a scale",
	.help = "The command is never sent twice. 'fieldctl state' shows whether "
		"the drawer is open.",
	.example = "fieldctl drawer counter",
	.min_words = 1,
	.max_words = 1,
	.run = run,
};
REGISTER_VERB(drawer_verb)
