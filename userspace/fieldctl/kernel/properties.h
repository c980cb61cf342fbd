/* SPDX-License-Identifier: GPL-2.0-only */
/* Options on their way to the kernel, as a device tree would give them. */
#ifndef FIELDCTL_PROPERTIES_H
#define FIELDCTL_PROPERTIES_H

#include <linux/fieldio.h>

#include "kernel/type.h"

struct properties {
	unsigned int count;
	struct fieldio_option list[FIELDIO_OPTIONS_MAX];
};

/* The values of one property. No option can fill it. */
struct property_list {
	size_t len;
	char text[FIELDIO_LIST_MAX];
};

void property_list_add(struct property_list *list, const char *value);
void property_list_add_number(struct property_list *list, long long number);

/* Keeps the pointer. */
void properties_add_list(struct properties *props, const char *name,
			 const struct property_list *list);
void properties_add_number(struct properties *props, const char *name, long long number);
void properties_add_string(struct properties *props, const char *name, const char *string);
/* A list equals only itself. */
bool properties_equal(const struct properties *a, const struct properties *b);
/* Checks and adds those of @table's options that were given, and are @per_device or not. */
int properties_add_options(struct properties *props, const struct property_option *table,
			   bool per_device, const struct args *args, const char *subject);

#endif
