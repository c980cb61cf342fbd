// SPDX-License-Identifier: GPL-2.0-only
/* The loads of a calibration. A scale takes any, and then weighs wrongly. */
#include "types/bytes.h"
#include "types/pos2/pos2.h"

static unsigned int count_of(const struct pos2_characteristics *fields)
{
	unsigned int count = fields->bytes[POS2_POINTS];

	return count < POS2_POINTS_MAX ? count : POS2_POINTS_MAX;
}

int pos2_read_point(const struct device *dev, unsigned int channel, unsigned int index,
		    long long *counts)
{
	struct fieldio_user_command cmd = { POS2_SIGNED(0x71, index), .unit = channel,
					    .reply_min = 4 };
	int status = pos2_get(dev, &cmd, "read a calibration point");

	if (!status)
		*counts = get_le(cmd.reply + 2, 2);
	return status;
}

int pos2_read_points(const struct device *dev, unsigned int channel,
		     const struct pos2_characteristics *fields, long long *points)
{
	int status = 0;

	for (unsigned int i = 0; i < count_of(fields) && !status; i++)
		if (points[i] == POS2_NO_POINT)
			status = pos2_read_point(dev, channel, i, &points[i]);
	return status == SETTING_ABSENT ? 0 : status;
}

int pos2_check_points(const struct device *dev, const struct pos2_characteristics *fields,
		      const long long *points)
{
	long long capacity = get_le(fields->bytes + POS2_CAPACITY, 2);
	unsigned int last = 0;

	for (unsigned int i = 0; i < count_of(fields); i++) {
		if (points[i] == POS2_NO_POINT)
			continue;
		if (points[i] > capacity)
			return fail_usage(dev->name,
					  "point%u of %s kg is over the capacity of %s kg; "
					  "give 'fieldctl config' a lighter point%u",
					  i + 1, pos2_format(fields, points[i]).text,
					  pos2_format(fields, capacity).text, i + 1);
		if (last < i && points[i] <= points[last])
			return fail_usage(dev->name,
					  "point%u of %s kg is not over point%u of %s kg; "
					  "give 'fieldctl config' points that rise",
					  i + 1, pos2_format(fields, points[i]).text, last + 1,
					  pos2_format(fields, points[last]).text);
		last = i;
	}
	return 0;
}
