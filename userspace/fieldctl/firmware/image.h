/* SPDX-License-Identifier: GPL-2.0-only */
/* Firmware images: raw binary and Intel HEX. */
#ifndef FIELDCTL_IMAGE_H
#define FIELDCTL_IMAGE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "cli/encoding.h"
#include "cli/report.h"

#define IMAGE_FILE_MAX (1024 * 1024)
#define IMAGE_BLANK 0xff

struct image {
	uint8_t *data; /* @capacity bytes from address 0; blank where not given */
	uint32_t *line; /* for each byte, the line that gave it (1 in a binary) or 0 */
	size_t capacity;
	size_t size; /* one past the last byte given */
	const char *format;
	char error[192]; /* the cause of a failure, without the file's name */
};

/*
 * Both check the whole input against a flash of @capacity bytes and return 0,
 * or -1 with image->error set and nothing to free. image_parse() does no I/O.
 */
int image_parse(struct image *image, const uint8_t *file, size_t len, size_t capacity);
int image_load(struct image *image, const char *path, size_t capacity);
void image_free(struct image *image);

/* Whether the file gives any byte of a range, and whether the range is all FF. */
bool image_covers(const struct image *image, size_t start, size_t len);
bool image_is_blank(const struct image *image, size_t start, size_t len);

/* The rest is shared by the loader's own files. */
int image_parse_hex(struct image *image, struct encoded *text);
PRINTF_LIKE(2) int image_fail(struct image *image, const char *format, ...);

#endif
