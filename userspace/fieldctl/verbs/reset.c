// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "cli/confirm.h"
#include "kernel/type.h"
#include "usage/help.h"
#include "usage/verb.h"

static bool means_default(const char *kind)
{
	return !kind || !strcmp(kind, "restart") || !strcmp(kind, "reboot");
}

static int run(const struct args *args)
{
	const char *kind = args->words[1];
	const struct reset *reset;
	struct device dev;
	int status = device_open(&dev, args->words[0], NULL);

	if (status)
		return status;
	reset = dev.type->resets;
	if (!reset)
		return device_unsupported(&dev, "reset");
	while (!means_default(kind) && reset->name && strcmp(reset->name, kind) != 0)
		reset++;
	if (!reset->name)
		return fail_usage(dev.name,
				  "a %s has no reset '%.64s'; see 'fieldctl reset --help'",
				  dev.type->name, kind);

	if (reset->warning)
		status = confirm(dev.name, "%s", reset->warning);
	return status ?: reset->run(&dev);
}

static void more_help(void)
{
	for (const struct type *type = types; type; type = type->next) {
		if (!type->resets)
			continue;
		help_heading("Kinds for %s", type->name);
		for (const struct reset *r = type->resets; r->name; r++)
			help_item(r->name, "%s", r->help);
	}
}

static struct verb reset_verb = {
	.name = "reset",
	.usage = "NAME [KIND]",
	.summary = "restart a device",
	.help = "Without KIND, or with 'restart' or 'reboot', it does the first "
		"that the device's type has. It asks before a reset that can "
		"drop outputs or erase something.",
	.example = "fieldctl reset rack --yes",
	.min_words = 1,
	.max_words = 2,
	.asks = true,
	.more_help = more_help,
	.run = run,
};
REGISTER_VERB(reset_verb)
