// SPDX-License-Identifier: GPL-2.0-only
/* A module's attributes. */

#include <linux/string.h>
#include <linux/sysfs.h>

#include "mdo601.h"

const char * const mdo_mode_names[MDO_MODES] = {
	[MDO_ON_SYNC] = "sync",
	[MDO_ON_FAULT_SET] = "fault-set",
	[MDO_ON_FAULT_CLEAR] = "fault-clear",
};

static ssize_t transmission_mode_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct mdo_device *mdo = dev_get_drvdata(dev);

	return sysfs_emit(buf, "%s\n", mdo_mode_names[READ_ONCE(mdo->mode)]);
}

static ssize_t transmission_mode_store(struct device *dev, struct device_attribute *attr,
				       const char *buf, size_t count)
{
	int mode = sysfs_match_string(mdo_mode_names, buf);
	struct mdo_device *mdo = dev_get_drvdata(dev);
	struct mdo_report report;
	unsigned int before;
	int ret;

	ret = mode < 0 ? mode : fieldio_begin(mdo->fdev);
	if (ret)
		return ret;

	before = mdo->mode;
	WRITE_ONCE(mdo->mode, mode);
	ret = mdo_ask(mdo, &report);
	if (ret)
		WRITE_ONCE(mdo->mode, before);

	return fieldio_end(mdo->fdev, ret) ?: count;
}
static DEVICE_ATTR_RW(transmission_mode);

static ssize_t alarm_names_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct mdo_device *mdo = dev_get_drvdata(dev);
	struct mdo_report report;
	int i, ret, len = 0;

	ret = fieldio_begin(mdo->fdev) ?: fieldio_end(mdo->fdev, mdo_ask(mdo, &report));
	if (ret)
		return ret;

	for (i = 0; i < MDO_OUTPUTS; i++)
		if (report.faults & BIT(i))
			len += sysfs_emit_at(buf, len, "%sout%d", len ? " " : "", i + 1);

	return len + sysfs_emit_at(buf, len, "%s\n", len ? "" : "none");
}
static DEVICE_ATTR_RO(alarm_names);

static ssize_t sync_id_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "0x%02x\n", mdo_port_of(to_fieldio_device(dev))->sync_id);
}
static DEVICE_ATTR_RO(sync_id);

static ssize_t sync_period_ms_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", mdo_port_of(to_fieldio_device(dev))->period_ms);
}
static DEVICE_ATTR_RO(sync_period_ms);

static bool mdo_get_identity(struct device *dev, struct mdo_identity *id)
{
	struct mdo_stream stream;

	mdo_snapshot(to_fieldio_device(dev), &stream);
	mdo_stream_identity(&stream, id);

	return mdo_stream_has_identity(&stream);
}

/* An empty line until all of the identity has come. */
#define MDO_IDENTITY_ATTR(name, ...)							\
static ssize_t name##_show(struct device *dev, struct device_attribute *attr, char *buf)\
{											\
	struct mdo_identity id;								\
											\
	return mdo_get_identity(dev, &id) ? sysfs_emit(buf, __VA_ARGS__) :		\
					    sysfs_emit(buf, "\n");			\
}											\
static DEVICE_ATTR_RO(name)

MDO_IDENTITY_ATTR(modification, "%u\n", id.modification);
MDO_IDENTITY_ATTR(cnf_jumper, "%d\n", id.cnf);
MDO_IDENTITY_ATTR(family_code, "0x%02x\n", id.family);
MDO_IDENTITY_ATTR(maker, "%u\n", id.maker);
MDO_IDENTITY_ATTR(product_type, "%u\n", id.product);
MDO_IDENTITY_ATTR(manufactured, "%u-%02u\n", id.year, id.month);
MDO_IDENTITY_ATTR(identity_crc, "%s\n", id.crc_ok ? "ok" : "mismatch");

static struct attribute *mdo_attrs[] = {
	&dev_attr_transmission_mode.attr,
	&dev_attr_alarm_names.attr,
	&dev_attr_sync_id.attr,
	&dev_attr_sync_period_ms.attr,
	&dev_attr_modification.attr,
	&dev_attr_cnf_jumper.attr,
	&dev_attr_family_code.attr,
	&dev_attr_maker.attr,
	&dev_attr_product_type.attr,
	&dev_attr_manufactured.attr,
	&dev_attr_identity_crc.attr,
	NULL
};

static const struct attribute_group mdo_group = {
	.attrs = mdo_attrs,
};

const struct attribute_group *mdo_groups[] = {
	&mdo_group,
	NULL
};

static ssize_t lost_reports_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct mdo_stream stream;

	mdo_snapshot(to_fieldio_device(dev), &stream);

	return sysfs_emit(buf, "%lu\n", stream.lost);
}
static DEVICE_ATTR_RO(lost_reports);

static struct attribute *mdo_statistics_attrs[] = {
	&dev_attr_lost_reports.attr,
	NULL
};

/* Joins the core's group of that name. */
static const struct attribute_group mdo_statistics_group = {
	.name = "statistics",
	.attrs = mdo_statistics_attrs,
};

static void mdo_remove_counter(void *kobj)
{
	sysfs_unmerge_group(kobj, &mdo_statistics_group);
}

int mdo_add_counter(struct device *dev)
{
	return sysfs_merge_group(&dev->kobj, &mdo_statistics_group) ?:
	       devm_add_action_or_reset(dev, mdo_remove_counter, &dev->kobj);
}
