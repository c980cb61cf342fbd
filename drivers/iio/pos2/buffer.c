// SPDX-License-Identifier: GPL-2.0-only
/*
 * The stream. It paces itself, since stock kernels have no timer trigger and a
 * scale has no interrupt. Each sample is a turn of its own.
 */

#include <linux/iio/buffer.h>
#include <linux/iio/kfifo_buf.h>
#include <linux/jiffies.h>
#include <linux/math64.h>
#include <linux/minmax.h>
#include <linux/string.h>
#include <linux/units.h>

#include "pos2.h"

#define POS2_DEFAULT_HZ		10
/* Above what the fastest line can carry. */
#define POS2_MAX_HZ		1000
#define POS2_MIN_MICROHERTZ	1000
/* Some failures take no time, and must not become a busy loop. */
#define POS2_FAILURE_PAUSE	(HZ / 4)
/* How long one run of the work may go on sampling, since the freezer waits for it. */
#define POS2_BURST_TIME		(HZ / 2)
/* So that a reader who ignores the status cannot take a fault for a weight. */
#define POS2_NO_WEIGHT		S32_MIN

/* Equal sizes: libiio 0.24 does not expect the padding that ends a mixed scan. */
struct pos2_scan {
	s32 weight;
	u32 tare;
	u32 status;
	s64 timestamp;
};

/*
 * Picks out the enabled channels. The IIO core could, but it leaks its table
 * for that when the device is removed.
 */
static void pos2_stream_push(struct iio_dev *indio_dev, const struct pos2_scan *scan)
{
	const u32 values[] = { scan->weight, scan->tare, scan->status };
	u32 words[6] __aligned(8) = { };
	unsigned int i, count = 0;

	for_each_set_bit(i, indio_dev->active_scan_mask, ARRAY_SIZE(values))
		words[count++] = values[i];
	/* The buffer takes it only if it is enabled. */
	memcpy(&words[ALIGN(count, 2)], &scan->timestamp, sizeof(scan->timestamp));

	/* A full buffer drops the sample. */
	iio_push_to_buffers(indio_dev, words);
}

/* With the turn. */
static int pos2_stream_take(struct pos2_channel *channel, struct pos2_scan *scan, bool followed)
{
	struct pos2_stream *stream = &channel->stream;
	struct pos2_sample sample;
	int ret;

	channel->scale->followed = followed;
	ret = pos2_watch(channel, &sample);
	channel->scale->followed = false;
	scan->timestamp = iio_get_time_ns(channel->indio_dev);
	if (!ret)
		ret = pos2_update_limits(channel);
	if (ret)
		return ret;

	scan->tare = sample.tare;
	scan->status = sample.status;

	/* Readers look the unit up once. */
	if (stream->exponent == POS2_UNKNOWN)
		stream->exponent = pos2_exponent(channel);
	if (stream->exponent != pos2_exponent(channel))
		scan->status |= BIT(POS2_UNIT_CHANGED);
	else if (!pos2_status_errno(sample.status))
		scan->weight = sample.weight;

	return 0;
}

static int pos2_stream_sample(struct pos2_channel *channel, bool followed)
{
	struct pos2_scan scan = { .weight = POS2_NO_WEIGHT };
	struct pos2 *scale = channel->scale;
	int ret;

	ret = fieldio_begin(scale->fdev);
	if (!ret)
		ret = fieldio_end(scale->fdev, pos2_stream_take(channel, &scan, followed));

	/* Whoever calibrates the scale holds it. */
	if (ret == -EBUSY && READ_ONCE(scale->calibrating)) {
		scan.status = BIT(POS2_CALIBRATING);
		scan.timestamp = iio_get_time_ns(channel->indio_dev);
	} else if (ret) {
		return ret;
	}

	pos2_stream_push(channel->indio_dev, &scan);

	return ret;
}

static s64 pos2_stream_period(const struct pos2_stream *stream)
{
	return div_u64((u64)NSEC_PER_SEC * MICRO, READ_ONCE(stream->microhertz));
}

