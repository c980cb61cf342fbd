// SPDX-License-Identifier: GPL-2.0-only
/* A device's life, and its outputs. */
#include "model/model.h"

static bool started;

void device_add(void)
{
	struct device *dev = allocate(sim_type->size);

	dev->index = device_count;
	dev->stop_bits = 1;
	dev->channels = 1;
	devices[device_count++] = dev;
	settings_reset(dev);
	if (sim_type->init)
		sim_type->init(dev);
}

void devices_start(void)
{
	for (int i = 0; sim_type->start && i < device_count; i++)
		sim_type->start(devices[i]);
	started = true;
}

void device_restart(struct device *dev)
{
	log_line(dev, "event restart");
	dev->restarts++;
	dev->deaf_until = dev->boot_ms ? now() + dev->boot_ms * NS_PER_MS : 0;
	if (sim_type->restart)
		sim_type->restart(dev);
}

void outputs_set(struct device *dev, uint64_t value, uint64_t mask, const char *cause)
{
	uint64_t outputs = dev->outputs;

	/* The state that the command line gives is where we begin, not a transition. */
	if (!started) {
		dev->outputs = (int64_t)((outputs & ~mask) | (value & mask));
		return;
	}
	mask &= (outputs ^ value) & ~(uint64_t)dev->stuck;
	for (int i = 0; i < dev->output_count; i++) {
		if (!(mask & BIT(i)))
			continue;
		outputs ^= BIT(i);
		dev->transitions++;
		log_line(dev, "output %d %s %s", i + 1, value & BIT(i) ? "on" : "off", cause);
	}
	dev->outputs = (int64_t)outputs;
	if (mask && sim_type->switched)
		sim_type->switched(dev);
}

void outputs_changed(struct device *dev, UNUSED int channel, int64_t old)
{
	uint64_t wanted = dev->outputs;

	dev->outputs = old;
	outputs_set(dev, wanted, ~0ULL, "control");
}
