// SPDX-License-Identifier: GPL-2.0-only
/* POSua KE, or an MPOS-POWER8 that emulates one: relays on RS-232. */

#include <linux/bitops.h>
#include <linux/fieldio/bank.h>
#include <linux/module.h>

#include "codec.h"

#define KE_DEFAULT_CHANNELS	8
/* Enough readings of a channel to see past one damaged reply and a real change. */
#define KE_READINGS_MAX		4

struct ke_unit {
	/* The channels that FFh switches, or none if the user has not said. */
	u64 all;
	/* With the turn. What each channel is expected to read; never served. */
	u64 expected;
};

/* Returns the first byte of the reply. */
static int ke_command(struct fieldio_device *fdev, const u8 *request, size_t len)
{
	u8 reply[KE_REPLY_MAX];
	int ret = fieldio_ask(fdev, request, len, reply, 0, sizeof(reply));

	return ret < 0 ? ret : reply[0];
}

/* One flipped bit turns on into off, so a change is believed only when it is read twice. */
static int ke_read_channel(struct fieldio_device *fdev, u8 channel)
{
	struct ke_unit *unit = dev_get_drvdata(&fdev->dev);
	int before = !!(unit->expected & BIT_ULL(channel));
	const u8 request[] = { KE_GET, channel };
	unsigned int i;

	for (i = 0; i < KE_READINGS_MAX; i++) {
		int state = ke_command(fdev, request, sizeof(request));

		if (state < 0 || state == before)
			return state;
		before = state;
	}

	return -EIO;
}

static void ke_note(struct ke_unit *unit, u64 mask, bool on, struct fieldio_bank_state *seen)
{
	unit->expected = on ? unit->expected | mask : unit->expected & ~mask;
	seen->outputs |= on ? mask : 0;
	seen->valid |= mask;
}

static int ke_read(struct fieldio_device *fdev, u64 mask, struct fieldio_bank_state *seen)
{
	struct ke_unit *unit = dev_get_drvdata(&fdev->dev);

	for (; mask; mask &= mask - 1) {
		unsigned int channel = __ffs64(mask);
		int state = ke_read_channel(fdev, channel);

		if (state < 0)
			return state;
		ke_note(unit, BIT_ULL(channel), state, seen);
	}

	return 0;
}

static int ke_switch(struct fieldio_device *fdev, u64 mask, bool on,
		     struct fieldio_bank_state *seen)
{
	struct ke_unit *unit = dev_get_drvdata(&fdev->dev);

	while (mask) {
		bool all = mask == unit->all && hweight64(mask) > 1;
		const u8 request[] = { KE_SET, all ? KE_ALL_CHANNELS : __ffs64(mask), on };
		u64 done = all ? mask : BIT_ULL(request[1]);
		int ret;

		ret = ke_command(fdev, request, sizeof(request));
		if (ret)
			return ret;
		ke_note(unit, done, on, seen);
		mask &= ~done;
	}

	return 0;
}

static int ke_write(struct fieldio_device *fdev, u64 mask, u64 value,
		    struct fieldio_bank_state *seen)
{
	/* Break before make: no two loads are on together that were not asked to be. */
	return ke_switch(fdev, mask & ~value, false, seen) ?: ke_switch(fdev, value, true, seen);
}

static const struct fieldio_bank_ops ke_bank_ops = {
	.read = ke_read,
	.write = ke_write,
};

/* KE cannot refuse, so a unit that lacks a channel would pass for a silent one. */
static int ke_check_channel(struct fieldio_device *fdev, u8 channel)
{
	static const u8 identify[] = { KE_IDENTIFY };
	int ret;

	ret = ke_read_channel(fdev, channel);
	if (ret != -ETIMEDOUT)
		return min(ret, 0);

	ret = ke_command(fdev, identify, sizeof(identify));

	return ret < 0 ? ret : -ECHRNG;
}

static int ke_probe(struct fieldio_device *fdev)
{
	struct device *dev = &fdev->dev;
	u32 channels = U32_MAX;
	struct ke_unit *unit;
	int ret;

	unit = devm_kzalloc(dev, sizeof(*unit), GFP_KERNEL);
	if (!unit)
		return -ENOMEM;
	dev_set_drvdata(dev, unit);

	ret = fieldio_option_u32(fdev, "posua,channels", &channels);
	if (ret)
		return ret;

	if (channels == U32_MAX)
		channels = KE_DEFAULT_CHANNELS;
	else if (channels && channels <= FIELDIO_OUTPUTS_MAX)
		unit->all = GENMASK_ULL(channels - 1, 0);
	else
		return dev_err_probe(dev, -EINVAL, "posua,channels must be 1 to %d\n",
				     FIELDIO_OUTPUTS_MAX);

	ret = fieldio_begin(fdev) ?: fieldio_end(fdev, ke_check_channel(fdev, channels - 1));
	if (ret)
		return dev_err_probe(dev, ret, "cannot read output %u; check the channel count\n",
				     channels);

	fieldio_set_identity(fdev, FIELDIO_MODEL, "KE");

	return devm_fieldio_bank_register(fdev, &ke_bank_ops, channels, 0);
}

static const struct of_device_id ke_of_match[] = {
	{ .compatible = "posua,power8-ke" },
	{ }
};
MODULE_DEVICE_TABLE(of, ke_of_match);

static struct fieldio_driver ke_driver = {
	.driver = {
		.name = "power8-ke",
		.of_match_table = ke_of_match,
	},
	.prefix = "ke",
	.codec = &ke_codec,
	.probe = ke_probe,
	.poll = fieldio_bank_poll,
};
module_fieldio_serial_driver(ke_driver);

MODULE_ALIAS_FIELDIO("power8-ke");
MODULE_DESCRIPTION("POSua KE and MPOS-POWER8 relay units, KE protocol");
MODULE_LICENSE("GPL");