/* Makes up for the timer's lateness, but not with a burst after a long gap. */
static unsigned long pos2_stream_delay(struct pos2_stream *stream)
{
	s64 period = pos2_stream_period(stream);
	ktime_t now = ktime_get();

	stream->due = clamp(stream->due + period, now - period, now + period);

	return stream->due > now ? nsecs_to_jiffies(stream->due - now) : 0;
}

/* Whether the sample after this one is due already. */
static bool pos2_stream_is_behind(const struct pos2_stream *stream)
{
	return READ_ONCE(stream->running) &&
	       stream->due + pos2_stream_period(stream) <= ktime_get();
}

static void pos2_stream_work(struct work_struct *work)
{
	struct pos2_channel *channel = container_of(work, struct pos2_channel, stream.work.work);
	unsigned long delay, end = jiffies + POS2_BURST_TIME;
	struct pos2_stream *stream = &channel->stream;
	bool followed;
	int ret = 0;

	do {
		followed = !ret && time_before(jiffies, end) && pos2_stream_is_behind(stream);
		ret = pos2_stream_sample(channel, followed);
		delay = pos2_stream_delay(stream);
	} while (followed);

	if (ret)
		delay = max_t(unsigned long, delay, POS2_FAILURE_PAUSE);
	if (ret != -ENODEV)
		queue_delayed_work(system_freezable_wq, &stream->work, delay);
}

static int pos2_stream_start(struct iio_dev *indio_dev)
{
	struct pos2_channel *channel = iio_priv(indio_dev);
	struct pos2_stream *stream = &channel->stream;

	stream->due = ktime_get();
	stream->exponent = POS2_UNKNOWN;

	mutex_lock(&stream->lock);
	pos2_watermark_start(&stream->watermark, indio_dev->buffer, stream->microhertz);
	WRITE_ONCE(stream->running, true);
	queue_delayed_work(system_freezable_wq, &stream->work, 0);
	mutex_unlock(&stream->lock);

	return 0;
}

static int pos2_stream_stop(struct iio_dev *indio_dev)
{
	struct pos2_channel *channel = iio_priv(indio_dev);
	struct pos2_stream *stream = &channel->stream;

	mutex_lock(&stream->lock);
	WRITE_ONCE(stream->running, false);
	mutex_unlock(&stream->lock);
	cancel_delayed_work_sync(&stream->work);
	pos2_watermark_stop(&stream->watermark, indio_dev->buffer);

	return 0;
}

int pos2_set_frequency(struct pos2_channel *channel, int hertz, int micro)
{
	struct pos2_stream *stream = &channel->stream;
	s64 microhertz = (s64)hertz * (s64)MICRO + micro;

	if (microhertz < POS2_MIN_MICROHERTZ || microhertz > POS2_MAX_HZ * (s64)MICRO)
		return -EINVAL;

	mutex_lock(&stream->lock);
	WRITE_ONCE(stream->microhertz, microhertz);
	if (stream->running)
		mod_delayed_work(system_freezable_wq, &stream->work, 0);
	mutex_unlock(&stream->lock);

	return 0;
}

static const struct iio_buffer_setup_ops pos2_buffer_ops = {
	.postenable = pos2_stream_start,
	.predisable = pos2_stream_stop,
};

int pos2_buffer_setup(struct pos2_channel *channel)
{
	struct pos2_stream *stream = &channel->stream;
	int ret;

	INIT_DELAYED_WORK(&stream->work, pos2_stream_work);
	mutex_init(&stream->lock);
	stream->microhertz = POS2_DEFAULT_HZ * MICRO;

	ret = compat_iio_kfifo_buffer_setup(&channel->scale->fdev->dev, channel->indio_dev,
					    &pos2_buffer_ops);
	if (!ret)
		pos2_watermark_init(&stream->watermark, channel->indio_dev->buffer);

	return ret;
}
