/* SPDX-License-Identifier: GPL-2.0-only */
/* Errors and notices: one line each, on standard error. */
#ifndef FIELDCTL_REPORT_H
#define FIELDCTL_REPORT_H

#include <errno.h>
#include <stdbool.h>

#define ARRAY_SIZE(a) (sizeof(a) / sizeof((a)[0]))
#define PRINTF_LIKE(n) __attribute__((format(printf, n, (n) + 1)))

/*
 * A function returns 0, or one of these once it has reported the error. The
 * few that return a negative errno and report nothing say so.
 */
enum {
	STATUS_FAILED = 1,
	STATUS_USAGE = 2
};

/* Prints "fieldctl: SUBJECT: ...". The subject may be NULL. Takes %m. */
PRINTF_LIKE(2) void notice(const char *subject, const char *format, ...);

/* Name the device as the subject, then give "the cause; the way out". */
#define fail(...) (notice(__VA_ARGS__), STATUS_FAILED)
#define fail_usage(...) (notice(__VA_ARGS__), STATUS_USAGE)
/* For callers that may try again: errno is EAGAIN after the first, and not after the second. */
#define fail_for_now(...) (notice(__VA_ARGS__), errno = EAGAIN, STATUS_FAILED)
#define fail_for_good(...) (notice(__VA_ARGS__), errno = EINVAL, STATUS_FAILED)

/* Puts "file:line" or the like before every subject, until called with NULL. */
void report_context(const char *context);

/* For work whose mistakes are not this verb's to tell. */
void report_mute(bool mute);

/* Returns @memory, and exits if the allocation that gave it failed. */
void *must(void *memory);

#endif
