// SPDX-License-Identifier: GPL-2.0-only
/*
 * time-loop COUNT KIND ARGUMENT...
 *
 * Repeats one operation. Prints its median and 99th percentile in microseconds,
 * and how many were done in a second. The last two kinds are the baselines: the
 * least that a program without the drivers could do.
 *
 *   gpio CHIP PROCESSES     each process toggles a line of its own
 *   read FILE SIZE          one read
 *   tty PATH BAUD STOP-BITS GAP-US (HEX REPLY-LENGTH)...   silence, a request and its reply
 *   can INTERFACE ADDRESS   a command, a SYNC and the report
 */
#include <asm/ioctls.h>
#include <asm/termbits.h>
#include <err.h>
#include <fcntl.h>
#include <linux/can.h>
#include <linux/gpio.h>
#include <net/if.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#define FRAME_MAX 64
#define FRAMES_MAX 2

static struct {
	unsigned char bytes[FRAME_MAX];
	size_t len, reply_len;
} frames[FRAMES_MAX];

static size_t frame_count;
static unsigned int address, gap_us;
static int fd;

static long must(long result, const char *what)
{
	if (result < 0)
		err(1, "%s", what);
	return result;
}

static unsigned long number(const char *text)
{
	return strtoul(text, NULL, 10);
}

static long long now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

static void gpio_open(char **args, unsigned int process)
{
	struct gpio_v2_line_request request = {
		.offsets = { process },
		.num_lines = 1,
		.config.flags = GPIO_V2_LINE_FLAG_OUTPUT,
	};
	int chip = must(open(args[0], O_RDWR | O_CLOEXEC), args[0]);

	must(ioctl(chip, GPIO_V2_GET_LINE_IOCTL, &request), "request");
	fd = request.fd;
}

static void gpio_step(size_t i)
{
	struct gpio_v2_line_values values = { .bits = ~i & 1, .mask = 1 };

	must(ioctl(fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values), "set");
}

static void read_step(size_t i)
{
	unsigned char reply[FRAME_MAX];

	for (size_t left = frames[i % frame_count].reply_len; left;) {
		long got = must(read(fd, reply, left), "read");

		if (!got)
			errx(1, "no reply");
		left -= got;
	}
}

static void read_open(char **args, unsigned int process)
{
	unsigned char backlog[4096];

	fd = must(open(args[0], O_RDONLY | O_CLOEXEC), args[0]);
	frames[frame_count++].reply_len = number(args[1]);
	/* What has piled up would count as instant. */
	must(read(fd, backlog, sizeof(backlog)), "read");
}

static void tty_open(char **args, unsigned int process)
{
	struct termios2 line = {
		.c_cflag = CS8 | CREAD | CLOCAL | BOTHER | (number(args[2]) == 2 ? CSTOPB : 0),
		.c_ispeed = number(args[1]),
		.c_ospeed = number(args[1]),
		.c_cc[VTIME] = 50,
	};

	fd = must(open(args[0], O_RDWR | O_NOCTTY | O_CLOEXEC), args[0]);
	must(ioctl(fd, TCSETSF2, &line), "termios");
	gap_us = number(args[3]);
	/* The default would add 50 us to each gap. */
	must(prctl(PR_SET_TIMERSLACK, 1), "timer slack");

	for (args += 4; args[0] && args[1] && frame_count < FRAMES_MAX; args += 2, frame_count++) {
		for (size_t i = 0; i < strlen(args[0]) / 2 && i < FRAME_MAX; i++) {
			const char digits[] = { args[0][2 * i], args[0][2 * i + 1], 0 };

			frames[frame_count].bytes[frames[frame_count].len++] = strtoul(digits, NULL,
										       16);
		}
		frames[frame_count].reply_len = number(args[1]);
	}
}

static void tty_step(size_t i)
{
	if (gap_us)
		must(usleep(gap_us), "gap");
	must(write(fd, frames[i % frame_count].bytes, frames[i % frame_count].len), "write");
	read_step(i);
}

static void can_open(char **args, unsigned int process)
{
	struct sockaddr_can where = { .can_family = AF_CAN,
				      .can_ifindex = if_nametoindex(args[0]) };

	fd = must(socket(PF_CAN, SOCK_RAW, CAN_RAW), "socket");
	must(bind(fd, (struct sockaddr *)&where, sizeof(where)), args[0]);
	address = number(args[1]);
}

static void can_step(size_t i)
{
	const struct can_frame command = { .can_id = 0x200 + address,
					   .len = 4,
					   .data = { ~i & 1, 0xff, 0, 0x80 } };
	const struct can_frame sync = { .can_id = 0x80 };
	struct can_frame report;

	must(write(fd, &command, sizeof(command)), "write");
	must(write(fd, &sync, sizeof(sync)), "write");
	do {
		must(read(fd, &report, sizeof(report)), "read");
	} while (report.can_id != 0x180 + address || report.data[1] != command.data[0]);
}

static const struct kind {
	const char *name;
	int args;
	void (*open)(char **args, unsigned int process);
	void (*step)(size_t i);
} kinds[] = {
	{ "gpio", 2, gpio_open, gpio_step },
	{ "read", 2, read_open, read_step },
	{ "tty", 6, tty_open, tty_step },
	{ "can", 2, can_open, can_step },
	{},
};

/* Stores when the first step began, then when each one ended. */
static void loop(const struct kind *kind, long long *times, size_t count)
{
	times[0] = now_us();
	for (size_t i = 0; i < count; i++) {
		kind->step(i);
		times[i + 1] = now_us();
	}
}

static int compare(const void *a, const void *b)
{
	return (*(const long long *)a > *(const long long *)b) -
	       (*(const long long *)a < *(const long long *)b);
}

static void report(long long *times, size_t processes, size_t count)
{
	long long first = times[0], last = times[0];
	size_t total = 0;

	for (size_t p = 0; p < processes; p++) {
		const long long *own = times + p * (count + 1);

		first = own[0] < first ? own[0] : first;
		last = own[count] > last ? own[count] : last;
		for (size_t i = 0; i < count; i++)
			times[total++] = own[i + 1] - own[i];
	}
	qsort(times, total, sizeof(*times), compare);
	printf("%lld %lld %.1f\n", times[total / 2], times[total * 99 / 100],
	       1e6 * (double)total / (double)(last - first));
}

int main(int argc, char **argv)
{
	const struct kind *kind = kinds;
	size_t count, processes;
	long long *times;
	int status;

	while (argc > 2 && kind->name && strcmp(kind->name, argv[2]) != 0)
		kind++;
	if (argc < 3 || !kind->name || argc < 3 + kind->args || !number(argv[1]))
		errx(2, "usage: time-loop COUNT gpio|read|tty|can ARGUMENT...");

	count = number(argv[1]);
	processes = kind->step == gpio_step ? number(argv[4]) : 1;
	times = mmap(NULL, processes * (count + 1) * sizeof(*times), PROT_READ | PROT_WRITE,
		     MAP_SHARED | MAP_ANONYMOUS, -1, 0);
	if (times == MAP_FAILED)
		err(1, "mmap");

	for (size_t p = 0; p < processes; p++) {
		if (must(fork(), "fork"))
			continue;
		kind->open(argv + 3, p);
		loop(kind, times + p * (count + 1), count);
		return 0;
	}
	while (wait(&status) > 0)
		if (status)
			return 1;

	report(times, processes, count);
	return 0;
}
