/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Modules report on every SYNC, whoever sent it, so a port follows all 62
 * addresses at all times. A device is one of them, claimed.
 */
#ifndef _FIELDIO_MDO601_H
#define _FIELDIO_MDO601_H

#include <linux/fieldio/can.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "codec.h"

#define MDO_OUTPUTS	8
#define MDO_TRIES	3
/* By then all have answered a SYNC: 62 reports take 33 ms at 250 kbit/s. */
#define MDO_ANSWER_MS	40

#define MDO_OPTION_SYNC_ID	"metrospetstekhnika,sync-id"
#define MDO_OPTION_SYNC_PERIOD	"metrospetstekhnika,sync-period-ms"
#define MDO_OPTION_MODE		"metrospetstekhnika,transmission-mode"

/* What has been heard from an address. All of it is under the port's lock. */
struct mdo_station {
	struct mdo_stream stream;
	wait_queue_head_t wait;
	/* Told of changes while its driver is bound. */
	struct fieldio_device *fdev;
	ktime_t heard_at;
	/* A device without a driver is looking for it. */
	ktime_t sought_until;
	/* Counts those that were not stale. */
	unsigned int reports;
	/* Outputs of which the bank learns without a poll. */
	u8 expected;
	/* SYNCs since the last report. */
	u8 missed;
	/* Reports that are still due for SYNCs so far. */
	u8 due;
	/* Those among them that an exchange must not take for its answer. */
	u8 stale;
};

struct mdo_port {
	struct fieldio_port *port;
	struct delayed_work tick;
	ktime_t started_at;
	u32 sync_id;
	/* 0 if another node produces SYNC. */
	u32 period_ms;
	u32 timeout_ms;

	spinlock_t lock; /* protects what follows */
	ktime_t synced_at;
	ktime_t heard_at;
	struct mdo_station stations[MDO_ADDRESS_LAST - MDO_ADDRESS_FIRST + 1];
};

/**
 * struct mdo_device - a module with its driver bound; changes with the turn
 * @fdev: the device
 * @mode: how it should report between exchanges
 * @sync_id: what it should report on
 * @parked: it was left in an event mode, where it may ignore SYNC
 * @parked_at: its station's count of reports at that time
 * @unconfirmed: no report has followed the last command
 * @written: the outputs in the last command
 * @unseen: those that it was to switch and that no report has shown
 * @unseen_until: when to stop expecting them
 * @passive: the bank's next read is a poll, for which the latest report will do
 * @leaving: the exchange under way is the last, and outlives the port
 * @reboot: hands the module back at shutdown
 */
struct mdo_device {
	struct fieldio_device *fdev;
	unsigned int mode;
	u8 sync_id;
	bool parked;
	unsigned int parked_at;
	bool unconfirmed;
	u8 written;
	u8 unseen;
	ktime_t unseen_until;
	bool passive;
	bool leaving;
	struct notifier_block reboot;
};

static inline struct mdo_port *mdo_port_of(struct fieldio_device *fdev)
{
	return fieldio_port_priv(fdev->port);
}

static inline struct mdo_station *mdo_station_of(struct fieldio_device *fdev)
{
	return &mdo_port_of(fdev)->stations[fdev->address - MDO_ADDRESS_FIRST];
}

/* driver.c */
int mdo_ask(struct mdo_device *mdo, struct mdo_report *report);

/* exchange.c */
int mdo_ping(struct fieldio_device *fdev);
int mdo_identify(struct fieldio_device *fdev);
int mdo_exchange(struct mdo_device *mdo, u8 mask, u8 value, struct mdo_report *report);
int mdo_review(struct mdo_device *mdo, struct mdo_report *report);
void mdo_hand_back(struct mdo_device *mdo);

/* hwmon.c */
int mdo_add_sensor(struct mdo_device *mdo);

/* port.c */
int mdo_port_init(struct fieldio_port *port);
void mdo_port_exit(struct fieldio_port *port);
int mdo_sync(struct mdo_port *mp, bool also_default, ktime_t deadline);
bool mdo_is_astray(const struct mdo_port *mp, const struct mdo_station *station);
void mdo_subscribe(struct fieldio_device *fdev, bool on);
void mdo_snapshot(struct fieldio_device *fdev, struct mdo_stream *stream);

/* sysfs.c */
extern const char * const mdo_mode_names[MDO_MODES];
extern const struct attribute_group *mdo_groups[];
int mdo_add_counter(struct device *dev);

#endif /* _FIELDIO_MDO601_H */
