// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading and switching one module.
 *
 * A command carries all eight outputs and has no reply. So it is built from a
 * report of just now, and confirmed by the answer to a SYNC that follows it:
 *
 *   SYNC, report, command, SYNC, report
 *
 * A module that is parked in an event mode may not give the first report. But
 * a restart would have put it back into SYNC mode, so its silence says that its
 * outputs are as they were. The command then wakes it, and a second one parks it.
 */

#include <linux/fieldio/transport.h>
#include <linux/sched/signal.h>

#include "mdo601.h"

/* A report this young needs no successor, so writes in a row take one round each. */
#define MDO_JUST_HEARD_US	2000
/* A command that cannot leave in this time is built again from a newer report. */
#define MDO_COMMAND_LIFE_MS	100
/* For how long reports must keep coming without showing a write, before it is given up. */
#define MDO_LAG_MS		2000
/* Longer than the core's pauses between looks for a device. */
#define MDO_SEEK_MS		10000

/* Which report an exchange is waiting for. */
struct mdo_goal {
	u8 mask;
	u8 outputs;
	/* 0 for any. */
	u8 sync_id;
};

static int mdo_interruption(struct fieldio_device *fdev)
{
	struct mdo_device *mdo = dev_get_drvdata(&fdev->dev);

	if (mdo && mdo->leaving)
		return 0;
	if (fieldio_port_is_dead(fdev->port))
		return -ENODEV;

	return fatal_signal_pending(current) ? -EINTR : 0;
}

static bool mdo_meets(const struct mdo_report *report, const struct mdo_goal *goal)
{
	return !((report->outputs ^ goal->outputs) & goal->mask) &&
	       (!goal->sync_id || report->sync_id == goal->sync_id);
}

/*
 * Waits for a report that answers a SYNC from now on, and meets the goal if
 * there is one. Returns -EIO if there were only others, -ETIMEDOUT if none.
 */
static int mdo_await(struct fieldio_device *fdev, const struct mdo_goal *goal,
		     struct mdo_report *report)
{
	struct mdo_station *station = mdo_station_of(fdev);
	struct mdo_port *mp = mdo_port_of(fdev);
	ktime_t deadline = ktime_add_ms(ktime_get(), mp->timeout_ms);
	bool ask = true, astray, answered, late;
	int ret, outcome = -ETIMEDOUT;
	unsigned int reports;

	spin_lock_bh(&mp->lock);
	station->stale = station->due;
	reports = station->reports;
	astray = mdo_is_astray(mp, station);
	spin_unlock_bh(&mp->lock);

	do {
		late = ktime_after(ktime_get(), deadline);
		ret = mdo_interruption(fdev) ?: (ask ? mdo_sync(mp, astray, deadline) : 0);
		if (ret)
			return ret;

		wait_event_timeout(station->wait, READ_ONCE(station->reports) != reports,
				   msecs_to_jiffies(MDO_ANSWER_MS) + 1);

		spin_lock_bh(&mp->lock);
		answered = station->reports != reports && mdo_stream_is_module(&station->stream);
		reports = station->reports;
		*report = station->stream.last;
		/* Another SYNC would only add to reports that are still coming in. */
		ask = ktime_ms_delta(ktime_get(), mp->heard_at) >= MDO_ANSWER_MS;
		spin_unlock_bh(&mp->lock);

		if (answered && (!goal || mdo_meets(report, goal)))
			return 0;
		if (answered)
			outcome = -EIO;
		astray = true;
	} while (!late);

	return outcome;
}

/* Returns the latest report if it is a module's and no older than @us. */
static bool mdo_latest(struct fieldio_device *fdev, s64 us, struct mdo_report *report)
{
	struct mdo_station *station = mdo_station_of(fdev);
	struct mdo_port *mp = mdo_port_of(fdev);
	bool good;

	spin_lock_bh(&mp->lock);
	good = mdo_stream_is_module(&station->stream) &&
	       ktime_us_delta(ktime_get(), station->heard_at) <= us;
	*report = station->stream.last;
	spin_unlock_bh(&mp->lock);

	return good;
}

/* The same while reports keep coming. A host that has sent no SYNC cannot miss any. */
static bool mdo_is_reporting(struct fieldio_device *fdev, struct mdo_report *report)
{
	struct mdo_port *mp = mdo_port_of(fdev);
	s64 us = (mp->period_ms + MDO_TRIES * mp->timeout_ms) * USEC_PER_MSEC;

	if (mp->period_ms && READ_ONCE(mdo_station_of(fdev)->missed) < MDO_TRIES)
		us = S64_MAX;

	return mdo_latest(fdev, us, report);
}

