/* SPDX-License-Identifier: GPL-2.0-only */
/* A search of one cable: what the verb hands to a type's hooks. */
#ifndef FIELDCTL_SCAN_H
#define FIELDCTL_SCAN_H

#include <linux/fieldio.h>

#include "kernel/type.h"

/* What is known of one address. Texts are empty where nothing is. */
struct scan_place {
	/* The names that it has, if the verb has looked them up. */
	char attached[FIELDIO_NAME_SIZE], configured[FIELDIO_NAME_SIZE];
	/* One device answers, with this serial number; or several do, or one that is busy. */
	bool found, unclear;
	char serial_number[24];
	/* For a type whose attach must be told: how many it has, if that could be found out. */
	unsigned int outputs;
};

struct scan {
	/* The port, under its own name. Set its address and baud at will. */
	struct device port;
	/* What the user asked for, or else the type's whole range. */
	struct number_list addresses;
	/* Speeds to try, likeliest first. One 0 on CAN. */
	struct number_list speeds;
	/* The value of --assign or --assign-new, and which. */
	unsigned int first;
	bool only_new;
	struct scan_place places[NUMBER_LIST_MAX];
	/* Counted by scan_found(). */
	unsigned int found;
};

/* Sets up a scan of all addresses, at one speed, on an opened port. */
void scan_init(struct scan *scan, const struct device *port, unsigned int baud);

/* Starts the row for port.address at port.baud. Add fields with output.h. */
void scan_found(struct scan *scan, const char *serial_number);

/* Calls probe() at each address that may have a device, speed by speed until one answers. */
int scan_walk(struct scan *scan);
/* The same with no output and no notices. It only fills in the places. */
int scan_survey(struct scan *scan);

/* The attached name of an address, or else the configured one, or NULL. */
const char *scan_owner(const struct scan *scan, unsigned int address);

/* sweep.c: takes the addresses that are silent off @list. Returns a negative errno. */
int scan_sweep(const struct device *port, const char *label, struct number_list *list);

#endif
