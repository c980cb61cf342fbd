// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "types/bytes.h"
#include "types/pos2/mass.h"
#include "types/pos2/pos2.h"

/* The id of a setting that is one byte: the commands that read and write it. */
#define COMMANDS(read, write) ((read) << 8 | (write))

/* The goods' ids are their places in 33h's parameters; 11h has them in the same order. */
enum {
	GOODS_TYPE,
	GOODS_QUANTITY,
	GOODS_PRICE,
	GOODS_SIZE = 5,
	GOODS_IN_STATE = 11,
};

static int get_byte(struct device *dev, const struct setting *setting, struct value *value)
{
	struct fieldio_user_command cmd = { REQUEST(setting->id >> 8), .reply_min = 3 };
	int status;

	/* Of these queries only the keypad's takes the password. */
	if (cmd.request[0] == 0x90)
		cmd.request_len = POS2_PASSWORD_END;
	status = pos2_get(dev, &cmd, "read the settings");
	value->number = cmd.reply[2] + setting->rule.min;
	return status;
}

static int set_byte(struct device *dev, const struct change *change)
{
	const struct setting *setting = change->setting;
	struct fieldio_user_command cmd = {
		POS2_SIGNED(setting->id & 0xff, change->value.number - setting->rule.min),
	};
	char what[48];

	snprintf(what, sizeof(what), "set '%s'", setting->key);
	return pos2_run(dev, &cmd, what);
}

static int set_mode(struct device *dev, const struct change *change)
{
	bool entered;

	return change->value.number ? pos2_enter_calibration(dev, &entered) :
				      pos2_leave_calibration(dev);
}

static int get_enabled(struct device *dev, const struct setting *setting, struct value *value)
{
	struct fieldio_user_command cmd = { POS2_SIGNED(0x3a), .reply_min = 11 };
	int error = pos2_try(dev, &cmd);

	if (pos2_refused(&cmd, error, POS2_WRONG_MODE))
		return SETTING_ABSENT;
	value->number = !!(cmd.reply[2] & POS2_ENABLED);
	return error ? pos2_fail(dev, &cmd, "read the channel's state", error) : 0;
}

static int get_protocol(struct device *dev, const struct setting *setting, struct value *value)
{
	struct fieldio_user_command cmd = { REQUEST(0xfc), .reply_min = 8 };
	int status = pos2_get(dev, &cmd, "read the device's type");

	snprintf(value->text, sizeof(value->text), "%u.%u", cmd.reply[4], cmd.reply[5]);
	return status;
}

static size_t goods_size(const struct setting *setting)
{
	return setting->id == GOODS_PRICE ? 3 : 1;
}

static int read_goods(struct device *dev, uint8_t *goods)
{
	struct fieldio_user_command cmd = { POS2_SIGNED(0x11), .reply_min = 20 };
	int status = pos2_get(dev, &cmd, "read the goods");

	memcpy(goods, cmd.reply + GOODS_IN_STATE, GOODS_SIZE);
	return status;
}

static int get_goods(struct device *dev, const struct setting *setting, struct value *value)
{
	uint8_t goods[GOODS_SIZE];
	int status = read_goods(dev, goods);

	value->number = get_le(goods + setting->id, goods_size(setting));
	return status;
}

static int set_goods(struct device *dev, const struct change *changes, size_t count)
{
	struct fieldio_user_command cmd = { POS2_SIGNED(0x33, 0, 0, 0, 0, 0) };
	uint8_t *goods = cmd.request + POS2_PASSWORD_END;
	int status = count <= GOODS_PRICE ? read_goods(dev, goods) : 0;

	if (status == SETTING_ABSENT)
		return fail(dev->name,
			    "it does not tell its goods; give goods, quantity and price");
	if (status)
		return status;

	for (const struct change *change = changes; change < changes + count; change++)
		put_le(goods + change->setting->id, goods_size(change->setting),
		       change->value.number);
	return pos2_run(dev, &cmd, "set the goods");
}

static int set_known_password(struct device *dev, const struct change *change)
{
	int error = device_write(dev, "password", change->value.text);

	return error ? pos2_fail(dev, NULL, "use that password", error) : 0;
}

static int set_password(struct device *dev, const struct change *change)
{
	const char *digits = change->value.text;
	struct fieldio_user_command cmd = {
		POS2_SIGNED(0x16, digits[0], digits[1], digits[2], digits[3]),
	};
	int status = pos2_run(dev, &cmd, "change the password");

	if (!status)
		notice(dev->name, "the driver now uses the new password; give it to the next "
				  "attach, saved configuration or device tree too");
	return status;
}

/* clang-format off */
#define CHOICES(...) { .kind = VALUE_CHOICE, .choices = (const char *const[]){ __VA_ARGS__, NULL } }
#define PASSWORD_RULE { .kind = VALUE_DIGITS, .min = 4, .max = 4, .secret = true }
#define BOOL_RULE { .kind = VALUE_BOOL }

#define METROLOGY(_id) .id = (_id), .get = pos2_get_metrology, .set_together = pos2_set_metrology, \
	.warning = "this changes how the scale weighs, and can void its verification"
