// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "conf/record.h"
#include "kernel/detach.h"
#include "kernel/sysfs.h"
#include "usage/verb.h"

static int take_down(const char *device)
{
	struct device dev;
	int status = inventory_find_device(device, &dev) ? detach(device) : 0;

	if (!status)
		record_remove(device);
	return status;
}

static bool is_meant(const char *device, const char *section)
{
	return !section || !strcmp(record_section(device) ?: "", section);
}

static int run(const struct args *args)
{
	const char *section = args->words[0];
	int status = record_lock();
	bool found = false;
	char **devices;

	if (status)
		return status;
	devices = sysfs_list(RECORD_DIR, "[!.]*");
	for (char **device = devices; *device; device++) {
		if (is_meant(*device, section)) {
			found = true;
			status |= take_down(*device);
		}
	}
	sysfs_list_free(devices);
	if (section && !found)
		return fail(section, "no section of that name is up; see 'fieldctl list'");
	return status;
}

static struct verb down_verb = {
	.name = "down",
	.usage = "[SECTION]",
	.summary = "detach what 'up' attached",
	.help = "Detaches the devices of one section of " CONF_PATH ", or of all, "
		"even if the file has changed since. Devices attached in other "
		"ways stay. Outputs stay as they are.",
	.example = "fieldctl down rack",
	.max_words = 1,
	.run = run,
};
REGISTER_VERB(down_verb)
