/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Modules report on every SYNC, whoever sent it, so a port follows all 62
 * addresses at all times. A device is one of them, claimed.
 */
#ifndef _FIELDIO_MDO601_H
#define _FIELDIO_MDO601_H

#include <linux/fieldio/can.h>
#include <linux/mutex.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "codec.h"

#define MDO_OUTPUTS	8
#define MDO_STATIONS	(MDO_ADDRESS_LAST - MDO_ADDRESS_FIRST + 1)
#define MDO_TRIES	3
/* By then all have answered a SYNC: 62 reports take 33 ms at 250 kbit/s. */
#define MDO_ANSWER_MS	40
#define MDO_AUDIT_SYNCS	6U

#define MDO_PERIOD_DEFAULT_MS	100
/* A module shows an error after a second without SYNC. */
#define MDO_PERIOD_MAX_MS	900

#define MDO_OPTION_SYNC_ID	"metrospetstekhnika,sync-id"
#define MDO_OPTION_SYNC_PERIOD	"metrospetstekhnika,sync-period-ms"
#define MDO_OPTION_MODE		"metrospetstekhnika,transmission-mode"

/**
 * struct mdo_tally - a module's SYNCs against its reports; see tally.c
 * @asked: the number of the latest SYNC
 * @answered: the latest report answers this one, or a later one
 * @settled: @answered when it was last known to be right
 * @commanded: @asked at the latest command
 * @echo_after: @asked at the command that @echo is of
 * @audited: @asked at the latest SYNC of an audit
 * @asked_at: when the latest SYNC was sent
 * @settled_at: when @answered was last right, or since when it cannot be
 * @audit_at: the module starts no audit before this
 * @came_at: when the latest reports came, oldest first
 * @run: reports in a row that were in step with the one before
 * @missed: SYNCs since the latest report
 * @audits: those that it has failed in a row
 * @echo: what only a command can make a report show; no SYNC identifier if nothing
 * @known: it has been settled at least once
 * @suspect: @answered is too far behind, for lag or for loss
 * @has_events: it has been put into an event mode
 */
struct mdo_tally {
	s64 asked;
	s64 answered;
	s64 settled;
	s64 commanded;
	s64 echo_after;
	s64 audited;
	ktime_t asked_at;
	ktime_t settled_at;
	ktime_t audit_at;
	ktime_t came_at[MDO_AUDIT_SYNCS];
	unsigned int run;
	unsigned int missed;
	unsigned int audits;
	struct mdo_report echo;
	bool known;
	bool suspect;
	bool has_events;
};

/* What has been heard from an address. All of it is under the port's lock. */
struct mdo_station {
	struct mdo_stream stream;
	struct mdo_tally tally;
	wait_queue_head_t wait;
	/* Told of changes while its driver is bound. */
	struct fieldio_device *fdev;
	ktime_t heard_at;
	/* A device without a driver is pinging it. */
	ktime_t sought_until;
	/* Its caller needs the answer to a later SYNC than this one, */
	s64 mark;
	/* and will build a command from it. */
	bool will_command;
	/* Outputs of which the bank learns without a poll. */
	u8 expected;
	unsigned int reports;
};

/* The latest run of unevenly spaced SYNCs; see sync.c. */
struct mdo_audit {
	ktime_t sent_at[MDO_AUDIT_SYNCS];
	ktime_t next_at;
	ktime_t ends_at;
	u32 beat_ms;
	u8 doublings;
	/* The pause after each SYNC. */
	u8 beats[MDO_AUDIT_SYNCS];
	u8 sent;
	bool running;
};

struct mdo_port {
	struct fieldio_port *port;
	struct delayed_work tick;
	struct delayed_work round;
	ktime_t started_at;
	u32 sync_id;
	/* 0 if another node produces SYNC. */
	u32 period_ms;
	u32 timeout_ms;

	struct mutex order_lock; /* frames are sent in the order in which they are counted */
	spinlock_t lock; /* protects what follows */
	ktime_t synced_at;
	/* The latest SYNC, command or report that a round was waiting for. */
	ktime_t progress_at;
	/* Another node's latest SYNC: 80h where that is not ours, and ours. */
	ktime_t foreign_at[2];
	/* Those who are waiting for a report. */
	unsigned int callers;
	/* Another round is needed, and with 80h too. */
	bool wanted;
	bool default_wanted;
	struct mdo_audit audit;
	struct mdo_station stations[MDO_STATIONS];
};

/**
 * struct mdo_device - a module with its driver bound; changes with the turn
 * @fdev: the device
 * @mode: how it should report between exchanges
 * @sync_id: what it should report on
 * @in_event_mode: it was left in an event mode, where it may ignore SYNC
 * @event_mode_at: its station's count of reports at that time
 * @confirmed_at: when a report last confirmed a command
 * @passive: the bank's next read is a poll, for which the latest report will do
 * @leaving: the exchange under way is the last, and outlives the port
 * @reboot: hands the module back at shutdown
 */
struct mdo_device {
	struct fieldio_device *fdev;
	unsigned int mode;
	u8 sync_id;
	bool in_event_mode;
	unsigned int event_mode_at;
	ktime_t confirmed_at;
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

static inline bool mdo_is_claimed(const struct mdo_station *station)
{
	return station->fdev || ktime_before(ktime_get(), station->sought_until);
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
void mdo_receive(struct fieldio_port *port, const struct can_frame *frame);
void mdo_subscribe(struct fieldio_device *fdev, bool on);
void mdo_publish_identity(struct fieldio_device *fdev, const struct mdo_stream *stream);
void mdo_forget_identity(struct fieldio_device *fdev);
void mdo_snapshot(struct fieldio_device *fdev, struct mdo_stream *stream);

/* sync.c */
void mdo_sync_init(struct mdo_port *mp);
void mdo_sync_start(struct mdo_port *mp);
void mdo_sync_stop(struct mdo_port *mp);
bool mdo_is_awaited(const struct mdo_tally *tally);
void mdo_want_round(struct mdo_port *mp, const struct mdo_station *station);
void mdo_plan_round(struct mdo_port *mp);
int mdo_run_round(struct mdo_port *mp, bool eager, ktime_t deadline);
void mdo_consider_audit(struct mdo_port *mp, struct mdo_station *station);

/* sysfs.c */
extern const char * const mdo_mode_names[MDO_MODES];
extern const struct attribute_group *mdo_groups[];
int mdo_add_counter(struct device *dev);

/* tally.c; all under the port's lock */
void mdo_tally_reset(struct mdo_tally *tally);
void mdo_tally_excuse(struct mdo_tally *tally);
bool mdo_is_led(const struct mdo_port *mp, const struct mdo_station *station);
bool mdo_needs_audit(const struct mdo_port *mp, const struct mdo_station *station);
void mdo_count_sync(struct mdo_port *mp, u8 id);
void mdo_count_command(struct mdo_station *station, u8 outputs, enum mdo_mode mode, u8 sync_id);
void mdo_count_report(struct mdo_port *mp, struct mdo_station *station,
		      const struct mdo_report *before);

#endif /* _FIELDIO_MDO601_H */
