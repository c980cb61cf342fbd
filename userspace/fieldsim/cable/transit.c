// SPDX-License-Identifier: GPL-2.0-only
/*
 * What lies between the host and the cable, such as a serial server or a tunnel.
 * It may hold traffic back, but keeps all of it, in order.
 */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "cable/internal.h"

#define RETRY_MS 1

struct parcel {
	struct parcel *next;
	int64_t due, position;
	struct origin origin;
	size_t len, done;
	uint8_t data[];
};

/* Only the first parcel can leave, so none overtakes when a lag ends. */
struct lane {
	struct parcel *first, *last;
	struct timer timer;
};

static struct lane requests, replies, device_replies[MAX_DEVICES];
static int64_t position; /* bytes taken from the link, or on CAN frames */
static bool releasing;
static receiver *receive;

static void drain(void *arg);

static struct parcel *hold(struct lane *lane, int64_t lag, const void *data, size_t len)
{
	struct parcel *parcel = allocate(sizeof(*parcel) + len);

	parcel->due = now() + lag;
	parcel->len = len;
	memcpy(parcel->data, data, len);
	if (lane->first) {
		lane->last->next = parcel;
	} else {
		lane->first = parcel;
		timer_at(&lane->timer, parcel->due, drain, lane);
	}
	lane->last = parcel;
	return parcel;
}

static bool is_stalled(void)
{
	return condition_holds(FAULT_STALL) || condition_holds(FAULT_STALL_READ);
}

static void to_host(const void *data, size_t len)
{
	int64_t lag = condition_lag(FAULT_LAG_REPLIES, NULL);

	/* The answers to a backlog come faster than a host can read. */
	if (lag || replies.first || releasing || is_stalled())
		hold(&replies, lag, data, len);
	else if (endpoint_write(data, len) < len)
		log_line(NULL, "event overrun");
}

/* Returns false if the host has no room for all of it yet. */
static bool release(const struct lane *lane, struct parcel *parcel)
{
	if (lane == &replies) {
		parcel->done += endpoint_write(parcel->data + parcel->done,
					       parcel->len - parcel->done);
		return parcel->done == parcel->len;
	}
	releasing = true;
	if (lane == &requests) {
		log_line(NULL, "released %" PRId64, parcel->position);
		receive(parcel->data, parcel->len, parcel->origin);
	} else {
		to_host(parcel->data, parcel->len);
	}
	releasing = false;
	return true;
}

static void drain(void *arg)
{
	struct lane *lane = arg;

	for (struct parcel *parcel; (parcel = lane->first) && !is_stalled();) {
		if (parcel->due > now()) {
			timer_at(&lane->timer, parcel->due, drain, lane);
			return;
		}
		if (!release(lane, parcel)) {
			timer_after(&lane->timer, RETRY_MS, drain, lane);
			return;
		}
		lane->first = parcel->next;
		free(parcel);
	}
}

void transit_resume(void)
{
	for (int i = 0; i < device_count; i++)
		drain(&device_replies[i]);
	drain(&requests);
	releasing = true;
	endpoint_resume();
	releasing = false;
	drain(&replies);
}

void transit_init(receiver *to)
{
	receive = to;
	condition_init(transit_resume);
}

void transit_receive(const uint8_t *data, size_t len, struct origin origin)
{
	int64_t lag = condition_lag(FAULT_LAG_REQUESTS, NULL);
	struct parcel *parcel;

	position += sim_type->can ? 1 : (int64_t)len;
	if (!lag && !requests.first && !is_stalled()) {
		receive(data, len, origin);
		return;
	}
	parcel = hold(&requests, lag, data, len);
	parcel->position = position;
	parcel->origin = origin;
	log_line(NULL, "held %" PRId64 ": %s", position, bytes_text(data, len));
}

void transit_send(const struct device *dev, const void *data, size_t len)
{
	int64_t lag = dev ? condition_lag(FAULT_LAG_REPLIES, dev) : 0;

	if (lag || (dev && device_replies[dev->index].first))
		hold(&device_replies[dev->index], lag, data, len);
	else
		to_host(data, len);
}
