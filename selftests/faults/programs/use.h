/* SPDX-License-Identifier: GPL-2.0-only */
/* Using a device as a program would. A call returns 0 or an errno; opening exits if it fails. */
#ifndef USE_H
#define USE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#define ARRAY_SIZE(a) (sizeof(a) / sizeof((a)[0]))

/* @pattern is a glob within the directory of device @name. */
bool device_has(const char *name, const char *pattern);
int attribute_open(const char *name, const char *pattern, int flags);
/* Opens the node in /dev that is called like the match. */
int node_open(const char *name, const char *pattern);
int port_open(const char *name);

int attribute_read(int fd, int64_t *value);
__attribute__((format(printf, 2, 3))) int attribute_write(int fd, const char *format, ...);
/* For attributes that need no answer from the device. */
int64_t attribute_get(const char *name, const char *pattern);

/* Without flags the line is taken as it is. */
int line_open(int chip, unsigned int offset, uint64_t flags);
int line_read(int line, int64_t *value);
int line_write(int line, bool on);

/* Sends a request that must not run twice. */
int port_command(int port, unsigned int address, const uint8_t *request, size_t len);

#endif
