/* SPDX-License-Identifier: GPL-2.0-only */
/* The GPIO lines of attached devices, through sysfs. */
#ifndef FIELDCTL_LINES_H
#define FIELDCTL_LINES_H

#include <linux/gpio.h>
#include <stdint.h>

#include "kernel/device.h"

#define OUTPUTS_MAX 64
#define LINES_MAX (OUTPUTS_MAX + 32)

/* A device's lines: its outputs, then its inputs. */
struct chip {
	struct device dev;
	unsigned int outputs, count;
	char names[LINES_MAX][GPIO_MAX_NAME_SIZE];
	/* The lines that the user has named, and for outputs their levels. */
	bool chosen[LINES_MAX], levels[LINES_MAX];
};

struct chips {
	struct chip *list;
	size_t count;
};

/* Outputs from 1 to @most, as in "3", "1+2", "1,2" or "4-6". Reports nothing. */
bool lines_parse(const char *text, unsigned int most, uint64_t *mask);

/* All devices that have lines. Free the list. */
void lines_load(struct chips *chips);
/* By its name, or as NAME.outN. A name that two lines have is refused. */
int lines_find(const struct chips *chips, const char *name, struct chip **chip,
	       unsigned int *offset);
/* Who has requested each line, or "". False if we may not open the chip. */
bool lines_holders(const struct chip *chip, char holders[][GPIO_MAX_NAME_SIZE]);

#endif
