// SPDX-License-Identifier: GPL-2.0-only
/*
 * soak-load [-s] SEED COUNT LOG NAME...
 *
 * Several processes use the devices at random until COUNT operations have
 * succeeded, and append the journal to standard output. Each line and each
 * pulse has one owner, so the checker knows who asked. With -s a write that
 * succeeds lasts until it has settled. SIGTERM ends all early, with the journal whole.
 * A device may have one inverted line.
 */
#include <err.h>
#include <fcntl.h>
#include <inttypes.h>
#include <linux/gpio.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#include "journal.h"
#include "use.h"

#define WORKERS 4
#define PULSED_RELAY 0x8
#define FAILURES_IN_A_ROW 5000
#define FAILURE_PAUSE_US 10000
#define SETTLE_READS 200
#define SETTLE_PAUSE_US 2000
/* Few enough lines that stdio never splits one between two writes. */
#define LINES_PER_FLUSH 32

struct worker {
	const char *name;
	int64_t address, all, own, inverted;
	int lines[GPIO_V2_LINES_MAX];
	/* -1 where the device or this worker has none. */
	int outputs, weight, pulse, drawer;
};

static bool soft;
static int log_fd;
/* Shared, since a signal of their own could interrupt the workers' calls. */
static volatile sig_atomic_t *stopping;

static void stop(int number)
{
	*stopping = number;
}

static int64_t microseconds(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * 1000000LL + time.tv_nsec / 1000;
}

static int64_t log_size(void)
{
	return lseek(log_fd, 0, SEEK_END);
}

/* @index counts the @sharers of this device. */
static void prepare(struct worker *worker, unsigned int index, unsigned int sharers)
{
	const char *name = worker->name;
	unsigned int count;
	bool pulses;
	int chip;

	worker->outputs = worker->weight = worker->pulse = worker->drawer = -1;
	worker->address = attribute_get(name, "address");
	if (!device_has(name, "outputs")) {
		worker->weight = attribute_open(name, "iio:*/in_count0_weight_raw", O_RDONLY);
		if (!index)
			worker->drawer = port_open(name);
		return;
	}

	count = attribute_get(name, "output_count");
	/* Only the board's own pulse leaves its mark in the log. */
	pulses = device_has(name, "firmware_date");
	worker->inverted = (1LL << attribute_get(name, "invert")) >> 1;
	chip = node_open(name, "gpiochip*");
	worker->all = (1LL << count) - 1;
	worker->outputs = attribute_open(name, "outputs", O_RDWR);
	if (pulses && index == sharers - 1)
		worker->pulse = attribute_open(name, "pulse", O_WRONLY);
	for (unsigned int i = index; i < count - pulses; i += sharers) {
		worker->lines[i] = line_open(chip, i, 0);
		worker->own |= 1LL << i;
	}
}

static unsigned int pick_line(const struct worker *worker)
{
	for (;;) {
		unsigned int line = random() % __builtin_popcountll(worker->all);

		if (worker->own >> line & 1)
			return line;
	}
}

static void settle(const struct worker *worker, const struct operation *op)
{
	int64_t outputs;

	for (int i = 0; i < SETTLE_READS; i++) {
		usleep(SETTLE_PAUSE_US);
		if (!attribute_read(worker->outputs, &outputs) && (outputs & op->mask) == op->value)
			return;
	}
}

static int use_outputs(const struct worker *worker, struct operation *op)
{
	unsigned int line = pick_line(worker), dice = random() % 100;
	int error;

	op->mask = 1LL << line;
	op->kind = dice < 30 ? OP_READ : OP_WRITE;
	if (dice < 5) {
		op->mask = worker->all;
		return attribute_read(worker->outputs, &op->value);
	}
	if (dice < 30) {
		error = line_read(worker->lines[line], &op->value);
		op->value <<= line;
		return error;
	}
	if (dice < 70) {
		op->value = random() & op->mask;
		return line_write(worker->lines[line], op->value);
	}
	op->mask |= random() & worker->own;
	op->value = random() & op->mask;
	return attribute_write(worker->outputs, "%" PRIx64 "/%" PRIx64, op->value, op->mask);
}

static int use(const struct worker *worker, struct operation *op)
{
	/* The driver fills in the password. */
	static const uint8_t open_drawer[] = { 0x28, 0, 0, 0, 0, 0 };

	if ((worker->pulse >= 0 || worker->drawer >= 0) && random() % 3 == 0) {
		op->kind = OP_ONCE;
		if (worker->pulse >= 0)
			return attribute_write(worker->pulse, "%x 1", PULSED_RELAY);
		return port_command(worker->drawer, 0, open_drawer, sizeof(open_drawer));
	}
	if (worker->outputs >= 0)
		return use_outputs(worker, op);
	op->kind = OP_WEIGH;
	return attribute_read(worker->weight, &op->value);
}

static void work(const struct worker *worker, long count)
{
	unsigned int failures = 0;

	for (long done = 1; count && !*stopping; done++) {
		struct operation op = { .start = log_size() };

		op.error = use(worker, &op);
		if (op.error)
			op.failed_at = microseconds();
		else if (soft && op.kind == OP_WRITE)
			settle(worker, &op);
		op.end = log_size();
		/* The journal speaks of relays. */
		op.value ^= worker->inverted & op.mask;
		printf("%c %" PRId64 " %" PRId64 " %" PRId64 " %#" PRIx64 " %" PRId64 " %" PRId64
		       " %" PRId64 "\n",
		       op.kind, op.start, op.end, worker->address, op.mask, op.value, op.error,
		       op.failed_at);
		if (done % LINES_PER_FLUSH == 0)
			fflush(stdout);

		failures = op.error ? failures + 1 : 0;
		if (failures == FAILURES_IN_A_ROW)
			errx(1, "%s does not recover: %s", worker->name, strerror(op.error));
		if (op.error)
			usleep(FAILURE_PAUSE_US);
		else
			count--;
	}
}

int main(int argc, char **argv)
{
	int status, devices, failed = 0;

	soft = argc > 1 && !strcmp(argv[1], "-s");
	argv += soft;
	devices = argc - soft - 4;
	if (devices < 1 || WORKERS % devices)
		errx(2, "usage: soak-load [-s] SEED COUNT LOG NAME...");
	log_fd = open(argv[3], O_RDONLY | O_CLOEXEC);
	if (log_fd < 0)
		err(1, "%s", argv[3]);
	stopping = mmap(NULL, sizeof(*stopping), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
			-1, 0);
	if (stopping == MAP_FAILED)
		err(1, "mmap");
	signal(SIGTERM, stop);

	for (int i = 0; i < WORKERS; i++) {
		struct worker worker = { .name = argv[4 + i % devices] };
		pid_t pid = fork();

		if (pid < 0)
			err(1, "fork");
		if (pid)
			continue;
		srandom(strtoul(argv[1], NULL, 10) * WORKERS + i);
		prepare(&worker, i / devices, WORKERS / devices);
		work(&worker, (strtol(argv[2], NULL, 10) + WORKERS - 1) / WORKERS);
		return !!fflush(stdout);
	}
	while (wait(&status) > 0)
		failed |= status;
	return !!failed;
}
