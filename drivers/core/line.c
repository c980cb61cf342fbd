// SPDX-License-Identifier: GPL-2.0-only
/* A serial line's settings and timing: time on the wire, and the gap before a request. */

#include <linux/hrtimer.h>
#include <linux/math64.h>
#include <linux/sched/signal.h>

#include "core.h"

/* 3.5 characters, as in Modbus: time for an RS-485 device to let go of the bus and listen. */
#define FIELDIO_GAP_HALF_CHARS	7

int fieldio_set_line(struct fieldio_port *port, const struct fieldio_line *line)
{
	struct fieldio_line *now = &port->current_line;
	int ret;

	if (line->baud == now->baud && line->parity == now->parity)
		return 0;

	ret = port->link->ops->set_line(port->link, line);
	*now = *line;
	if (ret)
		now->baud = 0;

	return ret;
}

/* The time of one character, with its start, parity and stop bits. */
u32 fieldio_char_ns(const struct fieldio_line *line)
{
	unsigned int bits = 10 + (line->parity != FIELDIO_PARITY_NONE) + line->two_stop_bits;
	u32 baud = READ_ONCE(line->baud);

	return baud ? DIV_ROUND_UP_ULL((u64)bits * NSEC_PER_SEC, baud) : 0;
}

u32 fieldio_gap_us(const struct fieldio_port *port, const struct fieldio_line *line)
{
	if (port->gap_us != FIELDIO_GAP_DEFAULT)
		return port->gap_us;

	return max_t(u32, port->driver->codec->gap_min_us,
		     DIV_ROUND_UP(fieldio_char_ns(line) * FIELDIO_GAP_HALF_CHARS,
				  2 * NSEC_PER_USEC));
}

static ktime_t fieldio_silent_since(struct fieldio_port *port)
{
	ktime_t since;

	spin_lock_irq(&port->inbox.lock);
	since = port->inbox.silent_since;
	spin_unlock_irq(&port->inbox.lock);

	return since;
}

/*
 * Waits until the cable has been silent for the gap, and books it for @len
 * bytes. Noise that never ends holds a request up for one reply timeout.
 */
int fieldio_keep_gap(struct fieldio_port *port, struct fieldio_node *node, size_t len)
{
	u32 gap_us = fieldio_gap_us(port, &port->current_line);
	ktime_t now, until, limit;

	if (!gap_us)
		return 0;

	now = ktime_get();
	limit = ktime_add_us(ktime_add_ms(now, port->timeout_ms), gap_us);
	for (;; now = ktime_get()) {
		until = min(ktime_add_us(fieldio_silent_since(port), gap_us), limit);
		if (!ktime_before(now, until))
			break;

		set_current_state(TASK_KILLABLE);
		schedule_hrtimeout(&until, HRTIMER_MODE_ABS);
		if (fatal_signal_pending(current))
			return -EINTR;
		if (fieldio_is_cut_off(port, node))
			return -ENODEV;
	}

	until = ktime_add_ns(now, (u64)len * fieldio_char_ns(&port->current_line));
	spin_lock_irq(&port->inbox.lock);
	port->inbox.silent_since = until;
	spin_unlock_irq(&port->inbox.lock);

	return 0;
}
