/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _FIELDIO_POWER8_H
#define _FIELDIO_POWER8_H

#include <linux/fieldio/bank.h>
#include <linux/sysfs.h>

#include "codec.h"

/* All of this belongs to whoever has the turn. */
struct power8 {
	struct fieldio_device *fdev;
	/* A copy, because whether only the host switches is a setting of the unit. */
	struct fieldio_bank_ops ops;
	/* How many the chip was made for, and how many the unit last reported. */
	unsigned int modules;
	unsigned int modules_now;
	/* The interval of soft switching, or 0. */
	unsigned int soft_ms;
	/* Channels that may be in the unit's queue, and until when. */
	u64 queued;
	u64 queued_until;
	/* Not 0 while the unit may be blocked: how many resets may yet go unanswered. */
	unsigned int resets_left;
	/* A user's command may have made any of this untrue. */
	bool stale;
};

static inline struct power8 *to_power8(struct fieldio_device *fdev)
{
	return dev_get_drvdata(&fdev->dev);
}

/* channels.c */
extern const struct fieldio_bank_ops power8_bank_ops;
int power8_read_channels(struct power8 *unit, u64 *channels);

/* driver.c */
int power8_query(struct power8 *unit, u8 code, void *reply, size_t reply_min, size_t reply_max);
int power8_order(struct power8 *unit, const u8 *request, size_t len);
int power8_catch_up(struct power8 *unit);

/* panel.c */
extern const struct attribute_group *power8_groups[];
int power8_register_leds(struct power8 *unit);

#endif /* _FIELDIO_POWER8_H */
