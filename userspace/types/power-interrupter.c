// SPDX-License-Identifier: GPL-2.0-only
#include "type.h"
#include "types/shtrih-m.h"

static const unsigned int speeds[] = { 19200, 9600, 115200, 57600, 38400, 4800, 2400, 230400, 0 };

static const struct error_text errors[] = {
	{ 0x33, "the command's parameters are wrong" },
	{ 0x37, "this firmware or mode does not have the command" },
	{ 0x5d, "no such table" },
	{ 0x5e, "no such row" },
	{ 0x5f, "no such field" },
	{ 0x7a, "the field cannot be changed" },
	{ 0x7e, "the length field is wrong" },
	{},
};

static struct type power_interrupter = {
	.name = "power-interrupter",
	.summary =
		"Shtrih-M Power_Interrupter: 4 relays, RS-485, addresses 0 to 255 (64 by default)",
	.address_max = 255,
	.has_default_address = true,
	.default_address = 64,
	.speeds = speeds,
	.refusal = shtrih_m_refusal,
	.errors = errors,
};
REGISTER_TYPE(power_interrupter)
