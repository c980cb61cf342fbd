// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <strings.h>

#include "conf/live.h"
#include "kernel/attach.h"

static int differs(const struct device *dev, const char *key, const char *live)
{
	return fail(
		dev->name,
		"it runs with '%s = %s', and the file does not say so; change the file, or the device, before the next boot",
		key, live);
}

int live_compare(const struct section *section, size_t i)
{
	const char *name = attach_label(section_name(section), &section->addresses, i);
	const char *id = attach_serial_number(&section->args);
	const struct port_plan *plan = &section->port;
	struct port_info port;
	struct device dev;
	char text[64];

	if (!inventory_find_device(name, &dev) || !inventory_find_port(plan->path, &port) ||
	    port.index != dev.port)
		return 0;
	if (device_is_mistaken(&dev))
		return device_fail_mistaken(&dev);

	snprintf(text, sizeof(text), "%u", dev.address);
	if (dev.address != section->addresses.values[i])
		return differs(&dev, "address", text);
	if (plan->baud && device_number(&dev, "baud") > 0 &&
	    device_number(&dev, "baud") != plan->baud &&
	    !device_read(&dev, "baud", text, sizeof(text)))
		return differs(&dev, "baud", text);
	if (!device_read(&dev, "parity", text, sizeof(text)) &&
	    strcasecmp(text, parity_names[plan->parity]) != 0)
		return differs(&dev, "parity", text);
	if (id && !device_read(&dev, "expected_serial_number", text, sizeof(text)) && *text &&
	    strcasecmp(text, id) != 0)
		return differs(&dev, "serial-number", text);
	return 0;
}

void live_load(struct conf *conf)
{
	report_mute(true);
	if (!conf_load(conf, &(struct args){}))
		conf_check(conf);
	report_mute(false);
}

void live_find_owners(struct scan *scan, const struct conf *conf)
{
	size_t count;
	struct device *attached = inventory_devices(scan->port.port, &count);

	for (const struct section *s = conf->sections; s < conf->sections + conf->count; s++) {
		struct port_info port;

		if (!s->good || !inventory_find_port(s->port.path, &port) ||
		    port.index != scan->port.port)
			continue;
		for (size_t i = 0; i < s->addresses.count; i++)
			snprintf(scan->places[s->addresses.values[i]].configured, FIELDIO_NAME_SIZE,
				 "%s", attach_label(section_name(s), &s->addresses, i));
	}
	for (size_t i = 0; i < count; i++)
		snprintf(scan->places[attached[i].address].attached, FIELDIO_NAME_SIZE, "%.23s",
			 attached[i].name);
	free(attached);
}
