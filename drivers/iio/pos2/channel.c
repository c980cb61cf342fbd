// SPDX-License-Identifier: GPL-2.0-only
/*
 * A weighing channel as an IIO device. IIO has no type for mass, and an indexed
 * count with an extended name is the one form that libiio finds by name.
 * It takes the name from what a channel's attributes have in common, so each
 * has at least two.
 */

#include <linux/devm-helpers.h>
#include <linux/units.h>

#include "pos2.h"

/* The fine weight is in 0.1 g, whatever the channel's unit. */
#define POS2_FINE_EXPONENT	(-4)

#define POS2_IN_KG	BIT(IIO_CHAN_INFO_PROCESSED)
#define POS2_COUNTS	(BIT(IIO_CHAN_INFO_RAW) | BIT(IIO_CHAN_INFO_SCALE))
#define POS2_MASS	(POS2_COUNTS | POS2_IN_KG)

enum pos2_value {
	POS2_VALUE_WEIGHT,
	POS2_VALUE_TARE,
	POS2_VALUE_STATUS,
	POS2_VALUE_FINE,
	POS2_VALUE_ADC,
};

static int pos2_read_adc(struct pos2_channel *channel, int *counts)
{
	const struct pos2_request req = {
		.code = POS2_GET_ADC,
		.channel = channel,
		.data_min = sizeof(__le32),
		.optional = true,
	};
	int ret = pos2_ask(channel->scale, &req);

	if (ret)
		return ret == POS2_NO_ADC ? -EIO : pos2_errno(channel->scale, req.code, ret);

	*counts = get_unaligned_le32(channel->scale->data);

	return 0;
}

static int pos2_read_counts(struct pos2_channel *channel, enum pos2_value value, int *counts)
{
	struct pos2_sample sample = { };
	int ret;

	switch (value) {
	case POS2_VALUE_WEIGHT:
	case POS2_VALUE_TARE:
		ret = pos2_weigh(channel, POS2_WEIGH, &sample);
		*counts = value == POS2_VALUE_WEIGHT ? sample.weight : sample.tare;
		return ret;
	case POS2_VALUE_STATUS:
		ret = pos2_measure(channel, POS2_WEIGH, &sample);
		*counts = sample.status;
		return ret;
	case POS2_VALUE_FINE:
		ret = pos2_weigh(channel, POS2_WEIGH_FINE, &sample);
		*counts = sample.fine;
		return ret;
	default:
		return pos2_read_adc(channel, counts);
	}
}

static int pos2_read_value(struct pos2_channel *channel, enum pos2_value value, long info,
			   int *val, int *val2)
{
	int exponent = POS2_FINE_EXPONENT;
	int counts = 1;
	int ret = 0;

	if (info == IIO_CHAN_INFO_RAW)
		return pos2_read_counts(channel, value, val);

	if (info == IIO_CHAN_INFO_PROCESSED)
		ret = pos2_read_counts(channel, value, &counts);
	/* Second, since the reading may have shown that the scale was away. */
	if (!ret && value != POS2_VALUE_FINE)
		ret = pos2_need_exponent(channel, &exponent);

	return ret ?: pos2_to_kg(counts, exponent, val, val2);
}

static int pos2_read_raw(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			 int *val, int *val2, long info)
{
	struct pos2_channel *channel = iio_priv(indio_dev);
	struct fieldio_device *fdev = channel->scale->fdev;
	int ret;

	if (info == IIO_CHAN_INFO_SAMP_FREQ) {
		u32 microhertz = READ_ONCE(channel->stream.microhertz);

		*val = microhertz / MICRO;
		*val2 = microhertz % MICRO;
		return IIO_VAL_INT_PLUS_MICRO;
	}

	if (info == IIO_CHAN_INFO_SCALE && !(chan->info_mask_separate & POS2_IN_KG)) {
		*val = 1;
		return IIO_VAL_INT;
	}

	ret = fieldio_begin(fdev) ?:
	      fieldio_end(fdev, pos2_read_value(channel, chan->channel, info, val, val2));
	if (ret)
		return ret;

	return info == IIO_CHAN_INFO_RAW ? IIO_VAL_INT : IIO_VAL_INT_PLUS_MICRO;
}

