// SPDX-License-Identifier: GPL-2.0-only
#include "kernel/type.h"

static const unsigned int speeds[] = { 4800, 9600, 19200, 115200, 57600, 38400,
				       2400, 1200, 600,	  300,	  0 };

static const struct property_option options[] = {
	{ .opt = { "channels", "N",
		   "how many relays the unit has, all told; without it, the first 8 are used" },
	  .property = "posua,channels",
	  .rule = { .min = 1, .max = 64 } },
	{},
};

static struct type power8_ke = {
	.name = "power8-ke",
	.summary = "POSua KE, or MPOS-POWER8 with the KE protocol: up to 64 relays, RS-232",
	.outputs_max = 64,
	.speeds = speeds,
	.ping = { { 0x05 }, 1 },
	.has_parity = true,
	.options = options,
};
REGISTER_TYPE(power8_ke)