#define FIELD(offset, mask) METROLOGY(POS2_FIELD(offset, mask))
#define MASS(offset, mask) { .kind = VALUE_TEXT }, .parse = pos2_parse_mass, FIELD(offset, mask)
#define RANGE(n) { "range" #n, "where range " #n " ends (a mass)", \
	MASS(POS2_RANGES + 2 * ((n) - 1), 0xffff) }
#define STEP(n) { "step" #n, "the step in range " #n " (a mass)", MASS(POS2_STEPS + (n) - 1, 0xff) }
#define POINT(n) { "point" #n, "calibration load " #n " (a mass)", MASS((n) - 1, 0) }

const struct setting pos2_settings[] = {
	{ "known-password", "tells the driver the password, and changes nothing in the scale",
	  PASSWORD_RULE, .set = set_known_password },
	{ "protocol", "the protocol's version", { .kind = VALUE_TEXT }, .get = get_protocol },
	{ "channels", "weighing channels", .id = COMMANDS(0xe5, 0), .get = get_byte },
	{ "channel", "the one that the keys below, and 'reset NAME channel', are for",
	  { .min = 1, .max = POS2_CHANNELS_MAX }, COMMANDS(0xea, 0xe6),
	  .get = get_byte, .set = set_byte },
	{ "mode", "nothing is weighed in calibration mode",
	  CHOICES("normal", "calibration"), COMMANDS(0x12, 0), .get = get_byte, .set = set_mode },
	{ "enabled", "the channel is on",
	  BOOL_RULE, COMMANDS(0, 0xe7), .get = get_enabled, .set = set_byte },
	{ "keypad", "the scale's own keys",
	  CHOICES("unlocked", "locked"), COMMANDS(0x90, 0x09), .get = get_byte, .set = set_byte },
	{ "goods", "how the goods are sold",
	  CHOICES("weight", "piece"), GOODS_TYPE, .get = get_goods, .set_together = set_goods },
	{ "quantity", "pieces",
	  { .max = 99 }, GOODS_QUANTITY, .get = get_goods, .set_together = set_goods },
	{ "price", "in the currency's smallest unit",
	  { .max = 999999 }, GOODS_PRICE, .get = get_goods, .set_together = set_goods },
	{ "sensor", "the channel's type",
	  CHOICES("strain-gauge", "vibrating", "abstract"), FIELD(POS2_FLAGS, 0x03) },
	{ "subtract-tare", "the tare uses up capacity", BOOL_RULE, FIELD(POS2_FLAGS, 0x04) },
	{ "plus-2e", "ranges switch two steps late", BOOL_RULE, FIELD(POS2_FLAGS, 0x08) },
	{ "plus-9e", "overload starts nine steps over capacity",
	  BOOL_RULE, FIELD(POS2_FLAGS, 0x10) },
	{ "decimal-point", "stored, and not used", { .max = 6 }, FIELD(POS2_DECIMAL_POINT, 0xff) },
	{ "exponent", "one count is 10^N kg; masses not given with it keep their counts",
	  { .min = MASS_EXPONENT_MIN, .max = MASS_EXPONENT_MAX }, FIELD(POS2_EXPONENT, 0xff) },
	{ "capacity", "the greatest load (a mass, such as 15, 1.25kg or 1250g; shown in kg)",
	  MASS(POS2_CAPACITY, 0xffff) },
	{ "minimum", "the least load (a mass)", MASS(POS2_MINIMUM, 0xffff) },
	{ "maximum-tare", "the greatest tare (a mass)", MASS(POS2_MAXIMUM_TARE, 0xffff) },
	RANGE(1), RANGE(2), RANGE(3),
	STEP(1), STEP(2), STEP(3), STEP(4),
	{ "calibrations", "the calibration counter",
	  .id = POS2_FIELD(POS2_CALIBRATIONS, 0xff), .get = pos2_get_metrology },
	{ "points", "how many calibration loads there are",
	  { .min = 1, .max = POS2_POINTS_MAX }, FIELD(POS2_POINTS, 0xff) },
	POINT(1), POINT(2), POINT(3), POINT(4), POINT(5), POINT(6), POINT(7), POINT(8),
	POINT(9), POINT(10), POINT(11), POINT(12), POINT(13), POINT(14), POINT(15),
	{ "password", "changes the scale's password", PASSWORD_RULE, .set = set_password },
	{ "byte-timeout", "the longest pause within a request",
	  { .kind = VALUE_MS, .min = 5, .max = 255 }, POS2_BYTE_TIMEOUT,
	  .get = pos2_get_line, .set_together = pos2_set_line },
	{ "baud", "the line's speed",
	  { .kind = VALUE_LISTED, .numbers = pos2_speeds }, POS2_BAUD,
	  .get = pos2_get_line, .set_together = pos2_set_line },
	{},
};
/* clang-format on */

int pos2_check_settings(struct device *dev, const struct change *changes, size_t count)
{
	unsigned int channel = 0;

	for (size_t i = 0; i < count; i++)
		if (!strcmp(changes[i].setting->key, "channel"))
			channel = changes[i].value.number;
	return pos2_check_metrology(dev, channel, changes, count);
}
