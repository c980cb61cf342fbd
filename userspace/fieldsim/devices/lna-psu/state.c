// SPDX-License-Identifier: GPL-2.0-only
/* The supply's settings, and its state at power-on. */
#include "supply.h"

#define ALL_ALARMS (ALL_LINES | FLASH_ALARM | KEY_ALARM)

void lna_init(struct device *dev)
{
	dev->output_count = LINES;
	dev->stop_bits = 2;
	to_supply(dev)->id = 0x12340001 + dev->index;
}

void lna_set_alarms(struct supply *supply, int64_t alarms)
{
	supply->faults = alarms | (supply->key != supply->valid_key ? KEY_ALARM : 0);
	supply->alarm_log |= supply->faults;
}

void lna_restart(struct device *dev)
{
	struct supply *supply = to_supply(dev);

	if (!supply->keeps_outputs)
		outputs_set(dev, 0, ALL_LINES, "restart");
	lna_set_alarms(supply, supply->faults & supply->lasting);
}

static void faults_changed(struct device *dev, UNUSED int channel, UNUSED int64_t old)
{
	lna_set_alarms(to_supply(dev), to_supply(dev)->faults);
}

static void key_changed(struct device *dev, UNUSED int channel, UNUSED int64_t old)
{
	lna_set_alarms(to_supply(dev), to_supply(dev)->faults & ~KEY_ALARM);
}

#define AT(field) offsetof(struct supply, field)

const struct setting lna_settings[] = {
	{ "address", AT(dev.address), NUMBER, "1", "address on the cable", RANGE(1, 255) },
	{ "baud", AT(dev.baud), NUMBER, "115200", "line speed", RANGE(1200, 921600) },
	OUTPUT_SETTINGS(ALL_LINES),
	{ "faults", AT(faults), HEX, "0", "current alarms: 16 lines, then flash and key",
	  .max = ALL_ALARMS, .changed = faults_changed },
	{ "lasting", AT(lasting), HEX, "0", "alarms that clearing does not end",
	  .max = ALL_ALARMS },
	{ "alarm-log", AT(alarm_log), HEX, "0", "alarms since it was cleared", .max = ALL_ALARMS },
	{ "id", AT(id), HEX, NULL, "controller ID [unique]", .max = UINT32_MAX },
	{ "firmware", AT(firmware), TEXT, "LNA-PSU 1.0", "version; \\xHH gives any byte",
	  RANGE(0, 4 * TEXT_LEN) },
	{ "display", AT(display), TEXT, "LNA power supply        Ready", "the display's 48 bytes",
	  RANGE(0, 4 * TEXT_LEN) },
	{ "button", AT(button), COUNTER, .help = "the button pressed last" },
	{ "key", AT(key), HEX, "0x12345678", "user key", .max = UINT32_MAX,
	  .changed = key_changed },
	{ "valid-key", AT(valid_key), HEX, "0x12345678", "the key that raises no alarm",
	  .max = UINT32_MAX, .changed = key_changed },
	{ "factory-address", AT(factory_address), NUMBER, "1", "address after a factory reset",
	  RANGE(1, 254) },
	{ "alarm-size", AT(long_alarms), CHOICE, "4", "bytes in register 9", .choices = "4|8" },
	{ "change-reply", AT(change_reply), CHOICE, "old",
	  "reply to address, speed, defaults, reboot", .choices = "old|new|none" },
	{ "broadcast-reply", AT(broadcast_reply), CHOICE, "own", "sender of a reply to FFh",
	  .choices = "own|ff|none" },
	{ "all-reads", AT(all_reads), CHOICE, "all", "when register 1000 reads 1",
	  .choices = "all|any|written" },
	{ "keeps-outputs", AT(keeps_outputs), CHOICE, "no", "outputs survive a restart", YES_NO },
	{ 0 }
};
