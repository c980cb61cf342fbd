/* SPDX-License-Identifier: GPL-2.0-only */
/* A search of one cable: what the verb hands to a type's hooks. */
#ifndef FIELDCTL_SCAN_H
#define FIELDCTL_SCAN_H

#include "kernel/type.h"

struct scan {
	/* The port, under its own name. Set its address and baud at will. */
	struct device port;
	/* What the user asked for, or else the type's whole range. */
	struct number_list addresses;
	/* Speeds to try, likeliest first. One 0 on CAN. */
	struct number_list speeds;
	/* The value of --assign. */
	unsigned int first;
	/* Counted by scan_found(). */
	unsigned int found;
};

/* Starts the row for port.address at port.baud. Add fields with output.h. */
void scan_found(struct scan *scan);
/* Calls probe() at each address, speed by speed until one gets an answer. */
int scan_walk(struct scan *scan);

#endif
