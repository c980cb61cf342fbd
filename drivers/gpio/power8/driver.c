// SPDX-License-Identifier: GPL-2.0-only
/* POSua MPOS-POWER8 with the MposPWR protocol: 8 to 64 relays on RS-232. */

#include <linux/module.h>
#include <linux/string.h>

#include "power8.h"
#include "refusals.h"

/* A unit that restarts before it can reply must not be restarted for ever. */
#define POWER8_RESETS_MAX	3

/* Returns the length of the reply. */
static int power8_command(struct power8 *unit, const u8 *request, size_t len,
			  u8 *reply, size_t reply_min, size_t reply_max)
{
	int ret = fieldio_ask(unit->fdev, request, len, reply, reply_min, reply_max);

	if (ret < 0 || !reply[0])
		return ret;

	return fieldio_refused(unit->fdev, request[0], reply[0], power8_explain(reply[0]));
}

/* A request with no parameters. Returns the length of the reply. */
int power8_query(struct power8 *unit, u8 code, void *reply, size_t reply_min, size_t reply_max)
{
	return power8_command(unit, &code, 1, reply, reply_min, reply_max);
}

/* A request whose reply has no data. */
int power8_order(struct power8 *unit, const u8 *request, size_t len)
{
	u8 result;
	int ret;

	ret = power8_command(unit, request, len, &result, 1, 1);

	return min(ret, 0);
}

static int power8_read_params(struct power8 *unit)
{
	struct power8_params params;
	int ret;

	ret = power8_query(unit, POWER8_GET_PARAMS, &params, sizeof(params), sizeof(params));
	if (ret < 0)
		return ret;

	unit->soft_ms = params.flags & POWER8_PARAM_SOFT ? max_t(u8, params.soft_ms, 1) : 0;
	unit->ops.exclusive = !(params.flags & POWER8_PARAM_KEYPAD);
	memzero_explicit(&params, sizeof(params));

	return 0;
}

/* A blocked unit ignores its keypad and every switch, and only a reset ends that. */
static int power8_unblock(struct power8 *unit)
{
	static const u8 request[] = { POWER8_RESET };
	int ret;

	if (!unit->resets_left)
		return 0;

	ret = power8_order(unit, request, sizeof(request));
	if (ret == -ETIMEDOUT && !--unit->resets_left)
		dev_err(&unit->fdev->dev, "confirms no reset; if it is still blocked, cycle its power\n");
	if (ret)
		return ret;

	unit->resets_left = 0;
	dev_warn_ratelimited(&unit->fdev->dev, "was left blocked, and has been reset\n");

	return 0;
}

static int power8_refresh(struct fieldio_device *fdev)
{
	struct power8 *unit = to_power8(fdev);
	u64 channels;
	int ret;

	ret = power8_unblock(unit) ?: power8_read_params(unit) ?:
	      power8_read_channels(unit, &channels);
	if (!ret)
		unit->stale = false;

	return ret;
}

/* The core refreshes after a hold. This is for commands that came without one. */
int power8_catch_up(struct power8 *unit)
{
	return unit->stale ? power8_refresh(unit->fdev) : 0;
}

static int power8_user_command(struct fieldio_device *fdev, struct fieldio_command *cmd,
			       unsigned int part)
{
	struct power8 *unit = to_power8(fdev);
	u8 code = cmd->request[0];
	int ret;

	if (part)
		return -EINVAL;

	ret = fieldio_command(fdev, cmd);
	if (code != POWER8_BLOCK && code != POWER8_RESET && code != POWER8_SET_PARAMS)
		return ret;
	if (ret == -EHOSTDOWN || ret == -EMSGSIZE || (!ret && cmd->reply[0]))
		return ret;

	/* When the outcome is unknown, the unit counts as blocked. */
	if (code == POWER8_BLOCK)
		unit->resets_left = POWER8_RESETS_MAX;
	else if (code == POWER8_RESET && !ret)
		unit->resets_left = 0;
	unit->stale = true;
	fieldio_poll_now(fdev);

	return ret;
}

static int power8_probe(struct fieldio_device *fdev)
{
	struct device *dev = &fdev->dev;
	struct power8 *unit;
	int ret;

	unit = devm_kzalloc(dev, sizeof(*unit), GFP_KERNEL);
	if (!unit)
		return -ENOMEM;

	unit->fdev = fdev;
	unit->ops = power8_bank_ops;
	dev_set_drvdata(dev, unit);

	ret = fieldio_begin(fdev) ?: fieldio_end(fdev, power8_refresh(fdev));
	if (ret)
		return dev_err_probe(dev, ret, "cannot count the modules\n");

	unit->modules = unit->modules_now;
	fieldio_set_identity(fdev, FIELDIO_MODEL, "MPOS-POWER8");

	return devm_fieldio_bank_register(fdev, &unit->ops, unit->modules * BITS_PER_BYTE, 0) ?:
	       power8_register_leds(unit);
}

static const struct of_device_id power8_of_match[] = {
	{ .compatible = "posua,power8" },
	{ }
};
MODULE_DEVICE_TABLE(of, power8_of_match);

static struct fieldio_driver power8_driver = {
	.driver = {
		.name = "power8",
		.of_match_table = power8_of_match,
		.dev_groups = power8_groups,
	},
	.codec = &power8_codec,
	.probe = power8_probe,
	.refresh = power8_refresh,
	.poll = fieldio_bank_poll,
	.user_command = power8_user_command,
};
module_fieldio_serial_driver(power8_driver);

MODULE_ALIAS_FIELDIO("power8");
MODULE_DESCRIPTION("POSua MPOS-POWER8 relay unit, MposPWR protocol");
MODULE_LICENSE("GPL");
