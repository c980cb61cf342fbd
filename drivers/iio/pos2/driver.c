// SPDX-License-Identifier: GPL-2.0-only
/* Shtrih-M scales with the POS2 protocol. */

#include <linux/fieldio/driver.h>
#include <linux/iio/iio.h>
#include <linux/math.h>
#include <linux/math64.h>
#include <linux/module.h>
#include <linux/string.h>

#include "codec.h"

#define POS2_EXPONENT_MIN	(-6)
#define POS2_EXPONENT_MAX	3
#define POS2_EXPONENT_UNKNOWN	INT_MAX
#define POS2_MICRO		1000000

#define POS2_ENABLED		BIT(2)
#define POS2_OUT_OF_RANGE	(BIT(6) | BIT(8))
#define POS2_FAULTY		(BIT(5) | BIT(7) | BIT(9))

#define POS2_WRONG_PASSWORD	122
#define POS2_LOCKED_OUT		170

struct pos2_weight {
	u8 code;
	u8 error;
	__le16 status;
	__le32 weight;
	__le16 tare;
	u8 flags;
} __packed;

struct pos2 {
	struct fieldio_device *fdev;
	char password[POS2_PASSWORD_SIZE];
	bool password_refused;
	int given_exponent;
	int exponent;
};

enum pos2_channel {
	POS2_WEIGHT,
	POS2_TARE,
};

static int pos2_command(struct pos2 *scale, struct fieldio_command *cmd)
{
	int ret = fieldio_command(scale->fdev, cmd);

	if (ret || !cmd->reply[1])
		return ret;

	if (cmd->reply[1] == POS2_WRONG_PASSWORD || cmd->reply[1] == POS2_LOCKED_OUT) {
		scale->password_refused = true;
		dev_err(&scale->fdev->dev, "wrong password; attach with the right one\n");
		return -EACCES;
	}

	return fieldio_refused(scale->fdev, cmd->request[0], cmd->reply[1], NULL);
}

static int pos2_weigh(struct pos2 *scale, struct pos2_weight *reply)
{
	u8 request[1 + POS2_PASSWORD_SIZE] = { POS2_WEIGH };
	struct fieldio_command cmd = {
		.request = request,
		.request_len = sizeof(request),
		.reply = (u8 *)reply,
		.reply_min = sizeof(*reply),
		.reply_max = sizeof(*reply),
	};

	/* More tries would lock the scale. */
	if (scale->password_refused)
		return -EACCES;

	memcpy(request + 1, scale->password, POS2_PASSWORD_SIZE);

	return pos2_command(scale, &cmd);
}

static int pos2_poll(struct fieldio_device *fdev)
{
	struct pos2 *scale = dev_get_drvdata(&fdev->dev);
	struct pos2_weight reply;

	return pos2_weigh(scale, &reply);
}

static int pos2_refresh(struct fieldio_device *fdev)
{
	struct pos2 *scale = dev_get_drvdata(&fdev->dev);
	u8 request[2] = { POS2_IDENTIFY }, reply[255];
	struct fieldio_command cmd = {
		.request = request,
		.request_len = 1,
		.reply = reply,
		.reply_min = 8,
		.reply_max = sizeof(reply),
	};
	int ret;

	ret = pos2_command(scale, &cmd);
	if (ret)
		return ret;
	fieldio_set_identity_text(fdev, FIELDIO_MODEL, reply + 8, cmd.reply_len - 8);

	scale->exponent = scale->given_exponent;
	request[0] = POS2_GET_LIMITS;
	cmd.request_len = 2;
	cmd.reply_min = 24;
	ret = pos2_command(scale, &cmd);
	if (!ret && (s8)reply[5] >= POS2_EXPONENT_MIN && (s8)reply[5] <= POS2_EXPONENT_MAX)
		scale->exponent = (s8)reply[5];

	return ret == -ETIMEDOUT || ret == -EREMOTEIO ? 0 : ret;
}

static int pos2_read(struct pos2 *scale, enum pos2_channel channel, s32 *raw)
{
	struct pos2_weight reply;
	u16 status;
	int ret;

	ret = pos2_weigh(scale, &reply);
	if (ret)
		return ret;

	status = le16_to_cpu(reply.status);
	if (!(status & POS2_ENABLED))
		return -ENODATA;
	if (status & POS2_FAULTY)
		return -EIO;
	if (status & POS2_OUT_OF_RANGE)
		return -ERANGE;

	*raw = channel == POS2_WEIGHT ? le32_to_cpu(reply.weight) : le16_to_cpu(reply.tare);

	return 0;
}

