// SPDX-License-Identifier: GPL-2.0-only
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "cli/output.h"
#include "cli/text.h"
#include "kernel/inventory.h"
#include "kernel/sysfs.h"
#include "kernel/type.h"

#define DEVICE_DIR "/sys/bus/fieldio/devices"
#define PORT_DIR "/sys/class/fieldio"
#define PORT_PREFIX "fieldio"
#define PORT_PATTERN PORT_PREFIX "[0-9]*"
#define NAMES_SHOWN 3

static unsigned int index_of(const char *port_name)
{
	return strtoul(port_name + strlen(PORT_PREFIX), NULL, 10);
}

static int port_read(unsigned int index, const char *attribute, char *out, size_t size)
{
	char dir[64];

	snprintf(dir, sizeof(dir), PORT_DIR "/" PORT_PREFIX "%u", index);
	return sysfs_read(dir, attribute, out, size);
}

static bool port_reads(unsigned int index, const char *attribute, const char *expected)
{
	char text[64];

	return !port_read(index, attribute, text, sizeof(text)) && !strcmp(text, expected);
}

static unsigned int port_number(unsigned int index, const char *attribute)
{
	char text[16];

	port_read(index, attribute, text, sizeof(text));
	return strtoul(text, NULL, 10);
}

bool inventory_port(unsigned int index, struct port_info *info)
{
	*info = (struct port_info){ .index = index };
	info->from_firmware = port_reads(index, "origin", "firmware");
	info->baud = port_number(index, "link_baud");
	info->timeout_ms = port_number(index, "link_timeout_ms");
	info->reconnects = port_reads(index, "reconnect", "1");
	info->connected = !port_reads(index, "connected", "0");
	port_read(index, "link_path", info->path, sizeof(info->path));
	if (port_read(index, "link", info->link, sizeof(info->link)))
		return false;
	if (!*info->link)
		memcpy(info->link, info->path, sizeof(info->link));
	return !port_read(index, "type", info->type, sizeof(info->type)) &&
	       !port_read(index, "transport", info->transport, sizeof(info->transport));
}

const char *inventory_whole_path(bool can, const char *word)
{
	static char path[2 * PATH_MAX];

	if (can || *word == '/' || !getcwd(path, PATH_MAX))
		return word;
	text_append(path, sizeof(path), "%s%s", path[1] ? "/" : "", word);
	return path;
}

/* A tty that has just come back is its port's, though the holder has not taken it yet. */
static bool follows(unsigned int index, const char *word)
{
	char path[FIELDIO_PATH_SIZE + 1];
	struct stat ours, theirs;

	if (port_read(index, "link_path", path, sizeof(path)) || !*path)
		return false;
	if (!strcmp(path, inventory_whole_path(*path != '/', word)))
		return true;
	return port_reads(index, "connected", "0") && !stat(path, &ours) && !stat(word, &theirs) &&
	       S_ISCHR(ours.st_mode) && S_ISCHR(theirs.st_mode) && ours.st_rdev == theirs.st_rdev;
}

bool inventory_find_port(const char *word, struct port_info *info)
{
	char **ports = sysfs_list(PORT_DIR, PORT_PATTERN);
	char numbers[32] = "none";
	bool found = false;
	struct stat st;

	if (!stat(word, &st) && S_ISCHR(st.st_mode))
		snprintf(numbers, sizeof(numbers), "%u:%u", major(st.st_rdev), minor(st.st_rdev));

	for (char **name = ports; *name && !found; name++) {
		unsigned int index = index_of(*name);

		if (!strcmp(*name, word) || (*word && port_reads(index, "link", word)) ||
		    follows(index, word) || port_reads(index, "link_dev", numbers) ||
		    port_reads(index, "dev", numbers))
			found = inventory_port(index, info);
	}
	sysfs_list_free(ports);
	return found;
}

const char *inventory_dir(const struct device *dev)
{
	static char dir[sizeof(DEVICE_DIR) + sizeof(dev->name)];

	snprintf(dir, sizeof(dir), DEVICE_DIR "/%s", dev->name);
	return dir;
}

static bool find_answered(const char *name, struct device *dev)
{
	char target[PATH_MAX], type[32];
	long long address;
	ssize_t len;

	*dev = (struct device){ .fd = -1 };
	if (strchr(name, '/') || strlen(name) >= sizeof(dev->name))
		return false;
	snprintf(dev->name, sizeof(dev->name), "%s", name);

	/* The link ends in "/fieldioN/NAME" or "/fieldioN/fieldio-devices/NAME". */
	len = readlink(inventory_dir(dev), target, sizeof(target) - 1);
	address = device_number(dev, "address");
	if (len <= (ssize_t)strlen(name) || address < 0)
		return false;
	target[len - strlen(name) - 1] = '\0';
	if (!strcmp(basename(target), "fieldio-devices"))
		*strrchr(target, '/') = '\0';

	dev->port = index_of(basename(target));
	dev->address = address;
	device_read(dev, "type", type, sizeof(type));
	dev->type = type_find(type);
	return true;
}

struct list {
	struct device *devices;
	size_t count;
};

