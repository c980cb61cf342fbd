// SPDX-License-Identifier: GPL-2.0-only
/* What the modules on one interface share: their options and the receiver. */

#include <linux/fieldio.h>
#include <linux/fieldio/bank.h>

#include "mdo601.h"

#define MDO_TIMEOUT_DEFAULT_MS	250
/* Another producer may take a whole second. */
#define MDO_TIMEOUT_FOLLOW_MS	1200

void mdo_publish_identity(struct fieldio_device *fdev, const struct mdo_stream *stream)
{
	struct mdo_identity id;

	if (!mdo_stream_has_identity(stream))
		return;

	mdo_stream_identity(stream, &id);
	fieldio_set_identity(fdev, FIELDIO_SERIAL_NUMBER, "%012llx", id.serial);
	fieldio_set_identity(fdev, FIELDIO_FIRMWARE, "%u.%u", id.version, id.subversion);
}

static void mdo_tell_device(struct mdo_station *station, const struct mdo_stream *before)
{
	const struct mdo_report *report = &station->stream.last;
	struct fieldio_device *fdev = station->fdev;
	bool news = report->sync_id != before->last.sync_id;

	if (!mdo_stream_has_identity(before))
		mdo_publish_identity(fdev, &station->stream);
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

	if (!mdo_stream_feed(&station->stream, frame->data, frame->len)) {
		if (station->fdev)
			fieldio_count(station->fdev, FIELDIO_BAD_FRAMES);
		return;
	}

	station->heard_at = ktime_get();
	station->reports++;
	if (mdo_is_awaited(&station->tally))
		mp->progress_at = station->heard_at;
	mdo_count_report(mp, station, &before.last);
	mdo_consider_audit(mp, station);
	mdo_plan_round(mp);

	if (station->fdev && mdo_stream_is_module(&station->stream))
		mdo_tell_device(station, &before);
	wake_up(&station->wait);
}

void mdo_receive(struct fieldio_port *port, const struct can_frame *frame)
{
	struct mdo_port *mp = fieldio_port_priv(port);
	canid_t index = frame->can_id - (MDO_TX_PDO + MDO_ADDRESS_FIRST);

	spin_lock(&mp->lock);
	if (index < ARRAY_SIZE(mp->stations)) {
		mdo_take_report(mp, &mp->stations[index], frame);
	} else if (frame->can_id == mp->sync_id || frame->can_id == MDO_DEFAULT_SYNC) {
		mp->foreign_at[frame->can_id == mp->sync_id] = ktime_get();
		mdo_count_sync(mp, frame->can_id);
	}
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
		mdo_publish_identity(fdev, &station->stream);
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

void mdo_forget_identity(struct fieldio_device *fdev)
{
	struct mdo_port *mp = mdo_port_of(fdev);

	spin_lock_bh(&mp->lock);
	mdo_station_of(fdev)->stream.mux_seen = 0;
	spin_unlock_bh(&mp->lock);
}

static int mdo_port_read_options(struct mdo_port *mp)
{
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
		pr_err(KBUILD_MODNAME ": " MDO_OPTION_SYNC_ID " must be 1 to 255\n");
	else if (mp->period_ms > MDO_PERIOD_MAX_MS)
		pr_err(KBUILD_MODNAME ": " MDO_OPTION_SYNC_PERIOD " must be 0 to %u\n",
		       MDO_PERIOD_MAX_MS);
	else if (!mp->timeout_ms || mp->timeout_ms > FIELDIO_TIMEOUT_MAX_MS)
		pr_err(KBUILD_MODNAME ": fieldio,timeout-ms must be 1 to %u\n",
		       FIELDIO_TIMEOUT_MAX_MS);
	else
		return 0;

	return -EINVAL;
}

int mdo_port_init(struct fieldio_port *port)
{
	struct mdo_port *mp = fieldio_port_priv(port);
	struct mdo_station *station;
	int ret;

	mp->port = port;
	mp->started_at = ktime_get();
	mdo_sync_init(mp);
	mutex_init(&mp->order_lock);
	spin_lock_init(&mp->lock);
	for (station = mp->stations; station < mp->stations + MDO_STATIONS; station++) {
		init_waitqueue_head(&station->wait);
		/* An earlier port's SYNCs may still be on their way. */
		mdo_tally_reset(&station->tally);
	}

	ret = mdo_port_read_options(mp);
	if (ret)
		return ret;

	mdo_sync_start(mp);

	return 0;
}

void mdo_port_exit(struct fieldio_port *port)
{
	struct mdo_port *mp = fieldio_port_priv(port);

	mdo_sync_stop(mp);
	mutex_destroy(&mp->order_lock);
}
