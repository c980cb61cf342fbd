// SPDX-License-Identifier: GPL-2.0-only
/* Shtrih-M scales with the POS2 protocol: getting to know one, and polling it. */

#include <linux/jiffies.h>
#include <linux/minmax.h>
#include <linux/module.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "pos2.h"

#define POS2_FACTORY_PASSWORD	"0030"
/* Type, subtype, protocol version and subversion, model, language. */
#define POS2_NAME_OFFSET	6
/* A stream that has sampled this lately has done the poll's work. */
#define POS2_STREAM_LEAD	(HZ / 4)

static int pos2_identify(struct pos2 *scale)
{
	struct pos2_port *port = scale->port;
	const struct pos2_request req = {
		.code = POS2_IDENTIFY,
		.data_min = POS2_NAME_OFFSET,
		.optional = !port->full,
	};
	bool was_refused = scale->refused;
	int ret;

	/* A scale that takes a cash register's place may be silent on FCh. */
	port->cash_register = false;
	scale->refused = false;
	ret = pos2_ask(scale, &req);
	scale->refused = port->cash_register || (was_refused && ret < 0);
	if (scale->refused && !was_refused)
		dev_err(&scale->fdev->dev, "this is a cash register, not a scale\n");
	if (ret < 0)
		return ret;

	fieldio_set_identity_text(scale->fdev, FIELDIO_MODEL,
				  scale->reply + POS2_REFUSAL_LEN + POS2_NAME_OFFSET,
				  ret ? 0 : scale->data_len - POS2_NAME_OFFSET);

	return scale->refused ? -EMEDIUMTYPE : 0;
}

static int pos2_count_channels(struct pos2 *scale)
{
	static const struct pos2_request req = {
		.code = POS2_COUNT_CHANNELS,
		.data_min = 1,
		.optional = true,
	};
	int ret = pos2_ask(scale, &req);

	if (ret < 0)
		return ret;

	scale->n_channels = ret ? 1 : clamp_t(unsigned int, scale->data[0], 1, POS2_CHANNELS_MAX);
	if (scale->chosen >= scale->n_channels)
		scale->chosen = 0;

	/* With both sync requests answered, and no reply due, the core can take over. */
	if (!test_bit(POS2_IDENTIFY, scale->unanswered) &&
	    !test_bit(POS2_COUNT_CHANNELS, scale->unanswered) && !pos2_get_in_step(scale))
		scale->port->full = true;

	return 0;
}

static int pos2_refresh(struct fieldio_device *fdev)
{
	struct pos2 *scale = dev_get_drvdata(&fdev->dev);
	unsigned int i;
	int ret;

	scale->selected = POS2_UNKNOWN;
	scale->password_proven = false;
	for (i = 0; i < POS2_CHANNELS_MAX && scale->channels[i]; i++)
		scale->channels[i]->limits_state = POS2_LIMITS_STALE;

	ret = pos2_identify(scale) ?: pos2_count_channels(scale) ?: pos2_read_mode(scale, true);

	for (i = 0; i < scale->n_channels && !ret; i++) {
		if (!scale->channels[i])
			ret = pos2_channel_register(scale, i);
		if (!ret)
			ret = pos2_update_limits(scale->channels[i]);
	}

	return ret;
}

static int pos2_poll(struct fieldio_device *fdev)
{
	struct pos2 *scale = dev_get_drvdata(&fdev->dev);
	struct pos2_sample sample;
	unsigned int i;

	/* The user's channel comes last, so that it stays selected. */
	for (i = 1; i <= scale->n_channels; i++) {
		struct pos2_channel *channel;
		int ret;

		channel = scale->channels[(scale->chosen + i) % scale->n_channels];
		if (READ_ONCE(channel->stream.running) &&
		    jiffies - channel->measured_at < POS2_STREAM_LEAD)
			continue;

		ret = pos2_watch(channel, &sample);
		if (ret && ret != -EREMOTEIO)
			return ret;
	}

	return 0;
}

static bool pos2_is_password(const char *text)
{
	return strspn(text, "0123456789") == POS2_PASSWORD_SIZE &&
	       sysfs_streq(text + POS2_PASSWORD_SIZE, "");
}

/* Tells the driver the password, and changes nothing in the scale. */
static ssize_t password_store(struct device *dev, struct device_attribute *attr,
			      const char *buf, size_t len)
{
	struct fieldio_device *fdev = to_fieldio_device(dev);
	struct pos2 *scale = dev_get_drvdata(dev);
	int ret;

	if (!pos2_is_password(buf))
		return -EINVAL;

	ret = fieldio_begin(fdev);
	if (ret)
		return ret;

	pos2_set_password(scale, buf);
	scale->port->has_weighed = false;
	scale->port->blind_tries = 0;

	/* Without the password, a scale that lacks FCh could not be asked what it has. */
	if (test_bit(POS2_IDENTIFY, scale->unanswered))
		ret = pos2_refresh(fdev);

	return fieldio_end(fdev, ret ?: pos2_poll(fdev)) ?: len;
}
static DEVICE_ATTR_WO(password);

static struct attribute *pos2_attrs[] = {
	&dev_attr_password.attr,
	NULL
};
ATTRIBUTE_GROUPS(pos2);

static int pos2_read_options(struct pos2 *scale)
{
	const char *password = POS2_FACTORY_PASSWORD;
	struct fieldio_device *fdev = scale->fdev;
	u32 exponent = POS2_UNKNOWN;
	int ret;

	ret = fieldio_option_u32(fdev, "shtrih-m,exponent", &exponent) ?:
	      fieldio_option_string(fdev, "security-password", &password);
	if (ret)
		return ret;

	if (!pos2_is_password(password))
		return dev_err_probe(&fdev->dev, -EINVAL, "the password must have four digits\n");
	if (exponent != POS2_UNKNOWN &&
	    ((s32)exponent < POS2_EXPONENT_MIN || (s32)exponent > POS2_EXPONENT_MAX))
		return dev_err_probe(&fdev->dev, -EINVAL, "the exponent must be from -6 to 3\n");

	scale->given_exponent = exponent;
	pos2_set_password(scale, password);

	return 0;
}

static int pos2_probe(struct fieldio_device *fdev)
{
	struct device *dev = &fdev->dev;
	struct pos2 *scale;
	int ret;

	scale = devm_kzalloc(dev, sizeof(*scale), GFP_KERNEL);
	if (!scale)
		return -ENOMEM;

	scale->fdev = fdev;
	scale->port = fieldio_port_priv(fdev->port);
	scale->n_channels = 1;
	dev_set_drvdata(dev, scale);

	ret = pos2_read_options(scale);
	if (ret)
		return ret;

	ret = fieldio_begin(fdev) ?: fieldio_end(fdev, pos2_refresh(fdev));
	if (ret)
		return dev_err_probe(dev, ret, "cannot identify the scale\n");

	/* Tries the password. A failed probe is repeated, so this must not fail it. */
	if (!fieldio_begin(fdev))
		fieldio_end(fdev, pos2_poll(fdev));

	return 0;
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
		.dev_groups = pos2_groups,
	},
	.codec = &pos2_codec,
	.port_size = sizeof(struct pos2_port),
	.probe = pos2_probe,
	.refresh = pos2_refresh,
	.poll = pos2_poll,
	.user_command = pos2_user_command,
};
module_fieldio_serial_driver(pos2_driver);

MODULE_ALIAS_FIELDIO("pos2");
MODULE_DESCRIPTION("Shtrih-M POS2 scales");
MODULE_LICENSE("GPL");
