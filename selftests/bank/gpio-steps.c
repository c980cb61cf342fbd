// SPDX-License-Identifier: GPL-2.0-only
/*
 * gpio-steps CHIP LINES STEP...
 *
 * What the gpiod tools cannot do: several calls on one request. LINES is a hex
 * mask of offsets, and BITS are hex values of those lines from the lowest up.
 *
 *   open-drain, open-source   a flag for the request that follows
 *   as-is, output=BITS        request the lines
 *   input                     reconfigure them
 *   set=BITS, get             one call; get prints BITS
 *   stop                      wait for SIGCONT
 */
#include <err.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

static struct gpio_v2_line_request request = { .consumer = "gpio-steps" };
static __u64 all_lines;
static int chip;

static int request_output(__u64 bits)
{
	request.config.flags |= GPIO_V2_LINE_FLAG_OUTPUT;
	request.config.num_attrs = 1;
	request.config.attrs[0].attr.id = GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES;
	request.config.attrs[0].attr.values = bits;
	request.config.attrs[0].mask = all_lines;

	return ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request);
}

static int run(const char *step)
{
	const char *equals = strchr(step, '=');
	struct gpio_v2_line_config input = { .flags = GPIO_V2_LINE_FLAG_INPUT };
	struct gpio_v2_line_values values = {
		.bits = equals ? strtoull(equals + 1, NULL, 16) : 0,
		.mask = all_lines,
	};

	if (strcmp(step, "open-drain") == 0) {
		request.config.flags = GPIO_V2_LINE_FLAG_OPEN_DRAIN;
		return 0;
	}
	if (strcmp(step, "open-source") == 0) {
		request.config.flags = GPIO_V2_LINE_FLAG_OPEN_SOURCE;
		return 0;
	}
	if (strcmp(step, "as-is") == 0)
		return ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request);
	if (strncmp(step, "output=", strlen("output=")) == 0)
		return request_output(values.bits);
	if (strcmp(step, "input") == 0)
		return ioctl(request.fd, GPIO_V2_LINE_SET_CONFIG_IOCTL, &input);
	if (strncmp(step, "set=", strlen("set=")) == 0)
		return ioctl(request.fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values);
	if (strcmp(step, "stop") == 0)
		return raise(SIGSTOP);
	if (strcmp(step, "get") != 0)
		errx(2, "unknown step %s", step);

	if (ioctl(request.fd, GPIO_V2_LINE_GET_VALUES_IOCTL, &values))
		return -1;
	printf("%llx\n", values.bits);

	return fflush(stdout);
}

int main(int argc, char **argv)
{
	__u64 lines;

	if (argc < 4)
		errx(2, "usage: gpio-steps CHIP LINES STEP...");

	chip = open(argv[1], O_RDWR | O_CLOEXEC);
	if (chip < 0)
		err(1, "%s", argv[1]);

	lines = strtoull(argv[2], NULL, 16);
	for (unsigned int offset = 0; offset < GPIO_V2_LINES_MAX; offset++) {
		if (lines >> offset & 1) {
			request.offsets[request.num_lines++] = offset;
			all_lines = all_lines << 1 | 1;
		}
	}

	for (int i = 3; i < argc; i++)
		if (run(argv[i]))
			err(1, "%s", argv[i]);

	return 0;
}
