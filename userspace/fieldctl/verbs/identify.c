// SPDX-License-Identifier: GPL-2.0-only
#include "kernel/type.h"
#include "usage/help.h"
#include "usage/verb.h"

static int run(const struct args *args)
{
	struct device dev;
	int status = device_open(&dev, args->words[0], NULL);

	if (status)
		return status;
	if (!dev.type->identify)
		return device_unsupported(&dev, "identify");
	return dev.type->identify(&dev);
}

static void more_help(void)
{
	help_heading("Works on");
	for (const struct type *type = types; type; type = type->next)
		if (type->identify)
			help_item(type->name, "%s", type->summary);
}

static struct verb identify_verb = {
	.name = "identify",
	.usage = "NAME",
	.summary = "make a device show which one it is",
	.help = "The device blinks or beeps, so that you can find it among "
		"others. No output changes.",
	.example = "fieldctl identify rack-3",
	.min_words = 1,
	.max_words = 1,
	.more_help = more_help,
	.run = run,
};
REGISTER_VERB(identify_verb)
