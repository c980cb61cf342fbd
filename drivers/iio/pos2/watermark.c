// SPDX-License-Identifier: GPL-2.0-only
/*
 * Serving readers whose blocks take long to fill.
 *
 * libiio sets the watermark to its block, 256 samples by default, and a second
 * after starting on a block it gives up unless data is ready at once. No scale
 * is that fast. So such a watermark is lowered, and a read that cannot finish
 * its block waits for the next sample and leaves that one in the buffer. Data
 * is then ready for as long as the scale answers, and silence is still a timeout.
 */

#include <linux/iio/buffer_impl.h>
#include <linux/sched/signal.h>
#include <linux/units.h>
#include <linux/wait.h>

#include "pos2.h"

/* What the slowest line carries in libiio's second, with some to spare. */
#define POS2_SAFE_BLOCK		4
/* The longest period that a read waits out, and a retry. */
#define POS2_WATERMARK_PATIENCE	(3 * HZ)

/* Not wait_event(): counting the samples takes a mutex. */
static void pos2_watermark_wait(const struct pos2_watermark *wm, struct iio_buffer *buffer)
{
	DEFINE_WAIT_FUNC(wait, woken_wake_function);
	long left = POS2_WATERMARK_PATIENCE;

	add_wait_queue(&buffer->pollq, &wait);
	while (left && !signal_pending(current) && READ_ONCE(wm->requested) &&
	       wm->ops.data_available(buffer) < 2)
		left = wait_woken(&wait, TASK_INTERRUPTIBLE, left);
	remove_wait_queue(&buffer->pollq, &wait);
}

static int pos2_watermark_read(struct iio_buffer *buffer, size_t len, char __user *to)
{
	const struct pos2_watermark *wm = container_of(buffer->access, struct pos2_watermark, ops);
	size_t (*available)(struct iio_buffer *buffer) = wm->ops.data_available;
	size_t wanted = len / buffer->bytes_per_datum;
	size_t have = available(buffer);

	if (READ_ONCE(wm->requested) && have && have < wanted) {
		pos2_watermark_wait(wm, buffer);
		have = available(buffer);
		if (have > 1 && have < wanted)
			len = (have - 1) * buffer->bytes_per_datum;
	}

	return wm->plain->read(buffer, len, to);
}

void pos2_watermark_init(struct pos2_watermark *wm, struct iio_buffer *buffer)
{
	wm->plain = buffer->access;
	wm->ops = *buffer->access;
	wm->ops.read = pos2_watermark_read;
	buffer->access = &wm->ops;
}

void pos2_watermark_start(struct pos2_watermark *wm, struct iio_buffer *buffer, u32 microhertz)
{
	u32 hertz = microhertz / MICRO;

	if (!hertz || buffer->watermark <= clamp_t(u32, hertz / 2, 1, POS2_SAFE_BLOCK))
		return;

	WRITE_ONCE(wm->requested, buffer->watermark);
	buffer->watermark = 1;
}

void pos2_watermark_stop(struct pos2_watermark *wm, struct iio_buffer *buffer)
{
	if (!wm->requested)
		return;

	buffer->watermark = wm->requested;
	WRITE_ONCE(wm->requested, 0);
	wake_up_interruptible(&buffer->pollq);
}
