// SPDX-License-Identifier: GPL-2.0-only
/* The master module's LEDs and the keypad's local mode, which share one request. */

#include <linux/bitfield.h>
#include <linux/kstrtox.h>
#include <linux/leds.h>

#include "power8.h"

/* The panel as a word: the flags byte, then the LED byte. */
#define POWER8_LOCAL_MODE	BIT(0)
#define POWER8_LEDS		GENMASK(14, 8)
#define POWER8_LED_COUNT	7

struct power8_led {
	struct led_classdev cdev;
	struct power8 *unit;
	u16 bit;
};

static int power8_read_panel(struct power8 *unit)
{
	u8 reply[3];
	int ret;

	ret = power8_query(unit, POWER8_GET_PANEL, reply, sizeof(reply), sizeof(reply));

	return ret < 0 ? ret : get_unaligned_le16(reply + 1) & (POWER8_LOCAL_MODE | POWER8_LEDS);
}

static int power8_update_panel(struct power8 *unit, u16 mask, u16 value)
{
	u8 request[3] = { POWER8_SET_PANEL };
	int panel, ret;

	/* Never from a cache: local mode ends by itself, and a stale flag unlocks the keypad. */
	panel = power8_read_panel(unit);
	if (panel < 0)
		return panel == -ETIMEDOUT ? -EHOSTDOWN : panel;

	put_unaligned_le16((panel & ~mask) | value, request + 1);
	ret = power8_order(unit, request, sizeof(request));
	if (ret || !(mask & POWER8_LOCAL_MODE))
		return ret;

	/* The unit's settings may bar local mode, or make it permanent. */
	panel = power8_read_panel(unit);
	if (panel < 0)
		return panel == -EHOSTDOWN ? -ETIMEDOUT : panel;

	return (panel & mask) == value ? 0 : -EIO;
}

/* Returns the panel or an errno. */
static int power8_get_panel(struct power8 *unit)
{
	int panel;

	panel = fieldio_begin(unit->fdev);
	if (panel)
		return panel;

	panel = power8_read_panel(unit);

	return fieldio_end(unit->fdev, min(panel, 0)) ?: panel;
}

static int power8_set_panel(struct power8 *unit, u16 mask, u16 value)
{
	return fieldio_begin(unit->fdev) ?:
	       fieldio_end(unit->fdev, power8_update_panel(unit, mask, value));
}

static ssize_t local_mode_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	int panel = power8_get_panel(dev_get_drvdata(dev));

	return panel < 0 ? panel : sysfs_emit(buf, "%d\n", !!(panel & POWER8_LOCAL_MODE));
}

static ssize_t local_mode_store(struct device *dev, struct device_attribute *attr,
				const char *buf, size_t count)
{
	bool on;

	return kstrtobool(buf, &on) ?:
	       power8_set_panel(dev_get_drvdata(dev), POWER8_LOCAL_MODE,
				on ? POWER8_LOCAL_MODE : 0) ?: count;
}
static DEVICE_ATTR_RW(local_mode);

/* The LED class drops errors in both directions. This attribute does not. */
static ssize_t indicators_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	int panel = power8_get_panel(dev_get_drvdata(dev));

	return panel < 0 ? panel : sysfs_emit(buf, "0x%lx\n", FIELD_GET(POWER8_LEDS, panel));
}

static ssize_t indicators_store(struct device *dev, struct device_attribute *attr,
				const char *buf, size_t count)
{
	u8 leds;
	int ret;

	ret = kstrtou8(buf, 16, &leds);
	if (ret)
		return ret;
	if (leds > FIELD_MAX(POWER8_LEDS))
		return -ERANGE;

	return power8_set_panel(dev_get_drvdata(dev), POWER8_LEDS,
				FIELD_PREP(POWER8_LEDS, leds)) ?: count;
}
static DEVICE_ATTR_RW(indicators);

static struct attribute *power8_attrs[] = {
	&dev_attr_local_mode.attr,
	&dev_attr_indicators.attr,
	NULL
};

static const struct attribute_group power8_group = {
	.attrs = power8_attrs,
};

const struct attribute_group *power8_groups[] = { &power8_group, NULL };

static enum led_brightness power8_led_get(struct led_classdev *cdev)
{
	struct power8_led *led = container_of(cdev, struct power8_led, cdev);
	int panel = power8_get_panel(led->unit);

	return panel < 0 ? panel : !!(panel & led->bit);
}

static int power8_led_set(struct led_classdev *cdev, enum led_brightness brightness)
{
	struct power8_led *led = container_of(cdev, struct power8_led, cdev);

	return power8_set_panel(led->unit, led->bit, brightness ? led->bit : 0);
}

int power8_register_leds(struct power8 *unit)
{
	struct device *dev = &unit->fdev->dev;
	struct power8_led *led;
	unsigned int i;
	int ret;

	if (!IS_REACHABLE(CONFIG_LEDS_CLASS))
		return 0;

	led = devm_kcalloc(dev, POWER8_LED_COUNT, sizeof(*led), GFP_KERNEL);
	if (!led)
		return -ENOMEM;

	for (i = 0; i < POWER8_LED_COUNT; i++, led++) {
		led->unit = unit;
		led->bit = FIELD_PREP(POWER8_LEDS, BIT(i));
		led->cdev.max_brightness = 1;
		led->cdev.brightness_get = power8_led_get;
		led->cdev.brightness_set_blocking = power8_led_set;
		led->cdev.flags = LED_RETAIN_AT_SHUTDOWN | LED_HW_PLUGGABLE;
		led->cdev.name = devm_kasprintf(dev, GFP_KERNEL, "%s::%s-%u", dev_name(dev),
						LED_FUNCTION_INDICATOR, i + 1);
		if (!led->cdev.name)
			return -ENOMEM;

		ret = devm_led_classdev_register(dev, &led->cdev);
		if (ret)
			return dev_err_probe(dev, ret, "cannot register %s\n", led->cdev.name);
	}

	return 0;
}
