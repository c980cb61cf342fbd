// SPDX-License-Identifier: GPL-2.0-only
/* The attributes of an output bank. */

#include <linux/kstrtox.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "bank.h"

static const char * const fieldio_on_release_names[FIELDIO_RELEASE_POLICIES] = {
	[FIELDIO_RELEASE_KEEP] = "keep",
	[FIELDIO_RELEASE_OFF] = "off",
};

static const char * const fieldio_on_return_names[FIELDIO_RETURN_POLICIES] = {
	[FIELDIO_RETURN_ADOPT] = "adopt",
	[FIELDIO_RETURN_RESTORE] = "restore",
};

int fieldio_bank_read_policies(struct fieldio_bank *bank)
{
	return fieldio_option_choice(bank->fdev, "fieldio,on-release", fieldio_on_release_names,
				     FIELDIO_RELEASE_POLICIES, &bank->on_release) ?:
	       fieldio_option_choice(bank->fdev, "fieldio,on-return", fieldio_on_return_names,
				     FIELDIO_RETURN_POLICIES, &bank->on_return);
}

static ssize_t outputs_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct fieldio_bank *bank = dev_to_bank(dev);
	u64 outputs;

	return fieldio_bank_read(bank, fieldio_bank_all(bank), &outputs) ?:
	       sysfs_emit(buf, "0x%llx\n", outputs);
}

static ssize_t outputs_store(struct device *dev, struct device_attribute *attr,
			     const char *buf, size_t count)
{
	char text[sizeof("0x0123456789abcdef/0x0123456789abcdef\n")];
	struct fieldio_bank *bank = dev_to_bank(dev);
	u64 value, mask = fieldio_bank_all(bank);
	char *rest = text;
	int ret;

	if (strscpy(text, buf, sizeof(text)) != count)
		return -EINVAL;

	ret = kstrtou64(strim(strsep(&rest, "/")), 16, &value);
	if (!ret && rest)
		ret = kstrtou64(strim(rest), 16, &mask);
	if (ret)
		return ret;
	if ((value | mask) & ~fieldio_bank_all(bank))
		return -ERANGE;

	/* With nothing to switch, success still means that the device answered. */
	ret = mask ? fieldio_bank_write(bank, mask, value) :
		     fieldio_bank_read(bank, BIT_ULL(0), &value);

	return ret ?: count;
}
static DEVICE_ATTR_RW(outputs);

static ssize_t inputs_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct fieldio_bank *bank = dev_to_bank(dev);
	u64 none;

	return fieldio_bank_read(bank, 0, &none) ?:
	       sysfs_emit(buf, "0x%x\n", READ_ONCE(bank->faults.latest));
}
static DEVICE_ATTR_RO(inputs);

static ssize_t fieldio_store_timed(struct device *dev, const char *buf, size_t count,
				   int (*start)(struct fieldio_bank *bank, u64 mask,
						unsigned int ms))
{
	struct fieldio_bank *bank = dev_to_bank(dev);
	char text[48], *time = text;
	unsigned int ms;
	u64 mask;
	int ret;

	if (strscpy(text, buf, sizeof(text)) != count)
		return -EINVAL;

	ret = kstrtou64(strsep(&time, " \t"), 16, &mask);
	if (!ret)
		ret = time ? kstrtouint(strim(time), 10, &ms) : -EINVAL;
	if (ret)
		return ret;
	if (!mask || (mask & ~fieldio_bank_all(bank)) || !ms || ms > FIELDIO_TIME_MAX_MS)
		return -ERANGE;

	return start(bank, mask, ms) ?: count;
}

static ssize_t pulse_store(struct device *dev, struct device_attribute *attr,
			   const char *buf, size_t count)
{
	return fieldio_store_timed(dev, buf, count, fieldio_bank_pulse);
}
static DEVICE_ATTR_WO(pulse);

static ssize_t cycle_store(struct device *dev, struct device_attribute *attr,
			   const char *buf, size_t count)
{
	return fieldio_store_timed(dev, buf, count, fieldio_bank_cycle);
}
static DEVICE_ATTR_WO(cycle);

static ssize_t output_count_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", dev_to_bank(dev)->n_outputs);
}
static DEVICE_ATTR_RO(output_count);

static ssize_t on_release_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	unsigned int policy = READ_ONCE(dev_to_bank(dev)->on_release);

	return sysfs_emit(buf, "%s\n", fieldio_on_release_names[policy]);
}

static ssize_t on_release_store(struct device *dev, struct device_attribute *attr,
				const char *buf, size_t count)
{
	int policy = sysfs_match_string(fieldio_on_release_names, buf);

	if (policy < 0)
		return policy;

	WRITE_ONCE(dev_to_bank(dev)->on_release, policy);

	return count;
}
static DEVICE_ATTR_RW(on_release);

static ssize_t on_return_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	unsigned int policy = READ_ONCE(dev_to_bank(dev)->on_return);

	return sysfs_emit(buf, "%s\n", fieldio_on_return_names[policy]);
}

static ssize_t on_return_store(struct device *dev, struct device_attribute *attr,
			       const char *buf, size_t count)
{
	int policy = sysfs_match_string(fieldio_on_return_names, buf);

	if (policy < 0)
		return policy;

	WRITE_ONCE(dev_to_bank(dev)->on_return, policy);

	return count;
}
static DEVICE_ATTR_RW(on_return);

static struct attribute *fieldio_bank_attrs[] = {
	&dev_attr_outputs.attr,
	&dev_attr_inputs.attr,
	&dev_attr_pulse.attr,
	&dev_attr_cycle.attr,
	&dev_attr_output_count.attr,
	&dev_attr_on_release.attr,
	&dev_attr_on_return.attr,
	NULL
};

static umode_t fieldio_bank_is_visible(struct kobject *kobj, struct attribute *attr, int n)
{
	if (attr == &dev_attr_inputs.attr && !dev_to_bank(kobj_to_dev(kobj))->n_faults)
		return 0;

	return attr->mode;
}

const struct attribute_group fieldio_bank_group = {
	.is_visible = fieldio_bank_is_visible,
	.attrs = fieldio_bank_attrs,
};
