// SPDX-License-Identifier: GPL-2.0-only
/* Calibration, and the characteristics of a channel. */
#include "pos2.h"

#define FLAGS_TYPE 0x03

void pos2_reset_calibration(struct scale *scale)
{
	timer_stop(&scale->cal_timer);
	scale->cal_point = 0;
	scale->cal_state = POINT_READY;
}

int pos2_set_point(struct call *c)
{
	if (c->data[0] >= c->channel->point_count)
		return BAD_PARAMETER;
	c->channel->points[c->data[0]] = get_le(c->data + 1, 2);
	return 0;
}

int pos2_get_point(struct call *c)
{
	if (c->data[0] >= c->channel->point_count)
		return BAD_PARAMETER;
	put_le(c->out, c->channel->points[c->data[0]], 2);
	return 0;
}

static void measure(void *arg)
{
	struct scale *scale = arg;
	struct channel *channel = &scale->channels[scale->selected];

	if (is_moving(channel) || scale->cal_state == POINT_MOVING) {
		scale->cal_state = is_moving(channel) ? POINT_MOVING : POINT_SETTLED;
		timer_after(&scale->cal_timer, scale->cal_ms, measure, scale);
		return;
	}
	log_line(&scale->dev, "event point %d", (int)scale->cal_point);
	if (scale->cal_point + 1 < channel->point_count) {
		scale->cal_point++;
		scale->cal_state = POINT_READY;
	} else if (scale->cal_fails) {
		scale->cal_state = CALIBRATION_FAILED;
	} else {
		scale->cal_state = CALIBRATION_DONE;
		channel->calibrations = (channel->calibrations + 1) & 0xff;
	}
}

int pos2_start_point(struct call *c)
{
	if (c->scale->cal_state >= CALIBRATION_DONE)
		pos2_reset_calibration(c->scale);
	if (c->scale->cal_state != POINT_READY)
		return WRONG_MODE;
	c->scale->cal_state = POINT_MOVING;
	timer_after(&c->scale->cal_timer, c->scale->cal_ms, measure, c->scale);
	return 0;
}

int pos2_get_progress(struct call *c)
{
	put_byte(c->out, c->scale->selected);
	put_le(c->out, c->channel->points[c->scale->cal_point], 2);
	put_byte(c->out, c->scale->cal_state);
	if (c->scale->cal_switch == SWITCH_AUTO && c->scale->cal_state >= CALIBRATION_DONE)
		c->scale->calibrating = false;
	return 0;
}

int pos2_abort_calibration(struct call *c)
{
	pos2_reset_calibration(c->scale);
	if (c->scale->cal_switch == SWITCH_AUTO)
		c->scale->calibrating = false;
	return 0;
}

int pos2_get_characteristics(struct call *c)
{
	const struct channel *channel;

	if (c->data[0] >= c->scale->dev.channels)
		return BAD_CHANNEL;
	channel = &c->scale->channels[c->data[0]];
	put_le(c->out, channel->flags, 2);
	put_byte(c->out, channel->point);
	put_byte(c->out, channel->exponent);
	put_le(c->out, channel->max, 2);
	put_le(c->out, channel->min, 2);
	put_le(c->out, channel->max_tare, 2);
	for (size_t i = 0; i < ARRAY_SIZE(channel->ranges); i++)
		put_le(c->out, channel->ranges[i], 2);
	for (size_t i = 0; i < ARRAY_SIZE(channel->steps); i++)
		put_byte(c->out, channel->steps[i]);
	put_byte(c->out, channel->point_count);
	put_byte(c->out, channel->calibrations);
	put_zeros(c->out, c->scale->e8 == E8_25);
	return 0;
}

static int64_t take(struct call *c, size_t len)
{
	c->data += len;
	return (int64_t)get_le(c->data - len, len);
}

int pos2_set_characteristics(struct call *c)
{
	int64_t number = take(c, 1);
	struct channel new;

	if (number >= c->scale->dev.channels)
		return BAD_CHANNEL;
	new = c->scale->channels[number];
	new.flags = take(c, c->scale->e9 == E9_28 ? 2 : 1);
	new.point = take(c, 1);
	new.exponent = (take(c, 1) ^ 0x80) - 0x80;
	new.max = take(c, 2);
	new.min = take(c, 2);
	new.max_tare = take(c, 2);
	for (size_t i = 0; i < ARRAY_SIZE(new.ranges); i++)
		new.ranges[i] = take(c, 2);
	for (size_t i = 0; i < ARRAY_SIZE(new.steps); i++)
		new.steps[i] = take(c, 1);
	new.point_count = take(c, 1);
	if (new.point > 6 || new.point_count > MAX_POINTS)
		return BAD_PARAMETER;
	if ((new.flags ^ c->scale->channels[number].flags) & FLAGS_TYPE)
		return CANNOT_CHANGE_TYPE;
	c->scale->channels[number] = new;
	if (c->scale->forgets_channel)
		c->scale->selected = 0;
	return 0;
}
