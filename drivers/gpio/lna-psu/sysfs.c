// SPDX-License-Identifier: GPL-2.0-only
/* A supply's attributes, which are mostly its alarms. */

#include <linux/kstrtox.h>

#include "lna-psu.h"

#define LNA_SUMMARY_ALARM	BIT(0)
#define LNA_FLASH_ALARM		BIT(6)
#define LNA_KEY_ALARM		BIT(7)

/* The lines, then the flash and the key. */
#define LNA_ALARM_BITS		GENMASK(LNA_LINES + 1, 0)
#define LNA_FLASH_BIT		BIT(LNA_LINES)
#define LNA_KEY_BIT		BIT(LNA_LINES + 1)
/* Register 9 has either size, by two readings of the manual. */
#define LNA_ALARMS_SHORT	4
#define LNA_ALARMS_LONG		8

static ssize_t lna_show_flag(struct device *dev, u8 flag, char *buf)
{
	struct fieldio_device *fdev = to_fieldio_device(dev);
	struct lna_status status = { };

	return fieldio_begin(fdev) ?: fieldio_end(fdev, lna_get_status(fdev, &status)) ?:
	       sysfs_emit(buf, "%d\n", !!(status.flags & flag));
}

static ssize_t summary_alarm_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return lna_show_flag(dev, LNA_SUMMARY_ALARM, buf);
}
static DEVICE_ATTR_RO(summary_alarm);

static ssize_t flash_alarm_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return lna_show_flag(dev, LNA_FLASH_ALARM, buf);
}
static DEVICE_ATTR_RO(flash_alarm);

static ssize_t key_alarm_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return lna_show_flag(dev, LNA_KEY_ALARM, buf);
}
static DEVICE_ATTR_RO(key_alarm);

/* Returns the bits, or an errno. */
static long lna_read_alarms(struct device *dev, u16 reg)
{
	struct fieldio_device *fdev = to_fieldio_device(dev);
	struct lna_message msg;
	int ret;

	ret = fieldio_begin(fdev) ?:
	      fieldio_end(fdev, lna_get(fdev, reg, &msg, LNA_ALARMS_SHORT, LNA_ALARMS_LONG));
	if (ret)
		return ret;

	return le32_to_cpu(msg.word) & LNA_ALARM_BITS;
}

static ssize_t lna_show_alarms(struct device *dev, u16 reg, char *buf)
{
	long alarms = lna_read_alarms(dev, reg);

	return alarms < 0 ? alarms : sysfs_emit(buf, "0x%lx\n", alarms);
}

static ssize_t lna_show_alarm_names(struct device *dev, u16 reg, char *buf)
{
	long alarms = lna_read_alarms(dev, reg);
	int line, len = 0;

	if (alarms <= 0)
		return alarms ?: sysfs_emit(buf, "none\n");

	for (line = 0; line < LNA_LINES; line++)
		if (alarms & BIT(line))
			len += sysfs_emit_at(buf, len, "out%d ", line + 1);
	if (alarms & LNA_FLASH_BIT)
		len += sysfs_emit_at(buf, len, "flash ");
	if (alarms & LNA_KEY_BIT)
		len += sysfs_emit_at(buf, len, "key ");
	buf[len - 1] = '\n';

	return len;
}

static int lna_clear(struct fieldio_device *fdev, u16 reg)
{
	const struct lna_message request = { .code = LNA_WRITE, .number = cpu_to_le16(reg) };
	struct lna_message msg = request;
	int ret;

	ret = lna_exchange(fdev, &msg, LNA_ALARMS_SHORT, LNA_ALARMS_SHORT, LNA_ALARMS_LONG);
	if (!ret && msg.code == LNA_REFUSAL && le16_to_cpu(msg.number) == LNA_ERROR_LENGTH) {
		msg = request;
		ret = lna_exchange(fdev, &msg, LNA_ALARMS_LONG, LNA_ALARMS_SHORT, LNA_ALARMS_LONG);
	}

	ret = ret ?: lna_check(fdev, LNA_WRITE, &msg);
	if (ret)
		return ret;

	/* For the fault inputs' edges. */
	fieldio_poll_now(fdev);

	return le32_to_cpu(msg.word) & LNA_ALARM_BITS ? -EIO : 0;
}

static int lna_store_alarms(struct device *dev, u16 reg, const char *buf)
{
	struct fieldio_device *fdev = to_fieldio_device(dev);
	u32 value;

	if (kstrtou32(buf, 16, &value) || value)
		return -EINVAL;

	return fieldio_begin(fdev) ?: fieldio_end(fdev, lna_clear(fdev, reg));
}

static ssize_t alarms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return lna_show_alarms(dev, LNA_REG_ALARMS, buf);
}

static ssize_t alarms_store(struct device *dev, struct device_attribute *attr,
			    const char *buf, size_t count)
{
	return lna_store_alarms(dev, LNA_REG_ALARMS, buf) ?: count;
}
static DEVICE_ATTR_RW(alarms);

static ssize_t alarm_log_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return lna_show_alarms(dev, LNA_REG_ALARM_LOG, buf);
}

static ssize_t alarm_log_store(struct device *dev, struct device_attribute *attr,
			       const char *buf, size_t count)
{
	return lna_store_alarms(dev, LNA_REG_ALARM_LOG, buf) ?: count;
}
static DEVICE_ATTR_RW(alarm_log);

static ssize_t alarm_names_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return lna_show_alarm_names(dev, LNA_REG_ALARMS, buf);
}
static DEVICE_ATTR_RO(alarm_names);

static ssize_t alarm_log_names_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return lna_show_alarm_names(dev, LNA_REG_ALARM_LOG, buf);
}
static DEVICE_ATTR_RO(alarm_log_names);

static ssize_t host_address_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct lna_port *port = fieldio_port_priv(to_fieldio_device(dev)->port);

	return sysfs_emit(buf, "%u\n", port->host_address);
}
static DEVICE_ATTR_RO(host_address);

static struct attribute *lna_attrs[] = {
	&dev_attr_summary_alarm.attr,
	&dev_attr_flash_alarm.attr,
	&dev_attr_key_alarm.attr,
	&dev_attr_alarms.attr,
	&dev_attr_alarm_log.attr,
	&dev_attr_alarm_names.attr,
	&dev_attr_alarm_log_names.attr,
	&dev_attr_host_address.attr,
	NULL
};

static const struct attribute_group lna_group = {
	.attrs = lna_attrs,
};

const struct attribute_group *lna_groups[] = { &lna_group, NULL };
