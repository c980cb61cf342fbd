/* SPDX-License-Identifier: GPL-2.0-only */
/* The output rules of an attach, from their options to the kernel's lists. */
#ifndef FIELDCTL_RULES_H
#define FIELDCTL_RULES_H

#include "kernel/properties.h"

/* For attach's table. */
/* clang-format off */
#define RULE_OPTIONS \
	{ "line-names", "NAMES", "names for the lines in order, as in pump,fan,,horn; an empty one keeps its default" }, \
	{ "invert", "LINES", "the load is on when the relay is off; LINES count from 1, as in 3, 1+2 or 4-6" }, \
	{ "interlock", "GROUPS", "at most one line of each group is on, as in 1+2,3+4" }, \
	{ "min-off", "TIMES", "how long a line and those interlocked with it stay off: 2s for all, or 1+2=700ms,5=2min" }, \
	{ "stagger", "TIME", "the least time between two outputs coming on" }, \
	{ "max-on", "TIMES", "switch a line off when it has not been written on for so long: 30s for all, or 3=10min" }, \
	{ "initial", "VALUE", "drive this once, when the device first answers; in hex, as VALUE or VALUE/MASK" }
/* clang-format on */

#define RULE_KINDS 7

struct rules {
	/* The properties point into these. */
	struct property_list lists[RULE_KINDS];
	/* The last line that any of them is for, from 1. */
	unsigned int highest;
};

/* Checks the rules that were given, as far as the type tells, and adds them to @props. */
int rules_plan(struct rules *rules, struct properties *props, const struct type *type,
	       const struct args *args, const char *subject);

#endif
