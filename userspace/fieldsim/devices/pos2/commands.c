// SPDX-License-Identifier: GPL-2.0-only
/* The table of POS2 commands, and what those for everyday use do. */
#include <stdlib.h>
#include <string.h>

#include "pos2.h"

#define PASSWORD_LEN 4
#define KEY_ZERO 0x12
#define KEY_TARE 0x13
#define KEY_LONG 0x80
#define MAX_PRICE 999999
#define FLAG_PLUS_9E 0x10

enum {
	STATUS_FIXED = 0x01,
	STATUS_AUTO_ZERO = 0x02,
	STATUS_ENABLED = 0x04,
	STATUS_TARE = 0x08,
	STATUS_SETTLED = 0x10,
	STATUS_OVERLOAD = 0x40,
};

static const int speeds[] = { 2400, 4800, 9600, 19200, 38400, 57600, 115200 };

static int64_t gross(const struct channel *channel)
{
	return channel->load - channel->zero;
}

static int64_t net(const struct channel *channel)
{
	return channel->enabled ? gross(channel) - channel->tare : 0;
}

static int64_t times_ten_to(int64_t value, int64_t exponent)
{
	for (; exponent > 0 && llabs(value) < INT64_MAX / 10; exponent--)
		value *= 10;
	for (; exponent < 0; exponent++)
		value /= 10;
	return value;
}

static unsigned int status(const struct scale *scale, const struct channel *channel)
{
	int64_t limit = channel->max + (channel->flags & FLAG_PLUS_9E ? 9 * channel->steps[0] : 0);
	unsigned int bits = channel->status_bits;

	if (!channel->enabled)
		return bits;
	bits |= STATUS_ENABLED | (channel->tare ? STATUS_TARE : 0);
	/* The conditions are bits 5 to 9, in order. */
	if (channel->condition)
		bits |= STATUS_SETTLED << channel->condition;
	if (gross(channel) > limit)
		bits |= STATUS_OVERLOAD;
	if (is_moving(channel))
		return bits;
	if (net(channel) > 0 && !channel->condition && gross(channel) <= limit)
		bits |= STATUS_FIXED;
	if (!gross(channel) && scale->auto_zero)
		bits |= STATUS_AUTO_ZERO;
	return bits | STATUS_SETTLED;
}

static int weigh(struct call *c)
{
	c->channel->load += c->channel->ramp;
	put_le(c->out, status(c->scale, c->channel), 2);
	put_le(c->out, net(c->channel), 4);
	put_le(c->out, c->channel->tare, 2);
	put_byte(c->out, c->scale->flag_bits | c->scale->drawer << 7);
	return 0;
}

static int weigh_finely(struct call *c)
{
	weigh(c);
	put_le(c->out, times_ten_to(net(c->channel), c->channel->exponent + 4) + c->channel->fine,
	       4);
	put_zeros(c->out, 5);
	return 0;
}

static int get_state(struct call *c)
{
	struct scale *scale = c->scale;
	int64_t cost;

	weigh(c);
	cost = scale->goods ? scale->price * scale->quantity :
			      times_ten_to(scale->price * net(c->channel), c->channel->exponent);
	put_byte(c->out, scale->goods);
	put_byte(c->out, scale->quantity);
	put_le(c->out, scale->price, 3);
	put_le(c->out, cost < 0 || cost > MAX_PRICE ? 0 : cost, 3);
	put_byte(c->out, scale->last_key);
	return 0;
}

static int check_at_rest(const struct channel *channel)
{
	if (!channel->enabled)
		return CHANNEL_UNUSABLE;
	if (channel->condition == ADC_SILENT)
		return NO_ADC;
	return is_moving(channel) ? NOT_FIXED : 0;
}

static int zero(struct call *c)
{
	int error = check_at_rest(c->channel);

	if (error)
		return error;
	if (llabs(c->channel->load) * 100 > c->channel->max * c->scale->zero_range)
		return CANNOT_ZERO;
	c->channel->zero = c->channel->load;
	c->channel->tare = 0;
	return 0;
}

static int tare(struct call *c)
{
	int error = check_at_rest(c->channel);

	if (error)
		return error;
	if (gross(c->channel) < 0 || gross(c->channel) > c->channel->max_tare)
		return CANNOT_TARE;
	c->channel->tare = gross(c->channel);
	return 0;
}

