/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SHIM_CRC16_H
#define SHIM_CRC16_H

#include <linux/types.h>

static inline u16 crc16(u16 crc, const u8 *buf, size_t len)
{
	while (len--) {
		crc ^= *buf++;
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? 0xa001 : 0);
	}
	return crc;
}

#endif