static int pos2_read_raw(struct iio_dev *indio_dev, const struct iio_chan_spec *chan,
			 int *val, int *val2, long mask)
{
	struct pos2 *scale = iio_priv(indio_dev);
	int ret, exponent;
	s32 raw = 1;

	ret = fieldio_begin(scale->fdev);
	if (ret)
		return ret;

	if (mask != IIO_CHAN_INFO_SCALE)
		ret = pos2_read(scale, chan->channel, &raw);
	exponent = scale->exponent;
	if (fieldio_end(scale->fdev, ret))
		return ret;

	*val = raw;
	if (mask == IIO_CHAN_INFO_RAW)
		return IIO_VAL_INT;
	if (exponent == POS2_EXPONENT_UNKNOWN)
		return -ENODATA;

	*val = div_s64_rem(raw * int_pow(10, exponent - POS2_EXPONENT_MIN), POS2_MICRO, val2);
	if (*val)
		*val2 = abs(*val2);

	return IIO_VAL_INT_PLUS_MICRO;
}

static const struct iio_info pos2_info = {
	.read_raw = pos2_read_raw,
};

#define POS2_MASS_CHANNEL(_index, _name) {					\
	.type = IIO_COUNT,							\
	.indexed = 1,								\
	.channel = _index,							\
	.extend_name = _name,							\
	.info_mask_separate = BIT(IIO_CHAN_INFO_RAW) | BIT(IIO_CHAN_INFO_SCALE) |\
			      BIT(IIO_CHAN_INFO_PROCESSED),			\
}

static const struct iio_chan_spec pos2_channels[] = {
	POS2_MASS_CHANNEL(POS2_WEIGHT, "weight"),
	POS2_MASS_CHANNEL(POS2_TARE, "tare"),
};

static int pos2_probe(struct fieldio_device *fdev)
{
	u32 exponent = POS2_EXPONENT_UNKNOWN;
	struct device *dev = &fdev->dev;
	const char *password = "0030";
	struct iio_dev *indio_dev;
	struct pos2 *scale;
	int ret;

	indio_dev = devm_iio_device_alloc(dev, sizeof(*scale));
	if (!indio_dev)
		return -ENOMEM;

	ret = fieldio_option_u32(fdev, "shtrih-m,exponent", &exponent) ?:
	      fieldio_option_string(fdev, "security-password", &password);
	if (ret)
		return ret;
	if (strlen(password) != POS2_PASSWORD_SIZE)
		return dev_err_probe(dev, -EINVAL, "the password must have four digits\n");
	if (exponent != POS2_EXPONENT_UNKNOWN &&
	    ((s32)exponent < POS2_EXPONENT_MIN || (s32)exponent > POS2_EXPONENT_MAX))
		return dev_err_probe(dev, -EINVAL, "the exponent must be from -6 to 3\n");

	scale = iio_priv(indio_dev);
	scale->fdev = fdev;
	scale->given_exponent = exponent;
	memcpy(scale->password, password, POS2_PASSWORD_SIZE);
	dev_set_drvdata(dev, scale);

	ret = fieldio_begin(fdev) ?: fieldio_end(fdev, pos2_refresh(fdev));
	if (ret)
		return dev_err_probe(dev, ret, "cannot identify the scale\n");

	indio_dev->name = dev_name(dev);
	indio_dev->info = &pos2_info;
	indio_dev->modes = INDIO_DIRECT_MODE;
	indio_dev->channels = pos2_channels;
	indio_dev->num_channels = ARRAY_SIZE(pos2_channels);

	return devm_iio_device_register(dev, indio_dev);
}

static const struct of_device_id pos2_of_match[] = {
	{ .compatible = "shtrih-m,pos2" },
	{ }
};
MODULE_DEVICE_TABLE(of, pos2_of_match);

static struct fieldio_driver pos2_driver = {
	.driver = {
		.name = "pos2",
		.of_match_table = pos2_of_match,
	},
	.codec = &pos2_codec,
	.probe = pos2_probe,
	.refresh = pos2_refresh,
	.poll = pos2_poll,
};
module_fieldio_serial_driver(pos2_driver);

MODULE_ALIAS_FIELDIO("pos2");
MODULE_DESCRIPTION("Shtrih-M POS2 scales");
MODULE_LICENSE("GPL");
