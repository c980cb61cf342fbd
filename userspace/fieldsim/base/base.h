/* SPDX-License-Identifier: GPL-2.0-only */
/* What knows nothing of devices or cables. */
#ifndef FIELDSIM_BASE_H
#define FIELDSIM_BASE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdio.h>

#define ARRAY_SIZE(a) (sizeof(a) / sizeof((a)[0]))
#define BIT(n) (1ULL << (n))
#define PRINTF(n) __attribute__((format(printf, n, (n) + 1)))
#define UNUSED __attribute__((unused))
#define NS_PER_MS 1000000LL
#define NS_PER_S 1000000000LL

/* result.c: what a command says. fail() returns -1. */

void answer_to(FILE *out);
void answer(const char *format, ...) PRINTF(1);
int fail(const char *format, ...) PRINTF(1);
const char *last_failure(void);
_Noreturn void die(const char *format, ...) PRINTF(1);

/* util.c */

struct buf {
	size_t len;
	uint8_t data[640];
};

/* Bytes that do not fit are dropped. */
void put_byte(struct buf *buf, unsigned int byte);
void put_bytes(struct buf *buf, const void *data, size_t len);
void put_le(struct buf *buf, uint64_t value, size_t len);
void put_zeros(struct buf *buf, size_t len);
void put_text(struct buf *buf, const char *text); /* \xHH stands for that byte */
uint64_t get_le(const uint8_t *data, size_t len);
uint8_t xor_sum(const uint8_t *data, size_t len);
unsigned int crc_reflected(unsigned int poly, unsigned int crc, const uint8_t *data, size_t len);
int index_of(int64_t value, const int *table, size_t count);
void random_seed(uint64_t seed);
unsigned int random_below(unsigned int limit);
void *allocate(size_t size);

/* These return 0, or the result of fail(). */
int parse_number(const char *text, int64_t min, int64_t max, int64_t *value);
int parse_hex(const char *text, struct buf *buf);
int save_file(const char *path, const void *data, size_t len);
int unix_socket(const char *path, bool listening);

/* loop.c: times are monotonic nanoseconds. A zeroed timer is a stopped one. */

struct timer {
	int64_t due;
	void (*fire)(void *arg);
	void *arg;
	struct timer *next;
};

int64_t now(void);
void timer_at(struct timer *timer, int64_t due, void (*fire)(void *), void *arg);
void timer_after(struct timer *timer, int64_t ms, void (*fire)(void *), void *arg);
void timer_stop(struct timer *timer);

struct watch {
	int fd;
	void (*ready)(struct watch *watch);
};

void loop_init(void);
int watch_add(struct watch *watch, bool edge_triggered);
void watch_close(struct watch *watch);
/* Calls idle() before each wait. */
void loop_run(void (*idle)(void));
void loop_quit(void);

#endif
