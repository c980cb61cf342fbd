// SPDX-License-Identifier: GPL-2.0-only
/* The attributes of a weighing channel for which IIO has no standard form. */

#include <linux/iio/iio.h>
#include <linux/iio/sysfs.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "pos2.h"

enum pos2_limit {
	POS2_CAPACITY,
	POS2_MINIMUM,
	POS2_MAXIMUM_TARE,
	POS2_RANGES,
	POS2_STEPS,
};

static struct pos2_channel *pos2_channel_of(struct device *dev)
{
	return iio_priv(dev_to_iio_dev(dev));
}

static ssize_t pos2_bit_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct pos2_channel *channel = pos2_channel_of(dev);
	struct fieldio_device *fdev = channel->scale->fdev;
	unsigned int bit = to_iio_dev_attr(attr)->address;
	struct pos2_sample sample;
	int ret;

	ret = fieldio_begin(fdev);
	if (ret)
		return ret;

	ret = pos2_measure(channel, POS2_WEIGH, &sample);
	if (bit == POS2_STABLE)
		pos2_await_settling(channel);

	return fieldio_end(fdev, ret) ?: sysfs_emit(buf, "%d\n", !!(sample.status & BIT(bit)));
}

/* Writes masses in kg, each followed by a space. Returns the length or an errno. */
static int pos2_emit_kg(struct pos2_channel *channel, char *buf, const s32 *counts, size_t n)
{
	int exponent, kg, micro, ret, len = 0;
	size_t i;

	ret = pos2_need_exponent(channel, &exponent);
	if (ret)
		return ret;

	for (i = 0; i < n; i++) {
		ret = pos2_to_kg(counts[i], exponent, &kg, &micro);
		if (ret)
			return ret;
		len += sysfs_emit_at(buf, len, "%s%d.%06d ", counts[i] < 0 ? "-" : "", abs(kg),
				     abs(micro));
	}

	return len;
}

static int pos2_emit_sample(struct pos2_channel *channel, char *buf)
{
	struct pos2_sample sample;
	int len;

	len = pos2_weigh(channel, POS2_WEIGH, &sample) ?:
	      pos2_emit_kg(channel, buf, (s32 []){ sample.weight, sample.tare }, 2);

	return len < 0 ? len : len + sysfs_emit_at(buf, len, "0x%04x\n", sample.status);
}

/* Three values in one file, because a weight and its status must be of one instant. */
static ssize_t sample_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct pos2_channel *channel = pos2_channel_of(dev);
	struct fieldio_device *fdev = channel->scale->fdev;

	return fieldio_begin(fdev) ?: fieldio_end(fdev, pos2_emit_sample(channel, buf));
}

static size_t pos2_pick_limit(const struct pos2_limits *limits, enum pos2_limit which, s32 *counts)
{
	size_t i;

	switch (which) {
	case POS2_CAPACITY:
		*counts = le16_to_cpu(limits->capacity);
		return 1;
	case POS2_MINIMUM:
		*counts = le16_to_cpu(limits->minimum);
		return 1;
	case POS2_MAXIMUM_TARE:
		*counts = le16_to_cpu(limits->maximum_tare);
		return 1;
	case POS2_RANGES:
		for (i = 0; i < ARRAY_SIZE(limits->ranges); i++)
			counts[i] = le16_to_cpu(limits->ranges[i]);
		return i;
	default:
		for (i = 0; i < ARRAY_SIZE(limits->steps); i++)
			counts[i] = limits->steps[i];
		return i;
	}
}

static int pos2_emit_limit(struct pos2_channel *channel, enum pos2_limit which, char *buf)
{
	s32 counts[ARRAY_SIZE(channel->limits.steps)];
	int len;

	len = pos2_update_limits(channel);
	if (len)
		return len;
	if (channel->limits_state != POS2_LIMITS_KNOWN)
		return -ENODATA;

	len = pos2_emit_kg(channel, buf, counts, pos2_pick_limit(&channel->limits, which, counts));
	if (len > 0)
		buf[len - 1] = '\n';

	return len;
}

static ssize_t pos2_limit_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct pos2_channel *channel = pos2_channel_of(dev);
	struct fieldio_device *fdev = channel->scale->fdev;

	return fieldio_begin(fdev) ?:
	       fieldio_end(fdev, pos2_emit_limit(channel, to_iio_dev_attr(attr)->address, buf));
}

/* iio_attr reads back what it has written. A number here would pass for the tare. */
static ssize_t pos2_action_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "\n");
}

