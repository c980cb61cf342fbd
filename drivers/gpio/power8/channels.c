// SPDX-License-Identifier: GPL-2.0-only
/* The POWER8's relays. A module has eight, so it is one byte of every mask. */

#include <linux/bitops.h>
#include <linux/jiffies.h>

#include "power8.h"

/* The unit's clock may be slow, and it has to pass each switch on to a module. */
#define POWER8_SOFT_SLACK_MS(ms)	((ms) / 8 + 500)

/* Returns the number of modules. */
static int power8_ask_channels(struct power8 *unit, u64 *channels)
{
	u8 reply[1 + sizeof(*channels)] = { };
	int len;

	len = power8_query(unit, POWER8_GET_CHANNELS, reply, 2, sizeof(reply));
	*channels = get_unaligned_le64(reply + 1);

	return len < 0 ? len : len - 1;
}

/* Also counts the modules. */
int power8_read_channels(struct power8 *unit, u64 *channels)
{
	int modules = power8_ask_channels(unit, channels);

	/* One reply of another length may have been meant for another request. */
	if (modules > 0 && modules != unit->modules_now)
		modules = power8_ask_channels(unit, channels);
	if (modules < 0)
		return modules;

	if (unit->modules && modules != unit->modules && modules != unit->modules_now)
		dev_err_ratelimited(&unit->fdev->dev,
				    "has %d modules in place of %u, so channels may be renumbered; check the modules or attach it again\n",
				    modules, unit->modules);
	unit->modules_now = modules;

	return 0;
}

static int power8_read(struct fieldio_device *fdev, u64 mask, struct fieldio_bank_state *seen)
{
	struct power8 *unit = to_power8(fdev);
	int ret;

	ret = power8_catch_up(unit) ?: power8_read_channels(unit, &seen->outputs);
	if (ret)
		return ret;
	if (unit->modules_now != unit->modules)
		return -ECHRNG;

	seen->valid = GENMASK_ULL(unit->modules * BITS_PER_BYTE - 1, 0);

	return 0;
}

/* The order of the queue is not known, so a new channel delays all that are in it. */
static void power8_expect_lag(struct power8 *unit, u64 mask)
{
	u64 now = get_jiffies_64();
	unsigned int ms;

	if (now > unit->queued_until)
		unit->queued = 0;
	unit->queued |= mask;

	ms = hweight64(unit->queued) * unit->soft_ms;
	ms += POWER8_SOFT_SLACK_MS(ms);
	unit->queued_until = now + msecs_to_jiffies(ms);
	fieldio_bank_unsettle(unit->fdev, unit->queued, ms);
}

/* 46h writes every channel that it covers, and the keypad may own the others. */
static bool power8_fills_bytes(u64 mask)
{
	unsigned int count = hweight64(mask);

	return count % BITS_PER_BYTE == 0 && fls64(mask) - __ffs64(mask) == count;
}

/* One frame. @value is all of @mask or none of it, unless @mask fills bytes. */
static int power8_switch(struct power8 *unit, u64 mask, u64 value, struct fieldio_bank_state *seen)
{
	unsigned int first = __ffs64(mask);
	u8 request[2 + sizeof(mask)];
	size_t len = 2;
	u64 bits = 0;
	int ret;

	if (hweight64(mask) == 1) {
		request[0] = value ? POWER8_CHANNEL_ON : POWER8_CHANNEL_OFF;
	} else {
		if (value && value != mask) {
			request[0] = POWER8_GROUP_SET;
			bits = value;
		} else {
			request[0] = value ? POWER8_GROUP_ON : POWER8_GROUP_OFF;
			bits = mask;
			/* A mask that starts with a module cannot reach past the last one. */
			first = round_down(first, BITS_PER_BYTE);
		}
		len += DIV_ROUND_UP(fls64(mask) - first, BITS_PER_BYTE);
	}
	request[1] = first;
	put_unaligned_le64(bits >> first, request + 2);

	ret = power8_order(unit, request, len);
	if (unit->soft_ms && ret != -EREMOTEIO && ret != -EHOSTDOWN)
		power8_expect_lag(unit, mask);
	if (ret)
		return ret;

	seen->outputs |= value;
	seen->valid |= mask;

	return 0;
}

/* Nothing is switched until the unit is unblocked and its channels are the chip's. */
static int power8_prepare(struct power8 *unit)
{
	struct fieldio_bank_state now = { };
	int ret;

	ret = power8_catch_up(unit);
	if (!ret && unit->modules_now != unit->modules)
		ret = power8_read(unit->fdev, 0, &now);

	return ret == -ETIMEDOUT ? -EHOSTDOWN : ret;
}

static int power8_write(struct fieldio_device *fdev, u64 mask, u64 value,
			struct fieldio_bank_state *seen)
{
	struct power8 *unit = to_power8(fdev);
	u64 off = mask & ~value;
	int ret;

	ret = power8_prepare(unit);
	if (ret)
		return ret;

	if (!value || !off || power8_fills_bytes(mask))
		return power8_switch(unit, mask, value, seen);

	/* Break before make: no two loads are on together that were not asked to be. */
	return power8_switch(unit, off, 0, seen) ?: power8_switch(unit, value, value, seen);
}

const struct fieldio_bank_ops power8_bank_ops = {
	.read = power8_read,
	.write = power8_write,
};
