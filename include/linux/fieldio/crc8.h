/* SPDX-License-Identifier: GPL-2.0-only */
/* The checksum of both of the POWER8's protocols. */
#ifndef _LINUX_FIELDIO_CRC8_H
#define _LINUX_FIELDIO_CRC8_H

#include <linux/types.h>

/* Frames are too short to be worth crc8()'s table, which would be a codec's only state. */
static inline u8 power8_crc(const u8 *buf, size_t len)
{
	unsigned int bit;
	u8 crc = 0xff;

	while (len--) {
		crc ^= *buf++;
		for (bit = 0; bit < 8; bit++)
			crc = (crc >> 1) ^ (crc & 1 ? 0x8c : 0);
	}

	return crc;
}

#endif /* _LINUX_FIELDIO_CRC8_H */