static ssize_t pos2_action_store(struct device *dev, struct device_attribute *attr,
				 const char *buf, size_t len)
{
	struct pos2_channel *channel = pos2_channel_of(dev);
	const struct pos2_request req = {
		.code = to_iio_dev_attr(attr)->address,
		.channel = channel,
	};
	struct fieldio_device *fdev = channel->scale->fdev;
	int ret;

	/* Not kstrtobool(), which would take a mass such as 1.25 for a yes. */
	if (!sysfs_streq(buf, "1"))
		return -EINVAL;

	ret = fieldio_begin(fdev) ?: fieldio_end(fdev, pos2_run(channel->scale, &req));

	return ret ?: len;
}

static IIO_DEVICE_ATTR(fixed, 0444, pos2_bit_show, NULL, POS2_FIXED);
static IIO_DEVICE_ATTR(auto_zero, 0444, pos2_bit_show, NULL, POS2_AUTO_ZERO);
static IIO_DEVICE_ATTR(enabled, 0444, pos2_bit_show, NULL, POS2_ENABLED);
static IIO_DEVICE_ATTR(tared, 0444, pos2_bit_show, NULL, POS2_TARED);
static IIO_DEVICE_ATTR(stable, 0444, pos2_bit_show, NULL, POS2_STABLE);
static IIO_DEVICE_ATTR(zero_error, 0444, pos2_bit_show, NULL, POS2_ZERO_ERROR);
static IIO_DEVICE_ATTR(overload, 0444, pos2_bit_show, NULL, POS2_OVERLOAD);
static IIO_DEVICE_ATTR(measurement_error, 0444, pos2_bit_show, NULL, POS2_MEASUREMENT_ERROR);
static IIO_DEVICE_ATTR(underload, 0444, pos2_bit_show, NULL, POS2_UNDERLOAD);
static IIO_DEVICE_ATTR(adc_error, 0444, pos2_bit_show, NULL, POS2_ADC_ERROR);
static IIO_DEVICE_ATTR(calibrating, 0444, pos2_bit_show, NULL, POS2_CALIBRATING);
static IIO_DEVICE_ATTR(drawer_open, 0444, pos2_bit_show, NULL, POS2_DRAWER_OPEN);
static IIO_DEVICE_ATTR_RO(sample, 0);
static IIO_DEVICE_ATTR(capacity, 0444, pos2_limit_show, NULL, POS2_CAPACITY);
static IIO_DEVICE_ATTR(minimum, 0444, pos2_limit_show, NULL, POS2_MINIMUM);
static IIO_DEVICE_ATTR(maximum_tare, 0444, pos2_limit_show, NULL, POS2_MAXIMUM_TARE);
static IIO_DEVICE_ATTR(ranges, 0444, pos2_limit_show, NULL, POS2_RANGES);
static IIO_DEVICE_ATTR(steps, 0444, pos2_limit_show, NULL, POS2_STEPS);
static IIO_DEVICE_ATTR(zero, 0644, pos2_action_show, pos2_action_store, POS2_ZERO);
static IIO_DEVICE_ATTR(tare, 0644, pos2_action_show, pos2_action_store, POS2_TARE);

static struct attribute *pos2_channel_attrs[] = {
	&iio_dev_attr_fixed.dev_attr.attr,
	&iio_dev_attr_auto_zero.dev_attr.attr,
	&iio_dev_attr_enabled.dev_attr.attr,
	&iio_dev_attr_tared.dev_attr.attr,
	&iio_dev_attr_stable.dev_attr.attr,
	&iio_dev_attr_zero_error.dev_attr.attr,
	&iio_dev_attr_overload.dev_attr.attr,
	&iio_dev_attr_measurement_error.dev_attr.attr,
	&iio_dev_attr_underload.dev_attr.attr,
	&iio_dev_attr_adc_error.dev_attr.attr,
	&iio_dev_attr_calibrating.dev_attr.attr,
	&iio_dev_attr_drawer_open.dev_attr.attr,
	&iio_dev_attr_sample.dev_attr.attr,
	&iio_dev_attr_capacity.dev_attr.attr,
	&iio_dev_attr_minimum.dev_attr.attr,
	&iio_dev_attr_maximum_tare.dev_attr.attr,
	&iio_dev_attr_ranges.dev_attr.attr,
	&iio_dev_attr_steps.dev_attr.attr,
	&iio_dev_attr_zero.dev_attr.attr,
	&iio_dev_attr_tare.dev_attr.attr,
	NULL
};

const struct attribute_group pos2_channel_group = {
	.attrs = pos2_channel_attrs,
};
