// SPDX-License-Identifier: GPL-2.0-only
/* Traffic that means nothing: a burst of it, or babble that goes on. */
#include "cable/internal.h"

#define BABBLE_PERIOD_MS 10
#define BABBLE_BYTES 16

static struct timer babble_timer;
static int64_t babble_until;

void noise_send(struct device *dev, size_t len)
{
	struct buf noise = { 0 };

	if (sim_type->can) {
		/* Another CANopen node's second PDO. */
		put_byte(&noise, 0x02);
		put_byte(&noise, 0x81 + random_below(127));
		len = random_below(9);
	}
	while (len--)
		put_byte(&noise, random_below(256));
	link_send(dev, noise.data, noise.len);
}

static void babble(UNUSED void *arg)
{
	if (!fault_is_constant(FAULT_BABBLE) && now() >= babble_until)
		return;
	noise_send(NULL, BABBLE_BYTES);
	timer_after(&babble_timer, BABBLE_PERIOD_MS, babble, NULL);
}

void babble_for(int64_t ms)
{
	babble_until = now() + ms * NS_PER_MS;
	timer_after(&babble_timer, 0, babble, NULL);
}