static int preset_tare(struct call *c)
{
	int64_t value = (int64_t)get_le(c->data, 2);

	if (value > c->channel->max_tare)
		return BAD_TARE_VALUE;
	c->channel->tare = value;
	return 0;
}

static int press_key(struct call *c)
{
	int key = c->data[0] & ~KEY_LONG;

	if (key != KEY_ZERO && key != KEY_TARE)
		return BAD_PARAMETER;
	c->scale->last_key = c->data[0];
	log_line(&c->scale->dev, "event key %02X", c->data[0]);
	/* The key was pressed, whether or not the scale could act on it. */
	if (c->data[0] == KEY_ZERO)
		zero(c);
	else if (c->data[0] == KEY_TARE)
		tare(c);
	return 0;
}

static int set_flag(struct call *c, int64_t *flag)
{
	if (c->data[0] > 1)
		return BAD_PARAMETER;
	*flag = c->data[0];
	return 0;
}

static int give_byte(struct call *c, int64_t value)
{
	put_byte(c->out, value);
	return 0;
}

static int lock_keypad(struct call *c)
{
	return set_flag(c, &c->scale->keypad_locked);
}

static int get_keypad(struct call *c)
{
	return give_byte(c, c->scale->keypad_locked);
}

static int set_mode(struct call *c)
{
	if (c->scale->cal_switch == SWITCH_AUTO)
		return UNKNOWN_COMMAND;
	if (c->data[0] == 1 && c->scale->cal_switch == SWITCH_LOCKED)
		return CALIBRATION_LOCKED;
	if (set_flag(c, &c->scale->calibrating))
		return BAD_PARAMETER;
	pos2_reset_calibration(c->scale);
	return 0;
}

static int get_mode(struct call *c)
{
	return give_byte(c, c->scale->calibrating);
}

static void apply_speed(struct device *dev)
{
	dev->baud = to_scale(dev)->next_baud;
}

static int set_line(struct call *c)
{
	if (c->data[0] || c->data[1] >= ARRAY_SIZE(speeds))
		return BAD_PARAMETER;
	c->scale->next_baud = speeds[c->data[1]];
	c->scale->timeout_ms = c->data[2];
	c->reply->then = apply_speed;
	return 0;
}

static int get_line(struct call *c)
{
	put_byte(c->out, index_of(c->scale->dev.baud, speeds, ARRAY_SIZE(speeds)));
	put_byte(c->out, c->scale->timeout_ms);
	return c->data[0] ? BAD_PARAMETER : 0;
}

static int set_password(struct call *c)
{
	for (int i = 0; i < PASSWORD_LEN; i++)
		if (c->data[i] < '0' || c->data[i] > '9')
			return BAD_PARAMETER;
	memcpy(c->scale->password, c->data, PASSWORD_LEN);
	return 0;
}

static int open_drawer(struct call *c)
{
	log_line(&c->scale->dev, "event drawer");
	c->scale->drawer = true;
	c->scale->drawer_openings++;
	return 0;
}

static int set_goods(struct call *c)
{
	int64_t price = (int64_t)get_le(c->data + 2, 3);

	if (c->data[1] > 99 || price > MAX_PRICE || set_flag(c, &c->scale->goods))
		return BAD_PARAMETER;
	c->scale->quantity = c->data[1];
	c->scale->price = price;
	return 0;
}

static int get_adc(struct call *c)
{
	put_le(c->out, (100000 + 100 * c->channel->load) & 0xffffff, 4);
	return c->channel->condition == ADC_SILENT ? NO_ADC : 0;
}

static int count_channels(struct call *c)
{
	return give_byte(c, c->scale->dev.channels);
}

static int select_channel(struct call *c)
{
	if (c->data[0] >= c->scale->dev.channels)
		return BAD_CHANNEL;
	c->scale->selected = c->data[0];
	return 0;
}

static int get_selection(struct call *c)
{
	return give_byte(c, c->scale->selected);
}

static int enable_channel(struct call *c)
{
	return set_flag(c, &c->channel->enabled);
}

static int restart_channel(struct call *c)
{
	c->channel->tare = 0;
	if (c->scale->forgets_channel)
		c->scale->selected = 0;
	return 0;
}

static int reset(struct call *c)
{
	c->reply->then = device_restart;
	return 0;
}

