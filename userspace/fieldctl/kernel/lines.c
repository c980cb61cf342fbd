// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "cli/number.h"
#include "kernel/inventory.h"
#include "kernel/lines.h"
#include "kernel/sysfs.h"

bool lines_parse(const char *text, unsigned int most, uint64_t *mask)
{
	char *copy = must(strdup(text));
	struct number_list list;
	bool good;

	for (char *plus = copy; (plus = strchr(plus, '+'));)
		*plus = ',';
	good = number_parse_list(copy, 1, most, &list);
	free(copy);

	*mask = 0;
	for (size_t i = 0; good && i < list.count; i++)
		*mask |= UINT64_C(1) << (list.values[i] - 1);
	return good;
}

static const char *default_name(const struct chip *chip, unsigned int offset)
{
	static char name[96];

	if (offset < chip->outputs)
		snprintf(name, sizeof(name), "%s.out%u", chip->dev.name, offset + 1);
	else
		snprintf(name, sizeof(name), "%s.in%u", chip->dev.name, offset - chip->outputs + 1);
	return name;
}

static bool load_chip(struct chip *chip, const struct device *dev)
{
	long long outputs = device_number(dev, "output_count");
	char text[LINES_MAX * GPIO_MAX_NAME_SIZE + 1], *rest = text;

	if (outputs <= 0 || outputs > OUTPUTS_MAX)
		return false;

	*chip = (struct chip){ .dev = *dev, .outputs = outputs };
	device_read(dev, "line_names", text, sizeof(text));
	while (chip->count < LINES_MAX && (rest || chip->count < chip->outputs)) {
		const char *name = strsep(&rest, "\n");

		snprintf(chip->names[chip->count], GPIO_MAX_NAME_SIZE, "%.31s",
			 name && *name ? name : default_name(chip, chip->count));
		chip->count++;
	}
	return true;
}

void lines_load(struct chips *chips)
{
	size_t count;
	struct device *devices = inventory_devices(ALL_PORTS, &count);

	*chips = (struct chips){ .list = must(calloc(count + 1, sizeof(*chips->list))) };
	for (size_t i = 0; i < count; i++)
		chips->count += load_chip(&chips->list[chips->count], &devices[i]);
	free(devices);
}

static int fail_no_line(const char *name)
{
	struct device dev;
	char stem[64];

	snprintf(stem, sizeof(stem), "%.*s", (int)strcspn(name, "."), name);
	if (inventory_find_device(stem, &dev) && dev.waiting)
		return device_find_ready(&dev, stem, NULL);
	return fail(name, "no such line; 'fieldctl get' lists them");
}

int lines_find(const struct chips *chips, const char *name, struct chip **chip,
	       unsigned int *offset)
{
	*chip = NULL;
	for (struct chip *each = chips->list; each < chips->list + chips->count; each++) {
		for (unsigned int i = 0; i < each->count; i++) {
			if (strcmp(each->names[i], name) != 0 &&
			    (i >= each->outputs || strcmp(default_name(each, i), name) != 0))
				continue;
			if (*chip)
				return fail(
					name,
					"%s and %s both have a line of this name; give it as NAME.outN",
					(*chip)->dev.name, each->dev.name);
			*chip = each;
			*offset = i;
		}
	}
	return *chip ? 0 : fail_no_line(name);
}

bool lines_holders(const struct chip *chip, char holders[][GPIO_MAX_NAME_SIZE])
{
	char **nodes = sysfs_list(inventory_dir(&chip->dev), "gpiochip[0-9]*"), path[64];
	int fd;

	snprintf(path, sizeof(path), "/dev/%s", *nodes ?: "");
	fd = *nodes ? open(path, O_RDONLY | O_CLOEXEC) : -1;
	sysfs_list_free(nodes);
	if (fd < 0)
		return false;

	for (unsigned int i = 0; i < chip->count; i++) {
		struct gpio_v2_line_info info = { .offset = i };

		ioctl(fd, GPIO_V2_GET_LINEINFO_IOCTL, &info);
		if ((info.flags & GPIO_V2_LINE_FLAG_USED) && !*info.consumer)
			*info.consumer = '?';
		memcpy(holders[i], info.consumer, GPIO_MAX_NAME_SIZE);
	}
	close(fd);
	return true;
}
