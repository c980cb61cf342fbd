/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _FIELDIO_LNA_PSU_H
#define _FIELDIO_LNA_PSU_H

#include <linux/fieldio/bank.h>
#include <linux/sysfs.h>

#include "codec.h"

#define LNA_LINES		16
#define LNA_VERSION_SIZE	48
#define LNA_ERROR_LENGTH	6

struct lna_status {
	u8 flags;
	__le16 faults;
	__le16 outputs;
} __packed;

struct lna_message {
	u8 code;
	__le16 number;
	union {
		u8 bytes[LNA_VERSION_SIZE];
		struct lna_status status;
		__le32 word;
	} __packed;
} __packed;

/* driver.c; all with the turn */
int lna_exchange(struct fieldio_device *fdev, struct lna_message *msg, size_t len,
		 size_t reply_min, size_t reply_max);
int lna_check(struct fieldio_device *fdev, u8 code, const struct lna_message *reply);
int lna_get(struct fieldio_device *fdev, u16 reg, struct lna_message *msg, size_t min, size_t max);
int lna_get_status(struct fieldio_device *fdev, struct lna_status *status);

/* sysfs.c */
extern const struct attribute_group *lna_groups[];

#endif /* _FIELDIO_LNA_PSU_H */
