// SPDX-License-Identifier: GPL-2.0-only
/* A channel's limits and its unit, 10^exponent kg. */

#include <linux/math.h>
#include <linux/math64.h>
#include <linux/string.h>
#include <linux/units.h>

#include "pos2.h"

/* A scale that does not tell its limits is asked again only when it has been away. */
void pos2_forget_limits(struct pos2 *scale)
{
	unsigned int i;

	for (i = 0; i < POS2_CHANNELS_MAX && scale->channels[i]; i++)
		if (scale->channels[i]->limits_state == POS2_LIMITS_KNOWN)
			scale->channels[i]->limits_state = POS2_LIMITS_STALE;
}

/* Succeeds on a scale that does not tell them, too. */
int pos2_update_limits(struct pos2_channel *channel)
{
	const struct pos2_request req = {
		.code = POS2_GET_LIMITS,
		.channel = channel,
		.args = { channel->index },
		.n_args = 1,
		.data_min = sizeof(channel->limits),
		.optional = true,
	};
	bool missed;
	int ret;

	if (channel->limits_state != POS2_LIMITS_STALE)
		return 0;

	ret = pos2_ask(channel->scale, &req);
	if (ret < 0)
		return ret;

	channel->limits_state = ret ? POS2_LIMITS_ABSENT : POS2_LIMITS_KNOWN;
	if (!ret)
		memcpy(&channel->limits, channel->scale->data, sizeof(channel->limits));

	missed = pos2_exponent(channel) == POS2_UNKNOWN;
	if (missed && !channel->exponent_missed)
		dev_warn(&channel->scale->fdev->dev,
			 "channel %u tells no usable unit, so it has raw values only; give --exponent or shtrih-m,exponent\n",
			 channel->index + 1);
	channel->exponent_missed = missed;

	return 0;
}

/* After pos2_update_limits(). May return POS2_UNKNOWN. */
int pos2_exponent(const struct pos2_channel *channel)
{
	int exponent = channel->limits.exponent;

	if (channel->limits_state == POS2_LIMITS_KNOWN &&
	    exponent >= POS2_EXPONENT_MIN && exponent <= POS2_EXPONENT_MAX)
		return exponent;

	return channel->scale->given_exponent;
}

int pos2_need_exponent(struct pos2_channel *channel, int *exponent)
{
	int ret;

	/* The caller would fail anyway, and the silence may have been noise. */
	if (pos2_exponent(channel) == POS2_UNKNOWN)
		channel->limits_state = POS2_LIMITS_STALE;

	ret = pos2_update_limits(channel);
	if (ret)
		return ret;

	*exponent = pos2_exponent(channel);

	return *exponent == POS2_UNKNOWN ? -ENODATA : 0;
}

/* As IIO_VAL_INT_PLUS_MICRO, which is exact for every exponent. */
int pos2_to_kg(s32 counts, int exponent, int *kg, int *micro)
{
	s64 unit = int_pow(10, exponent - POS2_EXPONENT_MIN);
	s64 whole = div_s64_rem(counts * unit, MICRO, micro);

	if (abs(whole) > INT_MAX)
		return -EOVERFLOW;

	*kg = whole;
	if (whole)
		*micro = abs(*micro);

	return 0;
}

/* Refuses what is negative, too large for a request or finer than the unit. */
int pos2_from_kg(int kg, int nano, int exponent, int *counts)
{
	u64 whole, rest;

	if (kg < 0 || nano < 0)
		return -EINVAL;

	whole = div64_u64_rem((u64)kg * NANO + nano, int_pow(10, exponent + 9), &rest);
	if (rest || whole > U16_MAX)
		return -EINVAL;

	*counts = whole;

	return 0;
}