static void mdo_doubt(struct fieldio_device *fdev)
{
	struct mdo_station *station = mdo_station_of(fdev);
	struct mdo_port *mp = mdo_port_of(fdev);

	spin_lock_bh(&mp->lock);
	mdo_stream_doubt(&station->stream);
	spin_unlock_bh(&mp->lock);
}

static int mdo_command(struct mdo_device *mdo, u8 outputs, enum mdo_mode mode)
{
	struct mdo_port *mp = mdo_port_of(mdo->fdev);
	struct can_frame frame = {
		.can_id = MDO_RX_PDO + mdo->fdev->address,
		.len = MDO_COMMAND_LEN,
	};

	mdo_encode(frame.data, outputs, mode, mdo->sync_id);
	spin_lock_bh(&mp->lock);
	mdo_station_of(mdo->fdev)->expected = outputs;
	spin_unlock_bh(&mp->lock);

	return fieldio_can_send(mdo->fdev->port, &frame,
				ktime_add_ms(ktime_get(), MDO_COMMAND_LIFE_MS));
}

/* A module that is not parked after all only reports more than it should. */
static void mdo_park(struct mdo_device *mdo, const struct mdo_report *report)
{
	if (mdo->mode == MDO_ON_SYNC || mdo_command(mdo, report->outputs, mdo->mode) == -EHOSTDOWN)
		return;

	mdo->parked = true;
	mdo->parked_at = READ_ONCE(mdo_station_of(mdo->fdev)->reports);
}

/* Learns what to build a command from. Returns 1 if that is a parked module's silence. */
static int mdo_learn(struct mdo_device *mdo, bool writing, struct mdo_report *report)
{
	struct fieldio_device *fdev = mdo->fdev;
	struct mdo_port *mp = mdo_port_of(fdev);
	int ret;

	if (writing && !mdo->unconfirmed && mdo_latest(fdev, MDO_JUST_HEARD_US, report))
		return 0;

	ret = mdo_await(fdev, NULL, report);
	if (!ret && mdo->unconfirmed) {
		/* The silence may have been a stall, with old reports still to come. */
		mdo->unseen_until = ktime_add_ms(ktime_get(), MDO_LAG_MS);
		mdo->unconfirmed = false;
	}
	if (ret != -ETIMEDOUT || !mdo->parked || !mdo_latest(fdev, S64_MAX, report))
		return ret;

	/* It owes nothing for the SYNCs that it has ignored. */
	spin_lock_bh(&mp->lock);
	mdo_station_of(fdev)->due = 0;
	spin_unlock_bh(&mp->lock);

	return 1;
}

/*
 * On a congested bus a report can be older than the last write, and a command
 * built from it would take that write back. The outputs in @mask are set anyway.
 */
static int mdo_outwait_lag(struct mdo_device *mdo, u8 mask, struct mdo_report *report)
{
	const struct mdo_goal goal = { .mask = mdo->unseen & ~mask, .outputs = mdo->written };

	while (!mdo_meets(report, &goal) && ktime_before(ktime_get(), mdo->unseen_until)) {
		int ret = mdo_await(mdo->fdev, &goal, report);

		if (ret && ret != -EIO)
			return ret;
	}
	mdo->unseen &= mask;

	return 0;
}

static int mdo_try(struct mdo_device *mdo, u8 mask, u8 value, struct mdo_report *report,
		   bool *sent)
{
	const struct mdo_goal goal = { .mask = mask, .outputs = value, .sync_id = mdo->sync_id };
	int ret;

	ret = mdo_learn(mdo, mask, report);
	if (ret < 0)
		return ret;
	if (!ret && !mask && !mdo->parked && mdo_meets(report, &goal))
		return 0;

	ret = ret ? 0 : mdo_outwait_lag(mdo, mask, report);
	if (ret)
		return ret;

	mdo->written = (report->outputs & ~mask) | value;
	ret = mdo_command(mdo, mdo->written, MDO_ON_SYNC);
	if (ret && ret != -ETIMEDOUT)
		return ret;

	*sent = true;
	ret = ret ?: mdo_await(mdo->fdev, &goal, report);
	mdo->unseen = ret ? mask : 0;
	mdo->unseen_until = ktime_add_ms(ktime_get(), MDO_LAG_MS);
	mdo->unconfirmed = ret && ret != -EIO;
	if (!mdo->unconfirmed)
		mdo->parked = false;

	return ret;
}

