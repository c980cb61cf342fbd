/* SPDX-License-Identifier: GPL-2.0-only */
/* POSua MPOS-POWER8: what it stores, and changing that. */
#ifndef FIELDCTL_POWER8_H
#define FIELDCTL_POWER8_H

#include <linux/fieldio.h>

#include "kernel/type.h"

#define POWER8_CODE_LEN 8
#define POWER8_RESTART_WARNING "the unit restarts, which can switch its outputs"

enum {
	POWER8_BEEP = 0x01,
	POWER8_LOCAL_CONTROL = 0x02,
	POWER8_SOFT = 0x04,
	POWER8_MEMORY = 0x08,
	POWER8_ALL_FLAGS = 0x0f,
};

/* As 40h and 41h carry it. */
struct power8_params {
	uint8_t flags;
	uint8_t soft_ms;
	/* Keys 1 to 8, padded with 0. */
	uint8_t code[POWER8_CODE_LEN];
};

struct power8_link {
	unsigned int baud;
	enum fieldio_parity parity;
};

struct power8_config {
	struct power8_params params;
	struct power8_link link;
};

/* requests.c */
int power8_read_params(const struct device *dev, struct power8_params *params);
int power8_write_params(const struct device *dev, const struct power8_params *params);
int power8_read_link(const struct device *dev, struct power8_link *link);
int power8_write_link(const struct device *dev, const struct power8_link *link);
int power8_read_config(const struct device *dev, struct power8_config *config);
int power8_read_outputs(const struct device *dev, unsigned long long *outputs);
int power8_block(const struct device *dev);
/* These two return a negative errno and report nothing. A timeout of 0 is the port's. */
int power8_try_reset(const struct device *dev);
int power8_try_link(const struct device *dev, const struct power8_link *link, int timeout_ms);

/* restart.c */
/* Stores @wanted and restarts the unit, unless it is in force already. */
int power8_store(struct device *dev, const struct power8_config *old,
		 const struct power8_config *wanted);
int power8_reset(struct device *dev);

/* settings.c */
extern const unsigned int power8_speeds[];
extern const struct setting power8_settings[];
int power8_check(struct device *dev, const struct change *changes, size_t count);

#endif
