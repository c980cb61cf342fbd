// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>

#include <stddef.h>

#include <gpio/lna-psu/refusals.h>

#include "cli/text.h"
#include "types/lna-psu/lna-psu.h"

static const unsigned int speeds[] = { 115200, 9600,   19200, 38400, 57600, 230400, 460800, 500000,
				       576000, 921600, 4800,  2400,  1800,  1200,   0 };

static const struct property_option options[] = {
	{ .opt = { "host-address", "N", "this computer's address on the cable, if it is not 0" },
	  .property = "radiocomm,host-address",
	  .rule = { .max = LNA_BROADCAST - 1 } },
	{},
};

/* In the order of their codes, under the manual's names. */
static const char *const buttons[] = { "none", "left",	"up",	 "right",  "down", "ok",
				       "edit", "alarm", "cross", "escape", "ar",   NULL };

static int get_number(struct device *dev, const struct setting *setting, struct value *value)
{
	struct fieldio_user_command cmd = lna_read(setting->id, setting->id == LNA_REG_KEY ? 4 : 1);
	char what[32];
	int status;

	snprintf(what, sizeof(what), "read %s", setting->key);
	status = command_run(dev, &cmd, what);
	value->number = lna_value(&cmd);
	return status;
}

static int get_key_valid(struct device *dev, const struct setting *setting, struct value *value)
{
	int status = get_number(dev, setting, value);

	value->number = !value->number;
	return status;
}

static int get_display(struct device *dev, const struct setting *setting, struct value *value)
{
	struct fieldio_user_command cmd = lna_read(LNA_REG_DISPLAY, LNA_TEXT_SIZE);
	int status = command_run(dev, &cmd, "read the display");
	uint8_t *cells = cmd.reply + LNA_HEAD_SIZE;

	/* These are cells, not a string: text can follow a zero. */
	for (size_t i = 0; i < LNA_TEXT_SIZE; i++)
		cells[i] = cells[i] ?: ' ';
	text_from_cp1251(value->text, sizeof(value->text), cells, LNA_TEXT_SIZE);
	return status;
}

static int press_button(struct device *dev, const struct change *change)
{
	struct fieldio_user_command cmd = lna_write(LNA_REG_BUTTON, change->value.number, 1);
	int status = command_run(dev, &cmd, "press the button");

	/* A supply that has already acted on the press may read back "none". */
	if (!status && lna_value(&cmd) && lna_value(&cmd) != change->value.number)
		return device_fail(dev, "press the button", -EIO);
	return status;
}

static const struct setting settings[] = {
	{ "display", "what the front panel shows", .rule = { .kind = VALUE_TEXT },
	  .get = get_display },
	{ "button", "press a front-panel button",
	  .rule = { .kind = VALUE_CHOICE, .choices = buttons }, .id = LNA_REG_BUTTON,
	  .warning = "a button can switch outputs or change settings", .get = get_number,
	  .set = press_button },
	{ "key", "the user key", .rule = { .kind = VALUE_HEX, .max = UINT32_MAX, .secret = true },
	  .id = LNA_REG_KEY, .warning = "the stored user key will be erased", .get = get_number,
	  .set = lna_set_key },
	{ "key-valid", "whether the supply accepts its user key", .rule = { .kind = VALUE_BOOL },
	  .id = LNA_REG_KEY_INVALID, .get = get_key_valid },
	{ "address", "its address on the cable", .rule = { .min = 1, .max = LNA_BROADCAST - 1 },
	  .id = LNA_REG_ADDRESS, .get = get_number, .set = lna_set_address },
	{ "speed", "bits a second",
	  .rule = { .kind = VALUE_LISTED, .numbers = lna_settable_speeds }, .id = LNA_REG_SPEED,
	  .get = lna_get_speed, .set = lna_set_speed },
	{},
};

static int clear(struct device *dev, const char *attribute)
{
	int error = device_write(dev, attribute, "0");

	if (error == -EIO)
		return fail(dev->name,
			    "an alarm is still there after clearing; 'fieldctl info' shows which");
	return error ? device_fail(dev, "clear the alarms", error) : 0;
}

static int clear_alarms(struct device *dev)
{
	return clear(dev, "alarms");
}

static int clear_alarm_log(struct device *dev)
{
	return clear(dev, "alarm_log");
}

static const struct reset resets[] = {
	{ "reboot", "restart the supply", "a reboot can drop the outputs", lna_reboot },
	{ "factory", "restore the factory settings, address and speed among them",
	  "this erases the settings and can drop the outputs", lna_factory_reset },
	{ "alarms", "clear the current alarms", NULL, clear_alarms },
	{ "alarm-log", "clear the alarm log", "this erases the only record of past alarms",
	  clear_alarm_log },
	{},
};

static int dump_register(struct device *dev, const struct memory *memory, FILE *out)
{
	size_t size = (memory->id == LNA_REG_DISPLAY ? 0 : LNA_STATUS_SIZE) +
		      (memory->id == LNA_REG_STATUS ? 0 : LNA_TEXT_SIZE);
	struct fieldio_user_command cmd = lna_read(memory->id, size);
	int status = command_run(dev, &cmd, "read the register");

	fwrite(cmd.reply + LNA_HEAD_SIZE, 1, size, out);
	return status;
}

static const struct memory memories[] = {
	{ "status", "flags, alarms and outputs: 5 bytes", LNA_REG_STATUS, dump_register },
	{ "display", "the display's 48 bytes", LNA_REG_DISPLAY, dump_register },
	{ "panel", "both, taken at one moment", LNA_REG_PANEL, dump_register },
	{},
};

static struct type lna_psu = {
	.name = "lna-psu",
	.summary = "Radiocomm LNA power supply: 16 lines, RS-485, addresses 1 to 254",
	.outputs_max = 16,
	.inputs_max = 16,
	.address_min = 1,
	.address_max = LNA_BROADCAST - 1,
	.speeds = speeds,
	.serial_digits = 8,
	.ping = { { LNA_READ, LNA_REG_STATUS, 0 }, 3, 16 },
	.options = options,
	.refusal = lna_refusal,
	.explain = lna_explain,
	.settings = settings,
	.check = lna_check_move,
	.resets = resets,
	.memories = memories,
	.probe = lna_probe,
	.scan = lna_scan,
	.roll_call = lna_roll_call,
	.adopt = lna_adopt,
};
REGISTER_TYPE(lna_psu)
