/* SPDX-License-Identifier: GPL-2.0-only */
/* An attached device: finding it by name, and its sysfs attributes. */
#ifndef FIELDCTL_DEVICE_H
#define FIELDCTL_DEVICE_H

#include <stdbool.h>
#include <stddef.h>

#include "cli/report.h"

struct device {
	char name[64];
	/* Never NULL once opened. */
	const struct type *type;
	/* The N of /dev/fieldioN, and that node once opened. */
	unsigned int port;
	int fd;
	unsigned int address;
	/* If not 0, the speed and parity for commands that name none. */
	unsigned int baud, parity;
	/* It has not answered yet, so it has no attributes. */
	bool waiting;
};

/* Needs no privilege. Finds waiting devices too. */
int device_find(struct device *dev, const char *name);
/* Finds a device that has answered and, unless NULL, is of type @type_name. */
int device_find_ready(struct device *dev, const char *name, const char *type_name);
/* The same, then opens its port for commands and calls interrupt_catch(). */
int device_open(struct device *dev, const char *name, const char *type_name);
/* Ends a hold. Exiting does as much. */
void device_close(struct device *dev);

/* These three return a negative errno and report nothing. */
int device_read(const struct device *dev, const char *attribute, char *out, size_t size);
long long device_number(const struct device *dev, const char *attribute);
int device_write(const struct device *dev, const char *attribute, const char *text);
/* Whether the driver has found another serial number than --serial-number gave. */
bool device_is_mistaken(const struct device *dev);
int device_fail_mistaken(const struct device *dev);

/* Whether the driver talks to it at that speed and parity. */
bool device_runs_at(const struct device *dev, unsigned int baud, unsigned int parity);

/* Reports a negative errno as "NAME: cannot WHAT: cause; way out". */
int device_fail(const struct device *dev, const char *what, int error);
/* Reports that the device's type has nothing for this verb. */
int device_unsupported(const struct device *dev, const char *verb);

#endif