/* As mdo_exchange(), but leaves the module in SYNC mode. */
static int mdo_converse(struct mdo_device *mdo, u8 mask, u8 value, struct mdo_report *report)
{
	struct fieldio_device *fdev = mdo->fdev;
	unsigned int tries = 0;
	bool sent = false;
	int ret;

	fieldio_count(fdev, FIELDIO_EXCHANGES);
	for (;;) {
		ret = mdo_try(mdo, mask, value, report, &sent);
		if (ret == -ETIMEDOUT)
			fieldio_count(fdev, FIELDIO_TIMEOUTS);
		if ((ret != -ETIMEDOUT && ret != -EIO) || ++tries == MDO_TRIES)
			break;
		fieldio_count_retry(fdev, tries, ret == -ETIMEDOUT);
	}
	if (ret != -ETIMEDOUT && ret != -EHOSTDOWN)
		return ret;

	/*
	 * A parked module that ignored its command may have lost power. Should
	 * that return just before another one, its loads would come on again.
	 */
	if (sent && mdo->parked && mdo_latest(fdev, S64_MAX, report) && (report->outputs || mask))
		mdo->parked = false;
	if (!mdo->parked)
		mdo_doubt(fdev);

	return sent && mask ? -ETIMEDOUT : -EHOSTDOWN;
}

/*
 * Sets the outputs in @mask, if any, and gets a report from after that. With
 * -EIO the report is good too, but is not what was asked for.
 */
int mdo_exchange(struct mdo_device *mdo, u8 mask, u8 value, struct mdo_report *report)
{
	int ret = mdo_converse(mdo, mask, value, report);

	if (!ret || ret == -EIO)
		mdo_park(mdo, report);

	return ret;
}

/* For polls, which run one at a time. It neither waits for SYNC nor wakes a module. */
int mdo_review(struct mdo_device *mdo, struct mdo_report *report)
{
	struct fieldio_device *fdev = mdo->fdev;
	struct mdo_station *station = mdo_station_of(fdev);

	if (mdo->parked) {
		/* Reports on SYNC after SYNC are no events: it may have restarted. */
		if (READ_ONCE(station->reports) - mdo->parked_at >= MDO_TRIES &&
		    READ_ONCE(station->missed) <= 1 && !mdo_await(fdev, NULL, report))
			mdo_park(mdo, report);

		if (mdo_latest(fdev, S64_MAX, report))
			return 0;
		mdo->parked = false;
	}

	if (!mdo_is_reporting(fdev, report)) {
		mdo_doubt(fdev);
		return -EHOSTDOWN;
	}
	if (mdo->unconfirmed || report->sync_id != mdo->sync_id || mdo->mode != MDO_ON_SYNC)
		return mdo_exchange(mdo, 0, 0, report);

	return 0;
}

int mdo_ping(struct fieldio_device *fdev)
{
	struct mdo_device *mdo = dev_get_drvdata(&fdev->dev);
	struct mdo_port *mp = mdo_port_of(fdev);
	unsigned int tries = MDO_TRIES;
	struct mdo_report report;
	int ret = -EHOSTDOWN;

	if (mdo_is_reporting(fdev, &report))
		return 0;

	/* A look in the background must not hold up the polls: the periodic SYNC has asked. */
	if (current_work())
		tries = ktime_ms_delta(ktime_get(), mp->started_at) < mp->timeout_ms;
	else if (mdo && mdo->parked)
		return mdo_converse(mdo, 0, 0, &report);

	for (; tries; tries--) {
		ret = mdo_await(fdev, NULL, &report);
		if (ret != -ETIMEDOUT)
			break;
	}
	if (ret != -ETIMEDOUT && ret != -EHOSTDOWN)
		return ret;

	spin_lock_bh(&mp->lock);
	mdo_station_of(fdev)->sought_until = ktime_add_ms(ktime_get(), MDO_SEEK_MS);
	spin_unlock_bh(&mp->lock);

	return -EHOSTDOWN;
}

/* Hurries the identity along, for all modules at once. If that fails it comes later. */
int mdo_identify(struct fieldio_device *fdev)
{
	unsigned int rounds = mdo_port_of(fdev)->period_ms ? MDO_LIVE_COUNTS : 0;
	struct mdo_stream stream;

	do {
		mdo_snapshot(fdev, &stream);
	} while (rounds-- && !mdo_stream_has_identity(&stream) &&
		 !mdo_await(fdev, NULL, &stream.last));

	return 0;
}

/* Leaves the module answering the default SYNC, or nobody could find it again. */
void mdo_hand_back(struct mdo_device *mdo)
{
	struct mdo_report report;

	if (!mdo_latest(mdo->fdev, S64_MAX, &report) ||
	    (!mdo->parked && report.sync_id == MDO_DEFAULT_SYNC))
		return;

	mdo->mode = MDO_ON_SYNC;
	mdo->sync_id = MDO_DEFAULT_SYNC;
	mdo->leaving = true;
	if (mdo_learn(mdo, true, &report) < 0 || mdo_command(mdo, report.outputs, MDO_ON_SYNC))
		dev_warn(&mdo->fdev->dev,
			 "cannot put it back on SYNC 80h; cycle its power if it is not found again\n");
	mdo->leaving = false;
	mdo->parked = false;
	mdo_doubt(mdo->fdev);
}
