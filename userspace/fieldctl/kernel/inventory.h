/* SPDX-License-Identifier: GPL-2.0-only */
/* What is attached, from sysfs. Needs no privilege. */
#ifndef FIELDCTL_INVENTORY_H
#define FIELDCTL_INVENTORY_H

#include <linux/fieldio.h>
#include <stdbool.h>

#include "kernel/device.h"

#define ALL_PORTS (~0U)

struct port_info {
	unsigned int index;
	char type[32];
	char transport[16];
	/* While it has no link, the path that it waits for. */
	char link[FIELDIO_PATH_SIZE];
	/* What a port that reconnects follows, unless firmware describes it. */
	char path[FIELDIO_PATH_SIZE];
	bool reconnects, connected;
	/* 0 while unknown, and on CAN. */
	unsigned int baud, timeout_ms;
	/* A device tree or ACPI describes it. */
	bool from_firmware;
};

bool inventory_port(unsigned int index, struct port_info *info);
/* @word is a tty's path, a CAN interface, a link's name or /dev/fieldioN. */
bool inventory_find_port(const char *word, struct port_info *info);

/* A PORT as a port that reconnects keeps it. The next call overwrites it. */
const char *inventory_whole_path(bool can, const char *word);

bool inventory_find_device(const char *name, struct device *dev);
/* The devices of the port with that index, or of ALL_PORTS, waiting ones too. Free it. */
struct device *inventory_devices(unsigned int port, size_t *count);

/* A cable has one speed. Returns false until a device has answered at it. */
bool inventory_line(const struct port_info *port, unsigned int *baud, enum fieldio_parity *parity);

/* Reports that the port is taken, and by which devices. */
int inventory_fail_attached(const char *subject, const struct port_info *info);

/* Where the device's attributes are. The next call overwrites it. */
const char *inventory_dir(const struct device *dev);
/* Adds the fields that list, info and attach have in common to the output. */
void inventory_print(const struct device *dev);

#endif
