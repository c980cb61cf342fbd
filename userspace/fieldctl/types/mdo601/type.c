// SPDX-License-Identifier: GPL-2.0-only
#include "types/mdo601/mdo601.h"

static int get_mode(struct device *dev, const struct setting *setting, struct value *value)
{
	char text[32];
	int error = device_read(dev, "transmission_mode", text, sizeof(text));

	if (error)
		return device_fail(dev, "read the mode", error);
	return value_parse(&setting->rule, dev->name, setting->key, text, value);
}

static int set_mode(struct device *dev, const struct change *change)
{
	int error = device_write(dev, "transmission_mode", change->value.text);

	return error ? device_fail(dev, "set the mode", error) : 0;
}

static const char *const modes[] = { "sync", "fault-set", "fault-clear", NULL };

static const struct property_option options[] = {
	{ .opt = { "sync-id", "ID", "the identifier of SYNC, if it is not 0x80" },
	  .property = "metrospetstekhnika,sync-id",
	  .rule = { .kind = VALUE_HEX, .min = 1, .max = 0xff } },
	{ .opt = { "sync-period-ms", "TIME",
		   "time between SYNC frames (100ms); 0 sends none and follows another producer" },
	  .property = "metrospetstekhnika,sync-period-ms",
	  .rule = { .kind = VALUE_MS, .max = 900 } },
	{ .opt = { "transmission-mode", "MODE", "when a module reports, if not at each SYNC" },
	  .property = "metrospetstekhnika,transmission-mode",
	  .rule = { .kind = VALUE_CHOICE, .choices = modes } },
	{},
};

static const struct setting settings[] = {
	{ .key = "transmission-mode",
	  .help = "when the module reports; lasts until it is detached",
	  .rule = { .kind = VALUE_CHOICE, .choices = modes },
	  .get = get_mode,
	  .set = set_mode },
	{},
};

static struct type mdo601 = {
	.name = "mdo601",
	.summary = "Metrospetstekhnika MDO-601, 8 outputs: CAN",
	.outputs_max = 8,
	.inputs_max = 8,
	.can = true,
	.address_min = 2,
	.address_max = MDO601_ADDRESS_MAX,
	.serial_digits = 12,
	.options = options,
	.settings = settings,
	.scan = mdo601_scan,
};
REGISTER_TYPE(mdo601)
