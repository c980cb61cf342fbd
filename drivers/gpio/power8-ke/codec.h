/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _FIELDIO_KE_CODEC_H
#define _FIELDIO_KE_CODEC_H

#include <linux/fieldio/codec.h>

enum ke_request {
	KE_IDENTIFY = 0x05,
	KE_SET = 0x0d,
	KE_GET = 0x0e,
};

#define KE_ALL_CHANNELS	0xff
#define KE_REPLY_MAX	2

extern const struct fieldio_codec ke_codec;

#endif /* _FIELDIO_KE_CODEC_H */
