// SPDX-License-Identifier: GPL-2.0-only
/* What the modules on one interface share: the SYNC producer and the receiver. */

#include <linux/fieldio/bank.h>
#include <linux/fieldio/transport.h>

#include "mdo601.h"

#define MDO_PERIOD_DEFAULT_MS	100
/* A module shows an error after a second without SYNC. */
#define MDO_PERIOD_MAX_MS	900
#define MDO_TIMEOUT_DEFAULT_MS	250
/* Another producer may take that whole second. */
#define MDO_TIMEOUT_FOLLOW_MS	1200
/* A periodic SYNC that finds no room is left out. */
#define MDO_TICK_PATIENCE_MS	3
/* A module has few buffers, so it cannot owe many reports. */
#define MDO_DUE_MAX		8

/*
 * Reports do not say which SYNC they answer, so count. A SYNC that a module
 * missed would stay in the count for ever: forget it after a pause in which
 * the module has spoken.
 */
static void mdo_count_sync(struct mdo_port *mp)
{
	ktime_t now = ktime_get();
	struct mdo_station *station;
	bool paused;

	lockdep_assert_held(&mp->lock);

	paused = ktime_ms_delta(now, mp->synced_at) >= min_t(u32, MDO_ANSWER_MS, mp->period_ms / 2);
	mp->synced_at = now;

	for (station = mp->stations; station < mp->stations + ARRAY_SIZE(mp->stations); station++) {
		if (paused && !station->missed) {
			station->due = 0;
			station->stale = 0;
		}
		station->due += station->due < MDO_DUE_MAX;
		station->missed += station->missed < U8_MAX;
	}
}

static int mdo_post_sync(struct mdo_port *mp, u8 id, ktime_t deadline)
{
	const struct can_frame frame = { .can_id = id };

	return fieldio_can_post(mp->port, &frame, deadline);
}

/* Sends no SYNC that is another producer's. */
int mdo_sync(struct mdo_port *mp, bool also_default, ktime_t deadline)
{
	int ret = 0;

	if (mp->period_ms) {
		spin_lock_bh(&mp->lock);
		mdo_count_sync(mp);
		spin_unlock_bh(&mp->lock);
		ret = mdo_post_sync(mp, mp->sync_id, deadline);
	}
	if (!ret && also_default && mp->sync_id != MDO_DEFAULT_SYNC)
		ret = mdo_post_sync(mp, MDO_DEFAULT_SYNC, deadline);

	return ret;
}

/* Whether it may be waiting for the default SYNC, as it does after a restart. */
bool mdo_is_astray(const struct mdo_port *mp, const struct mdo_station *station)
{
	lockdep_assert_held(&mp->lock);

	return !mdo_stream_is_module(&station->stream) || station->missed > 1 ||
	       station->stream.last.sync_id != mp->sync_id;
}

static bool mdo_any_is_astray(struct mdo_port *mp)
{
	const struct mdo_station *station;
	ktime_t now = ktime_get();
	bool astray = false;

	spin_lock_bh(&mp->lock);
	for (station = mp->stations; station < mp->stations + ARRAY_SIZE(mp->stations); station++)
		if (station->fdev || ktime_before(now, station->sought_until))
			astray |= mdo_is_astray(mp, station);
	spin_unlock_bh(&mp->lock);

	return astray;
}

static void mdo_tick(struct work_struct *work)
{
	struct mdo_port *mp = container_of(work, struct mdo_port, tick.work);
	unsigned int ms = mp->period_ms ?: MDO_PERIOD_DEFAULT_MS;

	queue_delayed_work(system_freezable_wq, &mp->tick, msecs_to_jiffies(ms));
	mdo_sync(mp, mdo_any_is_astray(mp), ktime_add_ms(ktime_get(), MDO_TICK_PATIENCE_MS));
}

static void mdo_publish_identity(struct mdo_station *station)
{
	struct mdo_identity id;

	if (!mdo_stream_has_identity(&station->stream))
		return;

	mdo_stream_identity(&station->stream, &id);
	fieldio_set_identity(station->fdev, FIELDIO_SERIAL_NUMBER, "%012llx", id.serial);
	fieldio_set_identity(station->fdev, FIELDIO_FIRMWARE, "%u.%u", id.version, id.subversion);
}

static void mdo_tell_device(struct mdo_station *station, const struct mdo_stream *before)
{
	const struct mdo_report *report = &station->stream.last;
	struct fieldio_device *fdev = station->fdev;
	bool news = report->sync_id != before->last.sync_id;

	if (!mdo_stream_has_identity(before))
		mdo_publish_identity(station);
	fieldio_bank_report_faults(fdev, report->faults);

	/* Finding a module that was offline is the core's job. */
	if (!mdo_stream_is_module(before)) {
		station->expected = report->outputs;
		return;
	}

	if (report->outputs != before->last.outputs) {
		news |= report->outputs != station->expected;
		station->expected = report->outputs;
	}
	if (news)
		fieldio_poll_now(fdev);
}

