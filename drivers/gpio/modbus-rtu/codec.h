/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _FIELDIO_MODBUS_CODEC_H
#define _FIELDIO_MODBUS_CODEC_H

#include <linux/fieldio/codec.h>

enum modbus_function {
	MODBUS_READ_COILS = 0x01,
	MODBUS_READ_INPUTS = 0x02,
	MODBUS_WRITE_COIL = 0x05,
	MODBUS_WRITE_COILS = 0x0f,
};

/* Set in the function code of a refusal. */
#define MODBUS_EXCEPTION	0x80
/* The function, then an address, and a count or a value. */
#define MODBUS_HEAD_SIZE	5
#define MODBUS_ADDRESS_MAX	247

extern const struct fieldio_codec modbus_codec;

#endif /* _FIELDIO_MODBUS_CODEC_H */
