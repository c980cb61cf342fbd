// SPDX-License-Identifier: GPL-2.0-only
/* The cable's timing: who hears a byte, when it has crossed, and when a reply is due. */
#include <stdlib.h>
#include <string.h>

#include "framework.h"

/* Emulated UARTs and sockets add pauses of their own, which are not the host's. */
#define LEAST_GAP_MS 200
#define CAN_BIT_NS 4000
#define CAN_FRAME_BITS 47

struct delivery {
	struct timer timer;
	size_t len;
	uint8_t data[];
};

static int64_t received_until; /* when the latest byte from the host has crossed */
static int64_t gap;
static int64_t bus_free;
static int waiting;

static int64_t wire_time(const struct device *dev, size_t len)
{
	int64_t bits = 9 + dev->stop_bits + (dev->parity != PARITY_NONE);

	if (!options.wire_time)
		return 0;
	if (sim_type->can)
		return (CAN_FRAME_BITS + 8 * ((int64_t)len - 2)) * CAN_BIT_NS;
	return dev->baud ? (int64_t)len * bits * NS_PER_S / dev->baud : 0;
}

bool link_hears(const struct device *dev)
{
	return endpoint_matches(dev) && (!dev->deaf_until || now() >= dev->deaf_until);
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

void link_charge(const struct device *dev, size_t len)
{
	int64_t time = now();

	gap = time - received_until;
	if (received_until < time)
		received_until = time;
	received_until += wire_time(dev, len);
}

void link_receive(const uint8_t *data, size_t len)
{
	struct device *hearer = NULL;

	if (sim_type->can) {
		for (size_t i = 0; i < len; i++)
			slcan_receive(data[i]);
		return;
	}
	if (fault_is_constant(FAULT_ECHO))
		endpoint_write(data, len);
	for (int i = 0; i < device_count && !hearer; i++)
		if (endpoint_matches(devices[i]))
			hearer = devices[i];
	if (!hearer) {
		struct buf bytes = { 0 };

		put_bytes(&bytes, data, len);
		log_ignored("line-settings", &bytes);
		return;
	}
	link_charge(hearer, 0);
	for (size_t i = 0; i < len; i++) {
		received_until += wire_time(hearer, 1);
		sim_type->receive(data[i]);
		gap = 0;
	}
}

static void emit(const void *data, size_t len)
{
	if (sim_type->can)
		can_write(data, len);
	else
		endpoint_write(data, len);
}

static void deliver(void *arg)
{
	struct delivery *delivery = arg;

	emit(delivery->data, delivery->len);
	free(delivery);
	waiting--;
}

static int64_t later(int64_t a, int64_t b)
{
	return a > b ? a : b;
}

/* Each device's bytes stay in order, but a slow device does not hold up another. */
void link_send_after(struct device *dev, int64_t ms, const void *data, size_t len)
{
	int64_t time = now(), due = time;
	struct delivery *delivery;

	if (dev) {
		due = later(received_until, dev->busy_until);
		/* With wire time, the time that we took to compute is not the device's. */
		if (!options.wire_time || ms || time - due > NS_PER_MS)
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
	if (due <= time && !waiting) {
		emit(data, len);
		return;
	}
	delivery = allocate(sizeof(*delivery) + len);
	delivery->len = len;
	memcpy(delivery->data, data, len);
	waiting++;
	timer_at(&delivery->timer, due, deliver, delivery);
}

void link_send(struct device *dev, const void *data, size_t len)
{
	link_send_after(dev, 0, data, len);
}
