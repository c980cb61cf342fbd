// SPDX-License-Identifier: GPL-2.0-only
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <glob.h>
#include <limits.h>
#include <linux/fieldio.h>
#include <linux/gpio.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "use.h"

static bool find(const char *name, const char *pattern, char *path)
{
	glob_t matches;
	bool found;

	snprintf(path, PATH_MAX, "/sys/bus/fieldio/devices/%s/%s", name, pattern);
	found = !glob(path, 0, NULL, &matches) && realpath(matches.gl_pathv[0], path);
	globfree(&matches);
	return found;
}

static int must_open(const char *path, int flags)
{
	int fd = open(path, flags | O_CLOEXEC);

	if (fd < 0)
		err(1, "%s", path);
	return fd;
}

bool device_has(const char *name, const char *pattern)
{
	char path[PATH_MAX];

	return find(name, pattern, path);
}

int attribute_open(const char *name, const char *pattern, int flags)
{
	char path[PATH_MAX];

	if (!find(name, pattern, path))
		errx(1, "%s has no %s", name, pattern);
	return must_open(path, flags);
}

int node_open(const char *name, const char *pattern)
{
	char path[PATH_MAX], node[PATH_MAX];

	if (!find(name, pattern, path))
		errx(1, "%s has no %s", name, pattern);
	snprintf(node, sizeof(node), "/dev/%s", basename(path));
	return must_open(node, O_RDWR);
}

int port_open(const char *name)
{
	return node_open(name, "..");
}

int attribute_read(int fd, int64_t *value)
{
	char text[32] = "";

	if (pread(fd, text, sizeof(text) - 1, 0) < 0)
		return errno;
	*value = strtoll(text, NULL, 0);
	return 0;
}

int attribute_write(int fd, const char *format, ...)
{
	char text[64];
	va_list args;
	int len;

	va_start(args, format);
	len = vsnprintf(text, sizeof(text), format, args);
	va_end(args);
	return pwrite(fd, text, len, 0) < 0 ? errno : 0;
}

int64_t attribute_get(const char *name, const char *pattern)
{
	int fd = attribute_open(name, pattern, O_RDONLY);
	int64_t value = 0;

	if (attribute_read(fd, &value))
		err(1, "%s: %s", name, pattern);
	close(fd);
	return value;
}

int line_open(int chip, unsigned int offset, uint64_t flags)
{
	struct gpio_v2_line_request request = {
		.offsets = { offset },
		.num_lines = 1,
		.config.flags = flags,
	};

	if (ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request))
		err(1, "line %u", offset);
	return request.fd;
}

int line_read(int line, int64_t *value)
{
	struct gpio_v2_line_values values = { .mask = 1 };

	if (ioctl(line, GPIO_V2_LINE_GET_VALUES_IOCTL, &values))
		return errno;
	*value = values.bits;
	return 0;
}

/* Unlike setting values, this reports its errors on every kernel. */
int line_write(int line, bool on)
{
	struct gpio_v2_line_config config = {
		.flags = GPIO_V2_LINE_FLAG_OUTPUT,
		.num_attrs = 1,
		.attrs = { { .attr = { .id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES, .values = on },
			     .mask = 1 } },
	};

	return ioctl(line, GPIO_V2_LINE_SET_CONFIG_IOCTL, &config) ? errno : 0;
}

int port_command(int port, unsigned int address, const uint8_t *request, size_t len)
{
	struct fieldio_user_command command = {
		.address = address,
		.request_len = len,
		.reply_len = FIELDIO_PAYLOAD_MAX,
	};

	memcpy(command.request, request, len);
	return ioctl(port, FIELDIO_IOC_COMMAND, &command) ? errno : 0;
}
