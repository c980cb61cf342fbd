// SPDX-License-Identifier: GPL-2.0-only
/* A module's temperature sensor. */

#include <linux/hwmon.h>
#include <linux/units.h>

#include "mdo601.h"

static umode_t mdo_sensor_is_visible(const void *data, enum hwmon_sensor_types type, u32 attr,
				     int channel)
{
	return 0444;
}

static int mdo_sensor_read(struct device *dev, enum hwmon_sensor_types type, u32 attr,
			   int channel, long *value)
{
	struct mdo_device *mdo = dev_get_drvdata(dev);
	struct mdo_report report;
	int ret;

	ret = fieldio_begin(mdo->fdev);
	if (ret)
		return ret;

	ret = mdo_ask(mdo, &report);
	if (!ret)
		*value = report.celsius * MILLIDEGREE_PER_DEGREE;

	return fieldio_end(mdo->fdev, ret);
}

static const struct hwmon_ops mdo_sensor_ops = {
	.is_visible = mdo_sensor_is_visible,
	.read = mdo_sensor_read,
};

static const struct hwmon_channel_info *mdo_sensor_channels[] = {
	HWMON_CHANNEL_INFO(temp, HWMON_T_INPUT),
	NULL
};

static const struct hwmon_chip_info mdo_sensor = {
	.ops = &mdo_sensor_ops,
	.info = mdo_sensor_channels,
};

int mdo_add_sensor(struct mdo_device *mdo)
{
	struct device *dev = &mdo->fdev->dev;
	const char *name;

	/* The bus is unknown to libsensors, so only the name tells modules apart. */
	name = devm_hwmon_sanitize_name(dev, dev_name(dev));
	if (IS_ERR(name))
		return PTR_ERR(name);

	return PTR_ERR_OR_ZERO(devm_hwmon_device_register_with_info(dev, name, mdo, &mdo_sensor,
								    NULL));
}
