// SPDX-License-Identifier: GPL-2.0-only
#include "type.h"
#include "types/shtrih-m.h"

static const unsigned int speeds[] = { 9600, 4800, 115200, 19200, 38400, 57600, 2400, 0 };

static const struct property_option options[] = {
	{ { "exponent", "N", "one count is 10^N kg; for a scale that does not report it" },
	  "shtrih-m,exponent",
	  { .min = -6, .max = 3 } },
	{ { "password", "DIGITS", "the administrator's password, if it is not 0030" },
	  "security-password",
	  { .kind = VALUE_DIGITS, .min = 4, .max = 4, .secret = true } },
	{},
};

static const struct error_text errors[] = {
	{ 17, "the tare value is wrong" },
	{ 120, "unknown command" },
	{ 121, "the command's length is wrong" },
	{ 122, "wrong password; attach the scale with --password" },
	{ 123, "not possible in the scale's present mode" },
	{ 124, "a parameter's value is wrong" },
	{ 150, "the zero cannot be set" },
	{ 151, "the tare cannot be set" },
	{ 152, "the weight has not settled" },
	{ 166, "the non-volatile memory has failed" },
	{ 167, "not possible over this interface" },
	{ 170, "locked after too many wrong passwords" },
	{ 180, "the calibration switch bars calibration mode" },
	{ 181, "the keypad is locked" },
	{ 182, "this channel's type cannot be changed" },
	{ 183, "this channel cannot be turned off" },
	{ 184, "nothing can be done with this channel" },
	{ 185, "no such channel" },
	{ 186, "the ADC does not answer" },
	{},
};

static struct type pos2 = {
	.name = "pos2",
	.summary = "Shtrih-M scales with the POS2 protocol: RS-232 or USB",
	.speeds = speeds,
	.options = options,
	.refusal = shtrih_m_refusal,
	.errors = errors,
};
REGISTER_TYPE(pos2)
