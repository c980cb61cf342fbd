// SPDX-License-Identifier: GPL-2.0-only
/*
 * occupy hold|talk NAME [REQUEST-BYTE]...
 *
 * Keeps a device busy from several threads, and prints "ready" once they run.
 * It exits with 0 when each of them has been told that the device is gone.
 *
 *   hold   drives the first line on and watches a fault line, or reads the buffer
 *   talk   uses sysfs and the port's character device, which pin no driver
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/gpio.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "use.h"

/* Some errors take no time. */
#define FAILURE_PAUSE_US 20000

struct user {
	int (*use)(int fd);
	int fd;
	pthread_t thread;
};

static struct user users[8];
static size_t user_count;
static uint8_t request[8];
static size_t request_len;
static unsigned int address;

static int read_attribute(int fd)
{
	return attribute_read(fd, &(int64_t){ 0 });
}

static int switch_second_off(int fd)
{
	return attribute_write(fd, "0/2");
}

static int switch_line_on(int fd)
{
	return line_write(fd, true);
}

static int read_line(int fd)
{
	return line_read(fd, &(int64_t){ 0 });
}

static int read_samples(int fd)
{
	char samples[256];

	return read(fd, samples, sizeof(samples)) < 0 ? errno : 0;
}

static int command(int fd)
{
	return port_command(fd, address, request, request_len);
}

static void add_user(int (*use)(int fd), int fd)
{
	users[user_count++] = (struct user){ .use = use, .fd = fd };
}

static void *run_user(void *arg)
{
	const struct user *user = arg;

	for (int error; (error = user->use(user->fd)) != ENODEV;)
		if (error)
			usleep(FAILURE_PAUSE_US);
	return NULL;
}

static void hold_lines(const char *name)
{
	unsigned int outputs = attribute_get(name, "output_count");
	int chip = node_open(name, "gpiochip*");
	int line = line_open(chip, 0, 0);
	struct gpiochip_info info;

	if (line_write(line, true) || ioctl(chip, GPIO_GET_CHIPINFO_IOCTL, &info))
		err(1, "%s", name);
	add_user(switch_line_on, line);
	if (info.lines > outputs)
		add_user(read_line,
			 line_open(chip, outputs,
				   GPIO_V2_LINE_FLAG_INPUT | GPIO_V2_LINE_FLAG_EDGE_RISING));
}

static void enable(const char *name, const char *pattern)
{
	if (attribute_write(attribute_open(name, pattern, O_WRONLY), "1"))
		err(1, "%s", pattern);
}

static void hold_buffer(const char *name)
{
	int buffer = node_open(name, "iio:*");

	enable(name, "iio:*/scan_elements/in_count0_weight_en");
	enable(name, "iio:*/buffer/enable");
	if (read_samples(buffer))
		err(1, "%s", name);
	add_user(read_samples, buffer);
}

static void talk(const char *name, bool has_outputs)
{
	const char *reading = has_outputs ? "outputs" : "iio:*/in_count0_weight_raw";
	int port = port_open(name);

	address = attribute_get(name, "address");
	add_user(read_attribute, attribute_open(name, reading, O_RDONLY));
	if (has_outputs)
		add_user(switch_second_off, attribute_open(name, "outputs", O_WRONLY));
	if (request_len)
		add_user(command, port);
}

int main(int argc, char **argv)
{
	bool has_outputs;

	if (argc < 3 || argc > 3 + (int)sizeof(request))
		errx(2, "usage: occupy hold|talk NAME [REQUEST-BYTE]...");
	for (char **byte = argv + 3; *byte; byte++)
		request[request_len++] = strtoul(*byte, NULL, 16);

	has_outputs = device_has(argv[2], "outputs");
	if (strcmp(argv[1], "hold") == 0)
		(has_outputs ? hold_lines : hold_buffer)(argv[2]);
	else
		talk(argv[2], has_outputs);

	for (size_t i = 0; i < user_count; i++)
		if (pthread_create(&users[i].thread, NULL, run_user, &users[i]))
			errx(1, "cannot start a thread");
	puts("ready");
	fflush(stdout);

	for (size_t i = 0; i < user_count; i++) {
		pthread_join(users[i].thread, NULL);
		if (!users[i].use(users[i].fd))
			errx(1, "a descriptor works after its device has gone");
	}
	return 0;
}
