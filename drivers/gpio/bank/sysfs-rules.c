// SPDX-License-Identifier: GPL-2.0-only
/* The rules, shown as fieldctl takes them. One that is not set is an empty line. */

#include <linux/sysfs.h>

#include "bank.h"

static ssize_t fieldio_emit_lines(char *buf, ssize_t len, u64 mask)
{
	unsigned int line;

	fieldio_for_each_line(line, mask)
		len += sysfs_emit_at(buf, len, "%s%u", line == __ffs64(mask) ? "" : "+", line + 1);

	return len;
}

static ssize_t fieldio_emit_end(char *buf, ssize_t len)
{
	return len + sysfs_emit_at(buf, len, "\n");
}

/* Lines with the same time share a group. */
static ssize_t fieldio_emit_times(struct fieldio_bank *bank, char *buf, const u32 *ms)
{
	u64 left = ms ? fieldio_bank_all(bank) : 0;
	ssize_t len = 0;

	while (left) {
		u32 time = ms[__ffs64(left)];
		unsigned int line;
		u64 group = 0;

		fieldio_for_each_line(line, left)
			group |= (u64)(ms[line] == time) << line;
		left &= ~group;
		if (!time)
			continue;

		len += sysfs_emit_at(buf, len, "%s", len ? "," : "");
		if (group != fieldio_bank_all(bank)) {
			len = fieldio_emit_lines(buf, len, group);
			len += sysfs_emit_at(buf, len, "=");
		}
		len += sysfs_emit_at(buf, len, "%ums", time);
	}

	return fieldio_emit_end(buf, len);
}

static ssize_t invert_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return fieldio_emit_end(buf, fieldio_emit_lines(buf, 0, dev_to_bank(dev)->inverted));
}
static DEVICE_ATTR_RO(invert);

static ssize_t interlock_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct fieldio_ruling *ruling = dev_to_bank(dev)->ruling;
	ssize_t len = 0;
	unsigned int i;

	for (i = 0; ruling && i < ruling->n_groups; i++) {
		len += sysfs_emit_at(buf, len, "%s", i ? "," : "");
		len = fieldio_emit_lines(buf, len, ruling->groups[i]);
	}

	return fieldio_emit_end(buf, len);
}
static DEVICE_ATTR_RO(interlock);

static ssize_t min_off_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct fieldio_bank *bank = dev_to_bank(dev);

	return fieldio_emit_times(bank, buf, bank->ruling ? bank->ruling->rules.min_off_ms : NULL);
}
static DEVICE_ATTR_RO(min_off);

static ssize_t max_on_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct fieldio_bank *bank = dev_to_bank(dev);

	return fieldio_emit_times(bank, buf, bank->ruling ? bank->ruling->max_on_ms : NULL);
}
static DEVICE_ATTR_RO(max_on);

static ssize_t stagger_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	const struct fieldio_ruling *ruling = dev_to_bank(dev)->ruling;

	if (!ruling || !ruling->rules.stagger_ms)
		return fieldio_emit_end(buf, 0);

	return sysfs_emit(buf, "%ums\n", ruling->rules.stagger_ms);
}
static DEVICE_ATTR_RO(stagger);

static ssize_t initial_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct fieldio_bank *bank = dev_to_bank(dev);

	if (!bank->initial_mask)
		return fieldio_emit_end(buf, 0);

	return sysfs_emit(buf, "0x%llx/0x%llx\n", bank->initial, bank->initial_mask);
}
static DEVICE_ATTR_RO(initial);

static ssize_t line_names_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return fieldio_bank_show_names(dev_to_bank(dev), buf);
}
static DEVICE_ATTR_RO(line_names);

static struct attribute *fieldio_rules_attrs[] = {
	&dev_attr_invert.attr,
	&dev_attr_interlock.attr,
	&dev_attr_min_off.attr,
	&dev_attr_max_on.attr,
	&dev_attr_stagger.attr,
	&dev_attr_initial.attr,
	&dev_attr_line_names.attr,
	NULL
};

const struct attribute_group fieldio_rules_group = {
	.attrs = fieldio_rules_attrs,
};
