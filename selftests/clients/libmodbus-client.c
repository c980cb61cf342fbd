// SPDX-License-Identifier: GPL-2.0-only
/*
 * libmodbus-client TTY BAUD GAP-US THREADS COUNT
 *
 * The benchmark's baseline. Threads that share one context each toggle a coil of
 * the 16 at address 1. A lone one also reads them back, as the driver does. It
 * prints the same line as time-loop.
 */
#include <err.h>
#include <errno.h>
#include <modbus/modbus.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <time.h>
#include <unistd.h>

#define COILS 16

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
static long gap_us, threads, count, *times;
static modbus_t *modbus;

static long microseconds(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1000000 + time.tv_nsec / 1000;
}

static void switch_coil(int coil, int level)
{
	uint8_t levels[COILS];

	usleep(gap_us);
	if (modbus_write_bit(modbus, coil, level) < 0)
		errx(1, "%s", modbus_strerror(errno));
	if (threads > 1)
		return;
	usleep(gap_us);
	if (modbus_read_bits(modbus, 0, COILS, levels) < 0 || levels[coil] != level)
		errx(1, "the coil was not confirmed");
}

static void *toggle(void *own_times)
{
	long *own = own_times;

	for (long i = 0; i < count; i++) {
		own[i] = -microseconds();
		pthread_mutex_lock(&lock);
		switch_coil((int)((own - times) / count), !(i & 1));
		pthread_mutex_unlock(&lock);
		own[i] += microseconds();
	}
	return NULL;
}

static int by_length(const void *a, const void *b)
{
	return (int)(*(const long *)a - *(const long *)b);
}

int main(int argc, char **argv)
{
	pthread_t ids[COILS];
	long start, total;

	threads = argc == 6 ? strtol(argv[4], NULL, 10) : 0;
	if (threads < 1 || threads > COILS)
		errx(2, "usage: libmodbus-client TTY BAUD GAP-US THREADS COUNT");
	gap_us = strtol(argv[3], NULL, 10);
	count = strtol(argv[5], NULL, 10);
	total = threads * count;
	times = calloc(total, sizeof(*times));
	modbus = modbus_new_rtu(argv[1], (int)strtol(argv[2], NULL, 10), 'N', 8, 1);
	/* The default slack would add 50 us to each gap. */
	if (!times || !modbus || modbus_set_slave(modbus, 1) || modbus_connect(modbus) ||
	    prctl(PR_SET_TIMERSLACK, 1))
		errx(1, "%s", modbus_strerror(errno));

	start = microseconds();
	for (long i = 0; i < threads; i++)
		if (pthread_create(&ids[i], NULL, toggle, times + i * count))
			errx(1, "cannot start a thread");
	for (long i = 0; i < threads; i++)
		pthread_join(ids[i], NULL);
	start = microseconds() - start;

	qsort(times, total, sizeof(*times), by_length);
	printf("%ld %ld %.1f\n", times[total / 2], times[total * 99 / 100],
	       1e6 * (double)total / (double)start);
	return 0;
}
