// SPDX-License-Identifier: GPL-2.0-only
/*
 * The manual gives E9h a length of 27 with flags of one byte, and draws 28 with
 * flags of two, as E8h has them. A scale that reads the other way would store
 * every later field shifted, so each write is read back.
 */
#include <string.h>

#include "cli/text.h"
#include "types/bytes.h"
#include "types/pos2/pos2.h"

enum layout {
	WIDE,
	NARROW,
	NARROW_PADDED
};

int pos2_read_characteristics(const struct device *dev, unsigned int channel,
			      struct pos2_characteristics *now)
{
	struct fieldio_user_command cmd = {
		REQUEST(0xe8, channel - 1),
		.reply_min = 2 + sizeof(now->bytes),
	};
	int status = pos2_get(dev, &cmd, "read the channel's characteristics");

	memcpy(now->bytes, cmd.reply + 2, sizeof(now->bytes));
	return status;
}

static unsigned int mass_at(const struct pos2_characteristics *fields, unsigned int offset)
{
	return get_le(fields->bytes + offset, 2);
}

/* What the scale has already is left alone: makers have their own habits. */
int pos2_check_characteristics(const struct device *dev, const struct pos2_characteristics *old,
			       const struct pos2_characteristics *wanted)
{
	/* In the order of their fields. */
	static const char *const keys[] = { "minimum", "maximum-tare", "range1", "range2",
					    "range3" };
	unsigned int capacity = mass_at(wanted, POS2_CAPACITY);

	if (!capacity && mass_at(old, POS2_CAPACITY))
		return fail_usage(dev->name, "a capacity of 0 makes every load an overload; "
					     "give the one on the scale's plate");
	if (!wanted->bytes[POS2_STEPS] && old->bytes[POS2_STEPS])
		return fail_usage(dev->name,
				  "step1 cannot be 0; give the one on the scale's plate");

	for (unsigned int i = 0; i < ARRAY_SIZE(keys); i++) {
		unsigned int offset = POS2_MINIMUM + 2 * i, mass = mass_at(wanted, offset);

		if (mass > capacity && mass != mass_at(old, offset))
			return fail_usage(
				dev->name,
				"%s of %s kg is over the capacity of %s kg; for grams add 'g'",
				keys[i], pos2_format(wanted, mass).text,
				pos2_format(wanted, capacity).text);
	}

	for (unsigned int i = 1; i < 3; i++) {
		unsigned int offset = POS2_RANGES + 2 * i, end = mass_at(wanted, offset);

		if (end && end < mass_at(wanted, offset - 2) &&
		    memcmp(wanted->bytes + offset - 2, old->bytes + offset - 2, 4) != 0)
			return fail_usage(
				dev->name,
				"range%u ends below range%u; give ranges that rise, or 0 for none",
				i + 1, i);
	}
	return 0;
}

static struct fieldio_user_command build(unsigned int channel, enum layout layout,
					 const struct pos2_characteristics *wanted)
{
	struct fieldio_user_command cmd = { POS2_SIGNED(0xe9, channel - 1) };

	for (size_t i = 0; i < sizeof(wanted->bytes); i++)
		if (layout == WIDE || i != POS2_FLAGS + 1)
			cmd.request[cmd.request_len++] = wanted->bytes[i];
	cmd.request_len += layout == NARROW_PADDED;
	return cmd;
}

/* The scale keeps the last field, its counter, itself. */
static bool same(const struct pos2_characteristics *a, const struct pos2_characteristics *b)
{
	return !memcmp(a->bytes, b->bytes, POS2_CALIBRATIONS);
}

static bool is_shifted(const struct pos2_characteristics *now,
		       const struct pos2_characteristics *wanted)
{
	return !memcmp(now->bytes + POS2_DECIMAL_POINT, wanted->bytes + POS2_DECIMAL_POINT - 1,
		       POS2_CALIBRATIONS - POS2_DECIMAL_POINT);
}

/* Leaves a record of the old values, which may be the only one. */
static int fail_to_verify(const struct device *dev, const struct pos2_characteristics *old)
{
	char bytes[3 * sizeof(old->bytes) + 1] = "";

	for (size_t i = 0; i < sizeof(old->bytes); i++)
		text_append(bytes, sizeof(bytes), " %02X", old->bytes[i]);
	return fail(dev->name,
		    "the characteristics do not read back as written; check them with "
		    "'fieldctl config %s'; before, E8h gave%s",
		    dev->name, bytes);
}

int pos2_write_characteristics(const struct device *dev, unsigned int channel,
			       const struct pos2_characteristics *old,
			       const struct pos2_characteristics *wanted)
{
	struct fieldio_user_command cmd = build(channel, WIDE, wanted);
	struct pos2_characteristics now;
	int error = pos2_try(dev, &cmd), status;

	if (pos2_refused(&cmd, error, POS2_WRONG_LENGTH)) {
		cmd = build(channel, NARROW, wanted);
		error = pos2_try(dev, &cmd);
	}
	if (error)
		return pos2_fail(dev, &cmd, "write the channel's characteristics", error);

	status = pos2_read_characteristics(dev, channel, &now);
	if (!status && !same(&now, wanted) && is_shifted(&now, wanted)) {
		notice(dev->name, "the scale stored the fields shifted, so they are written again "
				  "its way; check it with a known load");
		cmd = build(channel, NARROW_PADDED, wanted);
		status = pos2_run(dev, &cmd, "mend the channel's characteristics") ?:
				 pos2_read_characteristics(dev, channel, &now);
	}
	return status || !same(&now, wanted) ? fail_to_verify(dev, old) : 0;
}
