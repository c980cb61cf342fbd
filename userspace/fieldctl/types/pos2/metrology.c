// SPDX-License-Identifier: GPL-2.0-only
/* The settings that only calibration mode can change. */
#include <string.h>

#include "cli/interrupt.h"
#include "types/bytes.h"
#include "types/pos2/mass.h"
#include "types/pos2/pos2.h"

struct plan {
	unsigned int channel;
	struct pos2_characteristics old, wanted;
	long long points[POS2_POINTS_MAX];
};

static unsigned int offset_of(const struct setting *setting)
{
	return setting->id >> 16;
}

/* 0 for a calibration point. */
static unsigned int mask_of(const struct setting *setting)
{
	return setting->id & 0xffff;
}

static size_t size_of(const struct setting *setting)
{
	return mask_of(setting) > 0xff ? 2 : 1;
}

static unsigned int get_field(const struct pos2_characteristics *fields,
			      const struct setting *setting)
{
	unsigned int mask = mask_of(setting);

	return (get_le(fields->bytes + offset_of(setting), size_of(setting)) & mask) /
	       (mask & -mask);
}

static void put_field(struct pos2_characteristics *fields, const struct setting *setting,
		      unsigned int value)
{
	uint8_t *bytes = fields->bytes + offset_of(setting);
	unsigned int mask = mask_of(setting);

	value = (get_le(bytes, size_of(setting)) & ~mask) | (value * (mask & -mask) & mask);
	put_le(bytes, size_of(setting), value);
}

/* A @channel of 0 becomes the selected one. May return SETTING_ABSENT. */
static int read_channel(const struct device *dev, unsigned int *channel,
			struct pos2_characteristics *fields)
{
	struct fieldio_user_command cmd = { REQUEST(0xea), .reply_min = 3 };

	if (!*channel) {
		int status = pos2_get(dev, &cmd, "read the selected channel");

		if (status > 0)
			return status;
		*channel = status ? 1 : cmd.reply[2] + 1;
	}
	return pos2_read_characteristics(dev, *channel, fields);
}

int pos2_get_metrology(struct device *dev, const struct setting *setting, struct value *value)
{
	/* One run reads many settings, and only after its last change. */
	static struct pos2_characteristics fields;
	static unsigned int channel;
	static int read_status;
	int status = 0;

	if (!channel)
		read_status = read_channel(dev, &channel, &fields);
	if (read_status)
		return read_status;

	if (setting->parse && !pos2_has_usable_unit(&fields))
		return SETTING_ABSENT;
	if (offset_of(setting) == POS2_EXPONENT && mask_of(setting))
		value->number = pos2_exponent_of(&fields);
	else if (mask_of(setting))
		value->number = get_field(&fields, setting);
	else if (offset_of(setting) < fields.bytes[POS2_POINTS])
		status = pos2_read_point(dev, 0, offset_of(setting), &value->number);
	else
		status = SETTING_ABSENT;

	if (setting->parse)
		snprintf(value->text, sizeof(value->text), "%s",
			 pos2_format(&fields, value->number).text);
	return status;
}

int pos2_parse_mass(struct device *dev, const struct setting *setting, const char *text,
		    struct value *value)
{
	return mass_parse(dev->name, setting->key, text, &value->number);
}

static int plan_change(const struct device *dev, struct plan *plan, const struct change *change)
{
	const struct setting *setting = change->setting;
	unsigned int number = change->value.number, points = plan->wanted.bytes[POS2_POINTS];
	int status = 0;

	if (setting->parse && !pos2_has_usable_unit(&plan->wanted))
		return fail(dev->name, "its exponent of %d is not from -6 to 3; give exponent too",
			    pos2_exponent_of(&plan->wanted));
	if (setting->parse)
		status = mass_to_counts(dev->name, setting->key, change->value.number,
					pos2_exponent_of(&plan->wanted), mask_of(setting) ?: 0xffff,
					&number);
	if (status)
		return status;

	if (mask_of(setting))
		put_field(&plan->wanted, setting, number);
	else if (offset_of(setting) < points)
		plan->points[offset_of(setting)] = number;
	else
		return fail_usage(dev->name, "there is no %s: the channel has %u; see 'points'",
				  setting->key, points);
	return 0;
}

