// SPDX-License-Identifier: GPL-2.0-only
#include <stddef.h>

#include <gpio/power-interrupter/refusals.h>

#include "types/power-interrupter/board.h"
#include "types/shtrih-m.h"

static const unsigned int speeds[] = { 19200, 9600, 115200, 57600, 38400, 4800, 2400, 230400, 0 };

static int blink(struct device *dev)
{
	struct fieldio_user_command cmd = { REQUEST(PI_BLINK),
					    .flags = FIELDIO_COMMAND_IDEMPOTENT };

	return command_run(dev, &cmd, "blink");
}

static const struct reset resets[] = {
	{ "restart", "as at power-on; settings stay", "a restart drops the relays", pi_restart },
	{},
};

static const struct memory memories[] = {
	{ "program", "the flash memory", PI_PROGRAM, pi_dump },
	{ "data", "the RAM", PI_DATA, pi_dump },
	{ "eeprom", "the stored settings", PI_EEPROM, pi_dump },
	{},
};

static struct type power_interrupter = {
	.name = "power-interrupter",
	.summary =
		"Shtrih-M Power_Interrupter: 4 relays, RS-485, addresses 0 to 255 (64 by default)",
	.address_max = 255,
	.outputs_max = 4,
	.pulse_max_ms = UINT16_MAX,
	.has_default_address = true,
	.default_address = 64,
	.speeds = speeds,
	.factory_speeds = 2,
	.serial_digits = 2 * PI_ID_SIZE,
	.ping = { { PI_GET_LINE }, 1, 12 },
	.refusal = shtrih_m_refusal,
	.explain = pi_explain,
	.settings = pi_settings,
	.check = pi_check,
	.resets = resets,
	.memories = memories,
	.identify = blink,
	.prepare_image = pi_prepare_image,
	.flash = pi_flash,
	.flash_size = PI_FLASH_SIZE,
	.probe = pi_probe,
	.assign = pi_assign,
	.roll_call = pi_roll_call,
	.adopt = pi_adopt,
};
REGISTER_TYPE(power_interrupter)
