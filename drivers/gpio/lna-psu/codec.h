/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _FIELDIO_LNA_CODEC_H
#define _FIELDIO_LNA_CODEC_H

#include <linux/fieldio/codec.h>

#define LNA_BROADCAST	0xff
/* A code and a register's number; or LNA_REFUSAL and an error's. */
#define LNA_HEAD_SIZE	3

/* A reply's code is its request's plus one. */
enum lna_code {
	LNA_READ = 0x03,
	LNA_WRITE = 0x05,
	LNA_REFUSAL = 0x0a,
};

enum lna_register {
	LNA_REG_STATUS = 0,
	LNA_REG_BUTTON = 3,
	LNA_REG_ALARMS = 9,
	LNA_REG_FIRST_LINE = 10,
	LNA_REG_ADDRESS = 63,
	LNA_REG_ALARM_LOG = 79,
	LNA_REG_ALL_LINES = 1000,
	LNA_REG_DEFAULTS = 65530,
	LNA_REG_VERSION = 65531,
	LNA_REG_ID = 65532,
	LNA_REG_KEY = 65534,
	LNA_REG_REBOOT = 65535,
};

/* A port's private data. */
struct lna_port {
	u8 host_address;
};

extern const struct fieldio_codec lna_codec;

#endif /* _FIELDIO_LNA_CODEC_H */
