// SPDX-License-Identifier: GPL-2.0-only
#include "kernel/detach.h"
#include "usage/verb.h"

static int run(const struct args *args)
{
	return detach(args->words[0]);
}

static struct verb detach_verb = {
	.name = "detach",
	.usage = "NAME\nPORT",
	.summary = "remove a device, or a port with all its devices",
	.help = "A port goes with its last device, and its tty is free when the "
		"command returns. Outputs stay as they are.",
	.example = "fieldctl detach rack\n"
		   "fieldctl detach /dev/ttyUSB0",
	.min_words = 1,
	.max_words = 1,
	.run = run,
};
REGISTER_VERB(detach_verb)
