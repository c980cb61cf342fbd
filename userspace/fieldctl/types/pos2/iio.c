// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <string.h>

#include "cli/text.h"
#include "kernel/inventory.h"
#include "kernel/sysfs.h"
#include "types/pos2/mass.h"
#include "types/pos2/pos2.h"

/* The driver's errnos for a weight that it will not give. */
static const struct reason {
	int code;
	const char *text;
} reasons[] = {
	{ ERANGE, "the scale is overloaded; take the load off" },
	{ EDOM, "the scale is underloaded; check that the platform is in place and free" },
	{ EIO, "the measurement or the ADC has failed; check the load cell" },
	{ ENOTRECOVERABLE,
	  "the zero failed at power-on; empty the platform and restart the scale" },
	{ ENXIO, "the channel is off or gone; see 'enabled' in 'fieldctl config'" },
	{ EBUSY, "the scale is in calibration mode, or another program holds it; "
		 "see 'mode' in 'fieldctl config'" },
	{ ENODATA, "the scale does not tell its unit; attach it with --exponent" },
	{},
};

int pos2_iio_fail(const struct device *dev, const char *what, int error)
{
	for (const struct reason *reason = reasons; reason->code; reason++)
		if (reason->code == -error)
			return fail(dev->name, "cannot %s: %s", what, reason->text);
	return pos2_fail(dev, NULL, what, error == -ENOENT ? -ENODEV : error);
}

int pos2_iio_find(struct pos2_iio *iio, const struct device *dev, unsigned int channel)
{
	char **children = sysfs_list(inventory_dir(dev), "iio:device*");
	char wanted[96] = "", name[96] = "";

	text_append(wanted, sizeof(wanted), "%s", dev->name);
	if (channel > 1)
		text_append(wanted, sizeof(wanted), ".ch%u", channel);
	for (char **child = children; *child && strcmp(name, wanted) != 0; child++) {
		snprintf(iio->dir, sizeof(iio->dir), "%s/%s", inventory_dir(dev), *child);
		sysfs_read(iio->dir, "name", name, sizeof(name));
	}
	sysfs_list_free(children);

	if (strcmp(name, wanted) != 0)
		return fail(dev->name, "it has no channel %u; see 'fieldctl config %s'", channel,
			    dev->name);
	return 0;
}

int pos2_iio_exponent(const struct pos2_iio *iio, int *exponent)
{
	char text[32];
	long long mg;
	int error = sysfs_read(iio->dir, "in_count0_weight_scale", text, sizeof(text));

	if (error < 0)
		return error;
	if (!mass_scan(text, &mg))
		return -EPROTO;
	for (*exponent = MASS_EXPONENT_MIN; mg > 1; mg /= 10)
		++*exponent;
	return 0;
}
