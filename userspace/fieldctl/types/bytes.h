/* SPDX-License-Identifier: GPL-2.0-only */
/* Numbers in requests and replies: up to four bytes, low first. */
#ifndef FIELDCTL_BYTES_H
#define FIELDCTL_BYTES_H

#include <stddef.h>
#include <stdint.h>

static inline uint32_t get_le(const uint8_t *bytes, size_t size)
{
	uint32_t value = 0;

	while (size--)
		value = value << 8 | bytes[size];
	return value;
}

static inline void put_le(uint8_t *bytes, size_t size, uint32_t value)
{
	for (size_t i = 0; i < size; i++)
		bytes[i] = value >> 8 * i;
}

#endif
