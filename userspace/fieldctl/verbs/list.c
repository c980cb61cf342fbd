// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>

#include "cli/output.h"
#include "kernel/inventory.h"
#include "usage/verb.h"

static int run(const struct args *args)
{
	size_t count;
	struct device *devices = inventory_devices(ALL_PORTS, &count);

	out_table();
	for (size_t i = 0; i < count; i++) {
		out_row();
		inventory_print(&devices[i]);
	}
	free(devices);
	return 0;
}

static struct verb list_verb = {
	.name = "list",
	.usage = "",
	.summary = "show the attached devices",
	.help = "A device is online, offline, or waiting if it has never "
		"answered. With --reconnect, no-link says that its port is "
		"missing or busy. Needs no privilege.",
	.example = "fieldctl list --json",
	.prints = true,
	.run = run,
};
REGISTER_VERB(list_verb)
