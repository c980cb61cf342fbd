// SPDX-License-Identifier: GPL-2.0-only
#include <limits.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/output.h"
#include "kernel/inventory.h"
#include "kernel/sysfs.h"
#include "usage/verb.h"

/* The driver core's own files, and what inventory_print() has shown. */
static const char *const hidden[] = {
	"uevent", "modalias", "power", "type", "address", "baud", NULL
};
/* Text even when they happen to be all digits. */
static const char *const texts[] = { "model", "serial_number", "firmware", "invert", NULL };

static bool among(const char *const *names, const char *name)
{
	while (*names && strcmp(*names, name) != 0)
		names++;
	return *names;
}

/* As JSON spells one, and short enough for a double to hold. */
static bool is_integer(const char *text)
{
	size_t len;

	text += *text == '-';
	len = strspn(text, "0123456789");
	return len && len <= 15 && !text[len] && (len == 1 || *text != '0');
}

static void print_attribute(const char *dir, const char *name)
{
	char text[4097];

	sysfs_read(dir, name, text, sizeof(text));
	for (char *c = text; !out_is_json() && (c = strchr(c, '\n'));)
		*c = ';';
	if (is_integer(text) && !among(texts, name))
		out_decimal(name, text);
	else
		out_string(name, *text ? text : NULL);
}

static mode_t mode_of(const char *dir, const char *name)
{
	char path[PATH_MAX];
	struct stat st;

	snprintf(path, sizeof(path), "%s/%s", dir, name);
	return lstat(path, &st) ? 0 : st.st_mode;
}

/* What only root may read is left out, so the output is safe to pass on. */
static void print_attributes(const char *dir, const char *group)
{
	char **names = sysfs_list(dir, "*");

	out_group(group);
	for (char **name = names; *name; name++) {
		mode_t mode = mode_of(dir, *name);

		if (S_ISREG(mode) && (mode & S_IROTH) && (group || !among(hidden, *name)))
			print_attribute(dir, *name);
	}
	sysfs_list_free(names);
}

static void print_groups(const char *dir)
{
	char **names = sysfs_list(dir, "*"), path[512];

	for (char **name = names; *name; name++) {
		snprintf(path, sizeof(path), "%s/%s", dir, *name);
		/* A directory with a uevent file is a device of its own. */
		if (S_ISDIR(mode_of(dir, *name)) && !among(hidden, *name) &&
		    !mode_of(path, "uevent"))
			print_attributes(path, *name);
	}
	sysfs_list_free(names);
}

static int run(const struct args *args)
{
	struct port_info port;
	struct device dev;
	int status = device_find(&dev, args->words[0]);
	char node[32];

	if (status)
		return status;
	inventory_print(&dev);
	inventory_port(dev.port, &port);
	snprintf(node, sizeof(node), "/dev/fieldio%u", dev.port);
	out_string("port", node);
	out_string("transport", port.transport);
	out_bool("reconnect", port.reconnects);
	if (*port.path)
		out_string("link_path", port.path);
	print_attributes(inventory_dir(&dev), NULL);
	print_groups(inventory_dir(&dev));
	return 0;
}

static struct verb info_verb = {
	.name = "info",
	.usage = "NAME",
	.summary = "show a device's identity, state and statistics",
	.help = "Shows every attribute that the device's driver has in "
		"/sys/bus/fieldio/devices/NAME. One that is unknown or cannot "
		"be read now is a dash, or null in JSON. Needs no privilege.",
	.example = "fieldctl info rack",
	.min_words = 1,
	.max_words = 1,
	.prints = true,
	.run = run,
};
REGISTER_VERB(info_verb)
