// SPDX-License-Identifier: GPL-2.0-only
/* The types that there are, and what the command line has chosen. */
#include "model/model.h"

struct options options;
const struct device_type *sim_type;
struct device *devices[MAX_DEVICES];
int device_count;

static const struct device_type *types[32];
static int type_count;

void device_type_register(const struct device_type *type)
{
	if (type_count == ARRAY_SIZE(types))
		die("too many device types");
	types[type_count++] = type;
}

const struct device_type *device_type_at(int index)
{
	return index < type_count ? types[index] : NULL;
}