/* Stored points that are wrong do not bar a change that has nothing to do with them. */
static int check_points(const struct device *dev, const struct plan *plan)
{
	const uint8_t *old = plan->old.bytes, *wanted = plan->wanted.bytes;
	bool matter = memcmp(old + POS2_CAPACITY, wanted + POS2_CAPACITY, 2) != 0;
	long long points[POS2_POINTS_MAX];

	for (size_t i = 0; i < POS2_POINTS_MAX; i++) {
		points[i] = plan->points[i];
		matter |= points[i] != POS2_NO_POINT;
	}
	if (!matter)
		return 0;
	return pos2_read_points(dev, plan->channel, &plan->old, points) ?:
		       pos2_check_points(dev, &plan->wanted, points);
}

/* The changes are in table order: the exponent before masses, the count before points. */
static int make_plan(const struct device *dev, struct plan *plan, const struct change *changes,
		     size_t count)
{
	int status = read_channel(dev, &plan->channel, &plan->old);

	if (status == SETTING_ABSENT)
		return fail(dev->name, "this scale does not tell its characteristics, "
				       "so they cannot be changed");
	plan->wanted = plan->old;
	for (size_t i = 0; i < POS2_POINTS_MAX; i++)
		plan->points[i] = POS2_NO_POINT;
	for (size_t i = 0; i < count && !status; i++)
		if (changes[i].setting->set_together == pos2_set_metrology)
			status = plan_change(dev, plan, &changes[i]);
	if (status)
		return status;
	return pos2_check_characteristics(dev, &plan->old, &plan->wanted) ?:
									    check_points(dev, plan);
}

int pos2_check_metrology(struct device *dev, unsigned int channel, const struct change *changes,
			 size_t count)
{
	struct plan plan = { .channel = channel };

	for (size_t i = 0; i < count; i++)
		if (changes[i].setting->set_together == pos2_set_metrology)
			return make_plan(dev, &plan, changes, count);
	return 0;
}

static int write_point(const struct device *dev, unsigned int index, unsigned int counts)
{
	struct fieldio_user_command cmd = { POS2_SIGNED(0x70, index, counts, counts >> 8) };
	long long now = 0;
	int status = pos2_run(dev, &cmd, "write a calibration point");

	if (!status)
		status = pos2_read_point(dev, 0, index, &now);
	if (status == SETTING_ABSENT || (!status && now != counts))
		return fail(dev->name,
			    "point%u does not read back as written; see 'fieldctl config %s'",
			    index + 1, dev->name);
	return status;
}

static int carry_out(const struct device *dev, const struct plan *plan)
{
	int status = 0;

	if (memcmp(&plan->old, &plan->wanted, sizeof(plan->old)) != 0)
		status = pos2_write_characteristics(dev, plan->channel, &plan->old, &plan->wanted);
	for (unsigned int i = 0; i < POS2_POINTS_MAX && !status; i++)
		if (plan->points[i] != POS2_NO_POINT)
			status = write_point(dev, i, plan->points[i]);
	return status;
}

int pos2_set_metrology(struct device *dev, const struct change *changes, size_t count)
{
	struct plan plan = {};
	int status = command_hold(dev) ?: make_plan(dev, &plan, changes, count);
	bool entered;

	status = status ?: interrupt_begin(dev->name);
	if (status)
		return status;

	status = pos2_enter_calibration(dev, &entered) ?: carry_out(dev, &plan);
	if (entered && pos2_leave_calibration(dev))
		status = STATUS_FAILED;
	interrupt_allow();
	return status;
}
