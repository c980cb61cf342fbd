// SPDX-License-Identifier: GPL-2.0-only
#include "kernel/attach.h"
#include "usage/verb.h"

static struct verb attach_verb = {
	.name = "attach",
	.usage = "TYPE PORT [OPTION...]",
	.summary = "make devices appear as GPIO chips or IIO devices",
	.help = "Loads the modules, finds the devices and returns once their "
		"chips exist. Nothing is switched. If any device is silent, none "
		"is attached, unless --wait is given.\n"
		"A process stays in the background to hold a tty; the devices go "
		"when it ends. With --reconnect they stay while PORT is away, "
		"and with --wait too it may be away from the start. On a shared cable that is attached already, the "
		"new addresses are added to it.",
	.example = "fieldctl attach power-interrupter /dev/ttyUSB0 --name rack\n"
		   "fieldctl attach power-interrupter /dev/ttyS1 --rs485 --address 1-4\n"
		   "fieldctl attach pos2 /dev/ttyACM0 --name counter --wait --reconnect",
	.options = attach_options,
	.min_words = 2,
	.max_words = 2,
	.prints = true,
	.typed = true,
	.run = attach,
};
REGISTER_VERB(attach_verb)