static int identify(struct call *c)
{
	/* A weighing module, protocol 1.3, model 0, in Russian. */
	static const uint8_t identity[] = { 3, 1, 3, 0, 0 };

	put_byte(c->out, c->scale->device_type);
	put_bytes(c->out, identity, sizeof(identity));
	put_text(c->out, c->scale->name);
	return 0;
}

enum {
	OPEN,
	PASSWORD,
	CALIBRATION
};

static const struct operation {
	uint8_t code, len, access; /* len leaves out the password */
	int (*run)(struct call *c);
} operations[] = {
	{ 0x07, 1, PASSWORD, set_mode },
	{ 0x08, 1, PASSWORD, press_key },
	{ 0x09, 1, PASSWORD, lock_keypad },
	{ 0x11, 0, PASSWORD, get_state },
	{ 0x12, 0, OPEN, get_mode },
	{ 0x14, 3, PASSWORD, set_line },
	{ 0x15, 1, PASSWORD, get_line },
	{ 0x16, 4, PASSWORD, set_password },
	{ 0x28, 1, PASSWORD, open_drawer },
	{ 0x30, 0, PASSWORD, zero },
	{ 0x31, 0, PASSWORD, tare },
	{ 0x32, 2, PASSWORD, preset_tare },
	{ 0x33, 5, PASSWORD, set_goods },
	{ 0x3a, 0, PASSWORD, weigh },
	{ 0x3b, 0, PASSWORD, weigh_finely },
	{ 0x70, 3, CALIBRATION, pos2_set_point },
	{ 0x71, 1, PASSWORD, pos2_get_point },
	{ 0x72, 0, CALIBRATION, pos2_start_point },
	{ 0x73, 0, CALIBRATION, pos2_get_progress },
	{ 0x74, 0, CALIBRATION, pos2_abort_calibration },
	{ 0x75, 0, PASSWORD, get_adc },
	{ 0x90, 0, PASSWORD, get_keypad },
	{ 0xe5, 0, OPEN, count_channels },
	{ 0xe6, 1, PASSWORD, select_channel },
	{ 0xe7, 1, PASSWORD, enable_channel },
	{ 0xe8, 1, OPEN, pos2_get_characteristics },
	{ 0xe9, 23, CALIBRATION, pos2_set_characteristics },
	{ 0xea, 0, OPEN, get_selection },
	{ 0xef, 0, PASSWORD, restart_channel },
	{ 0xf0, 0, PASSWORD, reset },
	{ 0xfc, 0, OPEN, identify },
};

static const struct operation *find_operation(unsigned int code)
{
	for (size_t i = 0; i < ARRAY_SIZE(operations); i++)
		if (operations[i].code == code)
			return &operations[i];
	return NULL;
}

bool pos2_knows(const struct scale *scale, unsigned int code)
{
	if (scale->commands == ALL_COMMANDS)
		return find_operation(code);
	return (code >= 0x30 && code <= 0x32) || code == 0x3a ||
	       (code == 0xfc && scale->commands == MINIMAL_NAMED);
}

static int check_password(struct scale *scale, const uint8_t *given)
{
	if (!scale->check_password)
		return 0;
	if (scale->wrong_passwords >= scale->attempts)
		return LOCKED_OUT;
	if (!memcmp(given, scale->password, PASSWORD_LEN))
		return 0;
	scale->wrong_passwords++;
	log_line(&scale->dev, "event wrong-password");
	return BAD_PASSWORD;
}

int pos2_run(struct scale *scale, const struct request *req, struct reply *reply)
{
	struct call call = { scale, &scale->channels[scale->selected], req->data, &reply->body,
			     reply };
	const struct operation *op = find_operation(req->code);
	size_t len;
	int error;

	if (!pos2_knows(scale, req->code))
		return UNKNOWN_COMMAND;
	len = op->len + (op->access == OPEN ? 0 : PASSWORD_LEN);
	if (req->len != len - (op->code == 0xe9 && scale->e9 == E9_27))
		return BAD_LENGTH;
	if (op->access != OPEN) {
		error = check_password(scale, req->data);
		if (error)
			return error;
		call.data += PASSWORD_LEN;
	}
	if (op->access == CALIBRATION && !scale->calibrating)
		return WRONG_MODE;
	return op->run(&call);
}
