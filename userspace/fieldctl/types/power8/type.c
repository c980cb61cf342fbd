// SPDX-License-Identifier: GPL-2.0-only
#include <stddef.h>

#include <gpio/power8/refusals.h>

#include "types/power8/power8.h"

static const struct reset resets[] = {
	{ "restart", "restart the unit, which also unblocks it", POWER8_RESTART_WARNING,
	  power8_reset },
	{},
};

static int refusal(const uint8_t *reply, size_t len)
{
	return len ? reply[0] : 0;
}

static struct type power8 = {
	.name = "power8",
	.summary = "POSua MPOS-POWER8 with the MposPWR protocol: 8 to 64 relays, RS-232",
	.outputs_max = 64,
	.speeds = power8_speeds,
	.ping = { { 0x48 }, 1 },
	.has_parity = true,
	.refusal = refusal,
	.explain = power8_explain,
	.settings = power8_settings,
	.check = power8_check,
	.resets = resets,
};
REGISTER_TYPE(power8)
