// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>

#include "cli/output.h"
#include "types/bytes.h"
#include "types/pos2/mass.h"
#include "types/pos2/pos2.h"
#include "usage/verb.h"

/* Places in the reply to 11h. */
enum {
	STATUS = 2,
	WEIGHT = 4,
	TARE = 8,
	FLAGS = 10,
	GOODS = 11,
	QUANTITY = 12,
	PRICE = 13,
	COST = 16,
	LAST_KEY = 19,
	STATE_SIZE = 20,
};

#define FLAG_DRAWER 0x80

static const char *const status_names[] = {
	"fixed",      "auto_zero", "enabled",		"tared",     "stable",
	"zero_error", "overload",  "measurement_error", "underload", "adc_error",
};

static void print_mass(const char *key, bool known, long long counts, int exponent)
{
	if (known)
		out_decimal(key, mass_format(mass_from_counts(counts, exponent), exponent).text);
	else
		out_string(key, NULL);
}

/* @exponent is NULL if it is not known. */
static void print_state(const uint8_t *state, bool calibrating, const int *exponent)
{
	unsigned int bits = get_le(state + STATUS, 2);
	bool good = !calibrating && (bits & (POS2_ENABLED | POS2_FAULTS)) == POS2_ENABLED;
	int unit = exponent ? *exponent : 0;
	char key[8];

	print_mass("weight", good && exponent, (int32_t)get_le(state + WEIGHT, 4), unit);
	print_mass("tare", good && exponent, get_le(state + TARE, 2), unit);
	out_string("unit", "kg");
	for (size_t i = 0; i < ARRAY_SIZE(status_names); i++)
		out_bool(status_names[i], bits >> i & 1);
	out_bool("calibrating", calibrating);
	out_bool("drawer_open", state[FLAGS] & FLAG_DRAWER);
	out_string("goods", state[GOODS] ? "piece" : "weight");
	out_number("quantity", state[QUANTITY]);
	out_number("price", get_le(state + PRICE, 3));
	if (good || state[GOODS])
		out_number("cost", get_le(state + COST, 3));
	else
		out_string("cost", NULL);
	snprintf(key, sizeof(key), "0x%02x", state[LAST_KEY]);
	out_string("last_key", key);
}

static int run(const struct args *args)
{
	struct fieldio_user_command cmd = { POS2_SIGNED(0x11), .reply_min = STATE_SIZE };
	struct fieldio_user_command mode = { REQUEST(0x12), .reply_min = 3 };
	int exponent, error, status;
	struct pos2_iio iio;
	struct device dev;

	status = pos2_open(&dev, args, &cmd.unit) ?: pos2_iio_find(&iio, &dev, cmd.unit);
	if (!status)
		status = pos2_get(&dev, &mode, "read the mode");
	if (!status || status == SETTING_ABSENT)
		status = pos2_get(&dev, &cmd, "read the state");
	if (status == SETTING_ABSENT)
		return fail(dev.name,
			    "this scale does not tell its full state; use 'fieldctl weigh'");
	if (status)
		return status;

	error = pos2_iio_exponent(&iio, &exponent);
	if (error && error != -ENODATA)
		return pos2_iio_fail(&dev, "read the unit", error);
	print_state(cmd.reply, mode.reply[2], error ? NULL : &exponent);
	return 0;
}

static const struct opt options[] = { POS2_CHANNEL_OPTION, {} };

static struct verb state_verb = {
	.name = "state",
	.usage = "NAME [--channel N]",
	.summary = "show a scale's full state",
	.help = "Shows the weight, every status bit, the drawer, the goods with "
		"their price and cost, and the last key. Where a fault leaves no "
		"weight, it is a dash, or null in JSON.",
	.example = "fieldctl state counter --json",
	.options = options,
	.min_words = 1,
	.max_words = 1,
	.prints = true,
	.run = run,
};
REGISTER_VERB(state_verb)
