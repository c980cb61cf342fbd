// SPDX-License-Identifier: GPL-2.0-only
/* Taking a sample, judging it, and waking those who wait for its status to change. */

#include <linux/jiffies.h>
#include <linux/sysfs.h>

#include "pos2.h"

#define POS2_SCALE_BITS		GENMASK(POS2_ADC_ERROR, 0)
#define POS2_FLAG_DRAWER	BIT(7)

/*
 * The weight's reply does not tell the mode. Asking this seldom takes under 1%
 * of a stream's time, and only the scale's own switch can change it unseen.
 */
#define POS2_MODE_AGE		(2 * HZ)
/* How often and how long a moving load is followed for someone who may wait for it. */
#define POS2_SETTLE_PERIOD	(HZ / 10)
#define POS2_SETTLE_TIME	(30 * HZ)

struct pos2_weight {
	__le16 status;
	__le32 weight;
	__le16 tare;
	u8 flags;
	/* Only in the reply to POS2_WEIGH_FINE. */
	__le32 fine;
} __packed;

/* Also the attributes' names. */
const char * const pos2_status_names[POS2_DRAWER_OPEN + 1] = {
	[POS2_FIXED] = "fixed",
	[POS2_AUTO_ZERO] = "auto_zero",
	[POS2_ENABLED] = "enabled",
	[POS2_TARED] = "tared",
	[POS2_STABLE] = "stable",
	[POS2_ZERO_ERROR] = "zero_error",
	[POS2_OVERLOAD] = "overload",
	[POS2_MEASUREMENT_ERROR] = "measurement_error",
	[POS2_UNDERLOAD] = "underload",
	[POS2_ADC_ERROR] = "adc_error",
	[POS2_CALIBRATING] = "calibrating",
	[POS2_DRAWER_OPEN] = "drawer_open",
};

/* Returns 0 if a weight with this status can be believed. */
int pos2_status_errno(u16 status)
{
	if (status & BIT(POS2_CALIBRATING))
		return -EBUSY;
	if (!(status & BIT(POS2_ENABLED)))
		return -ENXIO;
	if (status & (BIT(POS2_MEASUREMENT_ERROR) | BIT(POS2_ADC_ERROR)))
		return -EIO;
	if (status & BIT(POS2_ZERO_ERROR))
		return -ENOTRECOVERABLE;
	if (status & BIT(POS2_OVERLOAD))
		return -ERANGE;

	return status & BIT(POS2_UNDERLOAD) ? -EDOM : 0;
}

int pos2_read_mode(struct pos2 *scale, bool optional)
{
	const struct pos2_request req = {
		.code = POS2_GET_MODE,
		.data_min = 1,
		.optional = optional,
	};
	int ret = pos2_ask(scale, &req);

	if (ret < 0)
		return ret;

	scale->has_mode = ret != POS2_UNKNOWN_COMMAND && ret != POS2_WRONG_INTERFACE;
	WRITE_ONCE(scale->calibrating, !ret && scale->data[0]);
	scale->mode_known = true;
	scale->mode_read_at = jiffies;

	return 0;
}

static void pos2_decode_weight(const struct pos2_weight *reply, u8 code,
			       struct pos2_sample *sample)
{
	sample->weight = le32_to_cpu(reply->weight);
	sample->tare = le16_to_cpu(reply->tare);
	sample->status = le16_to_cpu(reply->status) & POS2_SCALE_BITS;
	if (reply->flags & POS2_FLAG_DRAWER)
		sample->status |= BIT(POS2_DRAWER_OPEN);
	if (code == POS2_WEIGH_FINE)
		sample->fine = le32_to_cpu(reply->fine);
}

static int pos2_fetch(struct pos2_channel *channel, u8 code, struct pos2_sample *sample)
{
	const struct pos2_request req = {
		.code = code,
		.channel = channel,
		.data_min = code == POS2_WEIGH ? offsetof(struct pos2_weight, fine) :
						 sizeof(struct pos2_weight),
		.optional = code != POS2_WEIGH,
	};
	struct pos2 *scale = channel->scale;
	int ret;

	*sample = (struct pos2_sample){ };

	if (scale->has_mode && (!scale->mode_known || scale->calibrating ||
				jiffies - scale->mode_read_at > POS2_MODE_AGE)) {
		ret = pos2_read_mode(scale, false);
		if (ret)
			return ret;
	}

	/* Selecting a channel could spoil a calibration. */
	ret = scale->calibrating ? POS2_WRONG_MODE : pos2_ask(scale, &req);
	switch (ret) {
	case 0:
		pos2_decode_weight((const struct pos2_weight *)scale->data, code, sample);
		return 0;
	case POS2_WRONG_MODE:
		sample->status = BIT(POS2_CALIBRATING);
		return 0;
	case POS2_NO_ADC:
		sample->status = BIT(POS2_ENABLED) | BIT(POS2_ADC_ERROR);
		return 0;
	case POS2_CHANNEL_UNUSABLE:
		return 0;
	default:
		return pos2_errno(scale, code, ret);
	}
}

/* @status may be an errno. Losing the status or getting it back changes every bit. */
static void pos2_notify(struct pos2_channel *channel, int status)
{
	unsigned long changed = status ^ channel->last_status;
	unsigned int bit;

	if (status < 0 || channel->last_status < 0)
		changed = (status < 0) != (channel->last_status < 0) ? ULONG_MAX : 0;
	channel->last_status = status;

	for_each_set_bit(bit, &changed, ARRAY_SIZE(pos2_status_names))
		sysfs_notify(&channel->indio_dev->dev.kobj, NULL, pos2_status_names[bit]);
}

/* For the driver's own repeated samples: as a rule one exchange. */
int pos2_watch(struct pos2_channel *channel, struct pos2_sample *sample)
{
	int ret = pos2_fetch(channel, POS2_WEIGH, sample);

	channel->measured_at = jiffies;
	if (ret != -EINTR)
		pos2_notify(channel, ret ?: sample->status);

	return ret;
}

/* For a user's read: the mode is as fresh as the rest. */
int pos2_measure(struct pos2_channel *channel, u8 code, struct pos2_sample *sample)
{
	channel->scale->mode_known = false;

	return code == POS2_WEIGH ? pos2_watch(channel, sample) : pos2_fetch(channel, code, sample);
}

/* The same, but fails unless the weight is good. */
int pos2_weigh(struct pos2_channel *channel, u8 code, struct pos2_sample *sample)
{
	return pos2_measure(channel, code, sample) ?: pos2_status_errno(sample->status);
}

static void pos2_follow(struct pos2_channel *channel)
{
	int status = channel->last_status;

	if (status >= 0 && !(status & BIT(POS2_STABLE)) && !pos2_status_errno(status) &&
	    time_before(jiffies, channel->settle_until))
		queue_delayed_work(system_freezable_wq, &channel->settle_work, POS2_SETTLE_PERIOD);
}

/* Whoever has just found the load moving should not have to wait for the next poll. */
void pos2_await_settling(struct pos2_channel *channel)
{
	channel->settle_until = jiffies + POS2_SETTLE_TIME;
	pos2_follow(channel);
}

void pos2_settle_work(struct work_struct *work)
{
	struct pos2_channel *channel = container_of(work, struct pos2_channel, settle_work.work);
	struct fieldio_device *fdev = channel->scale->fdev;
	struct pos2_sample sample;
	int ret;

	if (fieldio_begin(fdev))
		return;

	ret = pos2_watch(channel, &sample);
	pos2_follow(channel);
	fieldio_end(fdev, ret);
}