static void mdo_take_report(struct mdo_port *mp, struct mdo_station *station,
			    const struct can_frame *frame)
{
	const struct mdo_stream before = station->stream;
	u8 step = mdo_stream_feed(&station->stream, frame->data, frame->len);

	if (!step) {
		if (station->fdev)
			fieldio_count(station->fdev, FIELDIO_BAD_FRAMES);
		return;
	}

	station->heard_at = ktime_get();
	mp->heard_at = station->heard_at;
	station->missed = 0;
	station->due -= min(station->due, step);
	if (step > station->stale)
		station->reports++;
	station->stale -= min(station->stale, step);

	if (station->fdev && mdo_stream_is_module(&station->stream))
		mdo_tell_device(station, &before);
	wake_up(&station->wait);
}

static void mdo_receive(struct fieldio_port *port, const struct can_frame *frame)
{
	struct mdo_port *mp = fieldio_port_priv(port);
	canid_t index = frame->can_id - (MDO_TX_PDO + MDO_ADDRESS_FIRST);

	spin_lock(&mp->lock);
	if (index < ARRAY_SIZE(mp->stations))
		mdo_take_report(mp, &mp->stations[index], frame);
	else if (frame->can_id == mp->sync_id)
		mdo_count_sync(mp);
	spin_unlock(&mp->lock);
}

/* Starts or stops passing reports on to the device, which must have its bank. */
void mdo_subscribe(struct fieldio_device *fdev, bool on)
{
	struct mdo_station *station = mdo_station_of(fdev);
	struct mdo_port *mp = mdo_port_of(fdev);

	spin_lock_bh(&mp->lock);
	station->fdev = on ? fdev : NULL;
	station->sought_until = 0;
	if (on) {
		station->stream.lost = 0;
		station->expected = station->stream.last.outputs;
		mdo_publish_identity(station);
	}
	spin_unlock_bh(&mp->lock);
}

void mdo_snapshot(struct fieldio_device *fdev, struct mdo_stream *stream)
{
	struct mdo_port *mp = mdo_port_of(fdev);

	spin_lock_bh(&mp->lock);
	*stream = mdo_station_of(fdev)->stream;
	spin_unlock_bh(&mp->lock);
}

static int mdo_port_read_options(struct mdo_port *mp)
{
	const char *name = fieldio_port_link(mp->port)->name;
	int ret;

	mp->sync_id = MDO_DEFAULT_SYNC;
	mp->period_ms = MDO_PERIOD_DEFAULT_MS;
	ret = fieldio_port_option_u32(mp->port, MDO_OPTION_SYNC_ID, &mp->sync_id) ?:
	      fieldio_port_option_u32(mp->port, MDO_OPTION_SYNC_PERIOD, &mp->period_ms);
	mp->timeout_ms = mp->period_ms ? MDO_TIMEOUT_DEFAULT_MS : MDO_TIMEOUT_FOLLOW_MS;
	ret = ret ?: fieldio_port_option_u32(mp->port, "fieldio,timeout-ms", &mp->timeout_ms);
	if (ret)
		return ret;

	/* Identifier 0 is CANopen's network management. */
	if (!mp->sync_id || mp->sync_id > U8_MAX)
		pr_err("%s: " MDO_OPTION_SYNC_ID " must be 1 to 255\n", name);
	else if (mp->period_ms > MDO_PERIOD_MAX_MS)
		pr_err("%s: " MDO_OPTION_SYNC_PERIOD " must be 0 to %u\n", name, MDO_PERIOD_MAX_MS);
	else if (!mp->timeout_ms || mp->timeout_ms > FIELDIO_TIMEOUT_MAX_MS)
		pr_err("%s: fieldio,timeout-ms must be 1 to %u\n", name, FIELDIO_TIMEOUT_MAX_MS);
	else
		return 0;

	return -EINVAL;
}

int mdo_port_init(struct fieldio_port *port)
{
	struct mdo_port *mp = fieldio_port_priv(port);
	unsigned int i;
	int ret;

	mp->port = port;
	mp->started_at = ktime_get();
	INIT_DELAYED_WORK(&mp->tick, mdo_tick);
	spin_lock_init(&mp->lock);
	for (i = 0; i < ARRAY_SIZE(mp->stations); i++)
		init_waitqueue_head(&mp->stations[i].wait);

	ret = mdo_port_read_options(mp);
	if (ret)
		return ret;

	fieldio_can_listen(port, mdo_receive);
	if (mp->period_ms || mp->sync_id != MDO_DEFAULT_SYNC)
		queue_delayed_work(system_freezable_wq, &mp->tick, 0);

	return 0;
}

void mdo_port_exit(struct fieldio_port *port)
{
	struct mdo_port *mp = fieldio_port_priv(port);

	cancel_delayed_work_sync(&mp->tick);
	fieldio_can_listen(port, NULL);
}
