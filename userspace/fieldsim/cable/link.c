// SPDX-License-Identifier: GPL-2.0-only
/* The cable's timing: who hears a byte, when it has crossed, and when a reply is due. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "cable/internal.h"

/* Emulated UARTs and sockets add pauses of their own, which are not the host's. */
#define LEAST_GAP_MS 200
#define CAN_BIT_NS 4000
#define CAN_FRAME_BITS 47

struct delivery {
	struct delivery *next, **link;
	struct timer timer;
	const struct device *dev;
	int64_t duration; /* on the wire, up to when it is due */
	bool destroyed;
	size_t len;
	uint8_t data[];
};

static int64_t received_until; /* when the latest byte from the host has crossed */
static int64_t gap;
static int64_t bus_free;
static struct origin latest;
static int64_t position; /* bytes that have come to the cable, or on CAN frames */
static struct delivery *deliveries;
static int64_t reply_end;
static uint64_t bytes_heard[MAX_DEVICES]; /* since the last one that it was deaf to */

/* Bytes that take no time could not collide. */
static bool takes_time(void)
{
	return options.wire_time || condition_holds(FAULT_COLLIDE);
}

static int64_t wire_time(const struct device *dev, size_t len)
{
	int64_t bits = 9 + dev->stop_bits + (dev->parity != PARITY_NONE);

	if (!takes_time())
		return 0;
	if (sim_type->can)
		return (CAN_FRAME_BITS + 8 * ((int64_t)len - 2)) * CAN_BIT_NS;
	return dev->baud ? (int64_t)len * bits * NS_PER_S / dev->baud : 0;
}

bool link_hears(const struct device *dev)
{
	return endpoint_matches(dev, latest.line) && (!dev->deaf_until || now() >= dev->deaf_until);
}

void link_expire(struct buf *frame, int64_t ms)
{
	if (!options.pty && ms < LEAST_GAP_MS)
		ms = LEAST_GAP_MS;
	if (frame->len && gap > ms * NS_PER_MS) {
		log_ignored("incomplete", frame);
		frame->len = 0;
	}
}

static int64_t later(int64_t a, int64_t b)
{
	return a > b ? a : b;
}

/* Returns when these bytes begin to cross. */
static int64_t charge(const struct device *dev, size_t len)
{
	int64_t start = received_until;

	received_until += wire_time(dev, len);
	return start;
}

static bool is_deaf(const struct device *dev, int64_t time)
{
	return condition_deafens(NULL, reply_end, time) || condition_deafens(dev, reply_end, time);
}

static bool all_are_deaf(int64_t time)
{
	for (int i = 0; i < device_count; i++)
		if (!is_deaf(devices[i], time))
			return false;
	return true;
}

void link_log_taken(void)
{
	log_line(NULL, "taken %" PRId64 " at %" PRId64, position, latest.time / 1000);
}

bool link_missed(const struct device *dev, const struct request *req)
{
	if (bytes_heard[dev->index] >= req->frame->len)
		return false;
	log_line(dev, "ignored deaf: %s", bytes_text(req->frame->data, req->frame->len));
	return true;
}

static void count_heard(int64_t time, size_t len)
{
	for (int i = 0; i < device_count; i++)
		bytes_heard[i] = is_deaf(devices[i], time) ? 0 : bytes_heard[i] + len;
}

/* Cuts off each reply that is on the wire at some time between these two. */
static bool collides(int64_t start, int64_t end)
{
	bool hit = false;

	for (struct delivery *delivery = deliveries; delivery; delivery = delivery->next) {
		int64_t due = delivery->timer.due, begin = due - delivery->duration;

		if (!delivery->duration || end <= begin || start >= due)
			continue;
		if (!delivery->destroyed) {
			log_line(NULL, "event collision");
			delivery->len = delivery->len * later(start - begin, 0) /
					delivery->duration;
		}
		delivery->destroyed = true;
		hit = true;
	}
	return hit;
}

static void receive_frame(const uint8_t *data, size_t len)
{
	int64_t start = charge(devices[0], len);
	struct buf frame = { 0 };

	put_bytes(&frame, data, len);
	position++;
	count_heard(start, len);
	if (all_are_deaf(start))
		log_ignored("deaf", &frame);
	else
		sim_type->receive_can(&frame);
}

static void receive_bytes(const struct device *hearer, const uint8_t *data, size_t len)
{
	struct buf unheard = { 0 };

	for (size_t i = 0; i < len; i++) {
		int64_t start = charge(hearer, 1);

		position++;
		count_heard(start, 1);
		if (condition_holds(FAULT_COLLIDE) && collides(start, received_until))
			continue;
		if (all_are_deaf(start)) {
			put_byte(&unheard, data[i]);
			continue;
		}
		sim_type->receive(data[i]);
		gap = 0;
	}
	if (unheard.len)
		log_ignored("deaf", &unheard);
}

static void receive(const uint8_t *data, size_t len, struct origin origin)
{
	struct device *hearer = NULL;
	int64_t time = now();

	latest = origin;
	if (fault_is_constant(FAULT_ECHO))
		transit_send(NULL, data, len);
	for (int i = 0; i < device_count && !hearer; i++)
		if (endpoint_matches(devices[i], origin.line))
			hearer = devices[i];
	if (!hearer) {
		position += (int64_t)len;
		log_line(NULL, "ignored line-settings: %s", bytes_text(data, len));
		return;
	}
	/* Bytes that nobody heard are part of the pause. */
	gap = later(gap, 0) + time - received_until;
	received_until = later(received_until, time);
	if (sim_type->can)
		receive_frame(data, len);
	else
		receive_bytes(hearer, data, len);
}

void link_init(void)
{
	transit_init(receive);
	endpoint_init(sim_type->can && !options.can ? slcan_receive : transit_receive);
}

static void emit(const struct device *dev, const void *data, size_t len)
{
	if (dev)
		reply_end = now();
	if (sim_type->can)
		can_write(dev, data, len);
	else if (len)
		transit_send(dev, data, len);
}

static void deliver(void *arg)
{
	struct delivery *delivery = arg;

	*delivery->link = delivery->next;
	if (delivery->next)
		delivery->next->link = delivery->link;
	emit(delivery->dev, delivery->data, delivery->len);
	free(delivery);
}

/* Each device's bytes stay in order, but a slow device does not hold up another. */
void link_send_after(struct device *dev, int64_t ms, const void *data, size_t len)
{
	int64_t time = now(), due = time;
	struct delivery *delivery;

	if (dev) {
		due = later(received_until, dev->busy_until);
		/* With wire time, the time that we took to compute is not the device's. */
		if (!takes_time() || ms || time - due > NS_PER_MS)
			due = later(due, time);
		if (!ms)
			due = later(due, bus_free);
		due += ms * NS_PER_MS + wire_time(dev, len);
		if (!ms && dev->busy_until <= later(time, bus_free))
			bus_free = due;
		dev->busy_until = due;
	}
	if (!len)
		return;
	if (due <= time && !deliveries) {
		emit(dev, data, len);
		return;
	}
	delivery = allocate(sizeof(*delivery) + len);
	delivery->len = len;
	memcpy(delivery->data, data, len);
	delivery->dev = dev;
	delivery->duration = dev ? wire_time(dev, len) : 0;
	delivery->link = &deliveries;
	delivery->next = deliveries;
	if (deliveries)
		deliveries->link = &delivery->next;
	deliveries = delivery;
	timer_at(&delivery->timer, due, deliver, delivery);
}

void link_send(struct device *dev, const void *data, size_t len)
{
	link_send_after(dev, 0, data, len);
}
