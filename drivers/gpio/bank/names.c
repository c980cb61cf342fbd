// SPDX-License-Identifier: GPL-2.0-only
/* The names of the lines. */

#include <linux/string.h>

#include "bank.h"

#define FIELDIO_NAMES_PROPERTY	"gpio-line-names"

static void fieldio_bank_remove_names(void *dev)
{
	device_remove_software_node(dev);
}

/* Firmware's own names are gpiolib's to read, and there may be too many of them. */
static int fieldio_bank_read_names(struct fieldio_bank *bank, const char **names)
{
	struct device *dev = &bank->fdev->dev;
	int count;

	if (dev_fwnode(dev))
		return 0;

	count = fieldio_option_strings(bank->fdev, FIELDIO_NAMES_PROPERTY, names, bank->chip.ngpio);
	if (count > bank->chip.ngpio)
		return dev_err_probe(dev, -EDOM, "has %u lines, and %d names for them\n",
				     bank->chip.ngpio, count);

	return min(count, 0);
}

/*
 * The names go in as a property, behind any that firmware has. Given through
 * gpio_chip.names, they would also rename /sys/class/gpio/gpioN.
 */
int fieldio_bank_add_names(struct fieldio_bank *bank)
{
	unsigned int i, count = bank->chip.ngpio;
	struct device *dev = &bank->fdev->dev;
	const char **names;
	int ret;

	names = devm_kcalloc(dev, count, sizeof(*names), GFP_KERNEL);
	if (!names)
		return -ENOMEM;

	ret = fieldio_bank_read_names(bank, names);
	if (ret)
		return ret;

	for (i = 0; i < count; i++) {
		bool output = i < bank->n_outputs;

		if (names[i] && *names[i])
			continue;

		names[i] = devm_kasprintf(dev, GFP_KERNEL, "%s.%s%u", dev_name(dev),
					  output ? "out" : bank->ops->input_name ?: "fault",
					  1 + (output ? i : i - bank->n_outputs));
		if (!names[i])
			return -ENOMEM;
	}

	bank->name_props[0] = PROPERTY_ENTRY_STRING_ARRAY_LEN(FIELDIO_NAMES_PROPERTY, names, count);
	bank->names.properties = bank->name_props;
	ret = device_add_software_node(dev, &bank->names);

	return ret ?: devm_add_action_or_reset(dev, fieldio_bank_remove_names, dev);
}

/* One to a line, as gpiolib has them. A line that firmware leaves out has none. */
ssize_t fieldio_bank_show_names(struct fieldio_bank *bank, char *buf)
{
	const char *names[FIELDIO_LINES_MAX];
	ssize_t len = 0;
	int i, count;

	count = device_property_read_string_array(&bank->fdev->dev, FIELDIO_NAMES_PROPERTY, names,
						  bank->chip.ngpio);
	for (i = 0; i < bank->chip.ngpio; i++)
		len += sysfs_emit_at(buf, len, "%.31s\n", i < count ? names[i] : "");

	return len;
}