static void append(struct list *list, const struct device *dev)
{
	/* One that answers while we look can be seen in both states. */
	for (size_t i = 0; i < list->count; i++)
		if (!strcmp(list->devices[i].name, dev->name))
			return;
	list->devices = must(realloc(list->devices, (list->count + 1) * sizeof(*dev)));
	list->devices[list->count++] = *dev;
}

static void append_waiting(struct list *list, unsigned int index)
{
	struct device dev = { .port = index, .fd = -1, .waiting = true };
	char text[8192], *rest = text, *line;

	port_read(index, "type", text, sizeof(text));
	dev.type = type_find(text);
	port_read(index, "waiting", text, sizeof(text));
	while ((line = strsep(&rest, "\n"))) {
		const char *name = strsep(&line, " ");

		if (!line)
			continue;
		snprintf(dev.name, sizeof(dev.name), "%.63s", name);
		dev.address = strtoul(line, NULL, 10);
		append(list, &dev);
	}
}

static void append_all_waiting(struct list *list, unsigned int port)
{
	char **names = sysfs_list(PORT_DIR, PORT_PATTERN);

	for (char **name = names; *name; name++)
		if (port == ALL_PORTS || port == index_of(*name))
			append_waiting(list, index_of(*name));
	sysfs_list_free(names);
}

bool inventory_find_device(const char *name, struct device *dev)
{
	struct list list = {};
	bool found = false;

	/* Devices only go from waiting to answered, so this order misses none. */
	append_all_waiting(&list, ALL_PORTS);
	for (size_t i = 0; i < list.count && !found; i++) {
		*dev = list.devices[i];
		found = !strcmp(dev->name, name);
	}
	free(list.devices);
	return found || find_answered(name, dev);
}

static int compare_devices(const void *left, const void *right)
{
	const struct device *a = left, *b = right;

	if (a->port != b->port)
		return a->port < b->port ? -1 : 1;
	return (a->address > b->address) - (a->address < b->address);
}

struct device *inventory_devices(unsigned int port, size_t *count)
{
	struct list list = {};
	struct device dev;
	char **names;

	append_all_waiting(&list, port);
	names = sysfs_list(DEVICE_DIR, "*");
	for (char **name = names; *name; name++)
		if (find_answered(*name, &dev) && (port == ALL_PORTS || port == dev.port))
			append(&list, &dev);
	sysfs_list_free(names);

	if (list.count)
		qsort(list.devices, list.count, sizeof(dev), compare_devices);
	*count = list.count;
	return list.devices;
}

bool inventory_line(const struct port_info *port, unsigned int *baud, enum fieldio_parity *parity)
{
	size_t count;
	struct device *devices = inventory_devices(port->index, &count);
	long long speed = 0;
	char name[16] = "";

	for (size_t i = 0; i < count && speed <= 0; i++) {
		speed = device_number(&devices[i], "baud");
		device_read(&devices[i], "parity", name, sizeof(name));
	}
	free(devices);

	*baud = speed > 0 ? speed : 0;
	*parity = FIELDIO_PARITY_SPACE;
	while (*parity && strcmp(parity_names[*parity], name) != 0)
		--*parity;
	return speed > 0;
}

int inventory_fail_attached(const char *subject, const struct port_info *info)
{
	size_t count;
	struct device *devices = inventory_devices(info->index, &count);
	char names[128] = "";

	for (size_t i = 0; i < count && i <= NAMES_SHOWN; i++)
		text_append(names, sizeof(names), "%s%s", i ? ", " : " for ",
			    i < NAMES_SHOWN ? devices[i].name : "...");
	free(devices);
	if (info->from_firmware)
		return fail(subject,
			    "busy: the device tree or ACPI attaches it as %s%s; change it there",
			    info->type, names);
	return fail(subject, "busy: already attached as %s%s; run 'fieldctl detach %s' first",
		    info->type, names, info->link);
}

static void print_nodes(const struct device *dev)
{
	static const char *const places[][2] = {
		{ ".", "gpiochip[0-9]*" },
		{ ".", "iio:device[0-9]*" },
		{ "hwmon", "hwmon[0-9]*" },
	};
	char nodes[256] = "", dir[PATH_MAX];

	for (size_t i = 0; i < ARRAY_SIZE(places); i++) {
		char **names;

		snprintf(dir, sizeof(dir), "%s/%s", inventory_dir(dev), places[i][0]);
		names = sysfs_list(dir, places[i][1]);
		for (char **name = names; *name; name++)
			text_append(nodes, sizeof(nodes), "%s%s", *nodes ? "," : "", *name);
		sysfs_list_free(names);
	}
	out_string("nodes", *nodes ? nodes : NULL);
}

void inventory_print(const struct device *dev)
{
	long long baud = device_number(dev, "baud");
	bool online = device_number(dev, "online") == 1;
	struct port_info port;

	inventory_port(dev->port, &port);
	out_string("name", dev->name);
	out_string("type", port.type);
	out_string("link", *port.link ? port.link : NULL);
	if (dev->type && !dev->type->address_max)
		out_string("address", NULL);
	else
		out_number("address", dev->address);
	if (baud > 0)
		out_number("baud", baud);
	else
		out_string("baud", NULL);
	if (!port.connected)
		out_string("state", "no-link");
	else if (dev->waiting)
		out_string("state", "waiting");
	else
		out_string("state", online ? "online" : "offline");
	print_nodes(dev);
}