static int pos2_preset_tare(struct pos2_channel *channel, long info, int val, int nano)
{
	struct pos2_request req = {
		.code = POS2_PRESET_TARE,
		.channel = channel,
		.n_args = sizeof(__le16),
	};
	int exponent, ret;

	if (info == IIO_CHAN_INFO_PROCESSED) {
		ret = pos2_need_exponent(channel, &exponent) ?:
		      pos2_from_kg(val, nano, exponent, &val);
		if (ret)
			return ret;
	} else if (nano || val < 0 || val > U16_MAX) {
		return -EINVAL;
	}

	put_unaligned_le16(val, req.args);

	return pos2_run(channel->scale, &req);
}

static int pos2_write_raw(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			  int val, int val2, long info)
{
	struct pos2_channel *channel = iio_priv(indio_dev);
	struct fieldio_device *fdev = channel->scale->fdev;

	if (info == IIO_CHAN_INFO_SAMP_FREQ)
		return pos2_set_frequency(channel, val, val2);
	if (chan->channel != POS2_VALUE_TARE || info == IIO_CHAN_INFO_SCALE)
		return -EINVAL;

	return fieldio_begin(fdev) ?: fieldio_end(fdev, pos2_preset_tare(channel, info, val, val2));
}

/* The IIO core drops further places, and a tare that is too fine should be refused. */
static int pos2_write_raw_get_fmt(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
				  long info)
{
	return info == IIO_CHAN_INFO_SAMP_FREQ ? IIO_VAL_INT_PLUS_MICRO : IIO_VAL_INT_PLUS_NANO;
}

static const struct iio_info pos2_info = {
	.attrs = &pos2_channel_group,
	.read_raw = pos2_read_raw,
	.write_raw = pos2_write_raw,
	.write_raw_get_fmt = pos2_write_raw_get_fmt,
};

#define POS2_CHANNEL(_value, _name, _info, ...) {			\
	.type = IIO_COUNT,						\
	.indexed = 1,							\
	.channel = _value,						\
	.extend_name = _name,						\
	.info_mask_separate = _info,					\
	.info_mask_shared_by_all = BIT(IIO_CHAN_INFO_SAMP_FREQ),	\
	__VA_ARGS__							\
}

static const struct iio_chan_spec pos2_channels[] = {
	POS2_CHANNEL(POS2_VALUE_WEIGHT, "weight", POS2_MASS, .scan_index = 0,
		     .scan_type = { .sign = 's', .realbits = 32, .storagebits = 32 }),
	POS2_CHANNEL(POS2_VALUE_TARE, "tare", POS2_MASS, .scan_index = 1,
		     .scan_type = { .sign = 'u', .realbits = 16, .storagebits = 32 }),
	POS2_CHANNEL(POS2_VALUE_STATUS, "status", POS2_COUNTS, .scan_index = 2,
		     .scan_type = { .sign = 'u', .realbits = 16, .storagebits = 32 }),
	IIO_CHAN_SOFT_TIMESTAMP(3),
	POS2_CHANNEL(POS2_VALUE_FINE, "fine", POS2_MASS, .scan_index = -1),
	POS2_CHANNEL(POS2_VALUE_ADC, "adc", POS2_COUNTS, .scan_index = -1),
};

/* Also after the probe: unbinding waits for the turn before it runs devres. */
int pos2_channel_register(struct pos2 *scale, u8 index)
{
	struct device *dev = &scale->fdev->dev;
	struct pos2_channel *channel;
	struct iio_dev *indio_dev;
	int ret;

	indio_dev = devm_iio_device_alloc(dev, sizeof(*channel));
	if (!indio_dev)
		return -ENOMEM;

	/* No device's name has a dot. */
	indio_dev->name = index ? devm_kasprintf(dev, GFP_KERNEL, "%s.ch%u", dev_name(dev),
						 index + 1) : dev_name(dev);
	if (!indio_dev->name)
		return -ENOMEM;

	indio_dev->info = &pos2_info;
	indio_dev->modes = INDIO_DIRECT_MODE;
	indio_dev->channels = pos2_channels;
	indio_dev->num_channels = ARRAY_SIZE(pos2_channels);

	channel = iio_priv(indio_dev);
	channel->scale = scale;
	channel->indio_dev = indio_dev;
	channel->index = index;

	ret = devm_delayed_work_autocancel(dev, &channel->settle_work, pos2_settle_work) ?:
	      pos2_buffer_setup(channel) ?:
	      devm_iio_device_register(dev, indio_dev);
	if (!ret)
		scale->channels[index] = channel;

	return ret;
}
