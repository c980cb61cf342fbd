// SPDX-License-Identifier: GPL-2.0-only
/*
 * Reading and switching one module.
 *
 * A command carries all eight outputs and has no reply. So it is built from a
 * report of just now, and confirmed by the answer to a SYNC that follows it:
 *
 *   SYNC, report, command, SYNC, report
 *
 * A module that is in an event mode may not give the first report. But
 * a restart would have put it back into SYNC mode, so its silence says that its
 * outputs are as they were. The command then puts it into SYNC mode, and a
 * second one back into its event mode.
 */

#include <linux/delay.h>
#include <linux/fieldio/transport.h>
#include <linux/sched/signal.h>

#include "mdo601.h"

/* A confirmation this young needs no successor, so writes in a row take one round each. */
#define MDO_JUST_HEARD_US	2000
/* A command that cannot leave in this time is built again from a newer report. */
#define MDO_COMMAND_LIFE_MS	100
/* Longer than the core's pauses between pings of a device. */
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
	if (!fieldio_port_is_connected(fdev->port))
		return -EHOSTDOWN;

	return fatal_signal_pending(current) ? -EINTR : 0;
}

static bool mdo_meets(const struct mdo_report *report, const struct mdo_goal *goal)
{
	return !((report->outputs ^ goal->outputs) & goal->mask) &&
	       (!goal->sync_id || report->sync_id == goal->sync_id);
}

/* Whether the latest report is known to answer a later SYNC than number @mark. */
static bool mdo_has_answered(const struct mdo_station *station, s64 mark)
{
	return station->tally.answered > mark && station->tally.run &&
	       mdo_stream_is_module(&station->stream);
}

/* Whether the rounds so far will not bring the answer that the station's caller needs. */
static bool mdo_needs_round(const struct mdo_port *mp, const struct mdo_station *station)
{
	const struct mdo_tally *tally = &station->tally;

	if (tally->asked == station->mark && mdo_stream_is_module(&station->stream))
		return true;
	if (!tally->missed && !mdo_is_awaited(tally) && !mdo_has_answered(station, station->mark) &&
	    ktime_after(station->heard_at, mp->synced_at))
		return true;

	return ktime_ms_delta(ktime_get(), mp->progress_at) >= MDO_ANSWER_MS;
}

/* As mdo_await(), for one timeout. */
static int mdo_listen(struct fieldio_device *fdev, const struct mdo_goal *goal,
		      struct mdo_report *report)
{
	struct mdo_station *station = mdo_station_of(fdev);
	struct mdo_port *mp = mdo_port_of(fdev);
	ktime_t deadline = ktime_add_ms(ktime_get(), mp->timeout_ms);
	int ret = 0, outcome = -ETIMEDOUT;
	unsigned int reports;
	bool ask, eager;

	spin_lock_bh(&mp->lock);
	station->mark = goal ? station->tally.commanded : station->tally.asked;
	eager = !mp->callers++;

	while (!ret) {
		if (mdo_has_answered(station, station->mark)) {
			*report = station->stream.last;
			outcome = !goal || mdo_meets(report, goal) ? 0 : -EIO;
		}
		if (!outcome || ktime_after(ktime_get(), deadline))
			break;

		reports = station->reports;
		ask = mdo_needs_round(mp, station);
		if (ask)
			mdo_want_round(mp, station);
		spin_unlock_bh(&mp->lock);

		ret = mdo_interruption(fdev) ?: (ask ? mdo_run_round(mp, eager, deadline) : 0);
		if (!ret)
			wait_event_timeout(station->wait, READ_ONCE(station->reports) != reports,
					   msecs_to_jiffies(MDO_ANSWER_MS) + 1);
		eager = false;
		spin_lock_bh(&mp->lock);
	}

	mp->callers--;
	if (!ret && outcome == -ETIMEDOUT) {
		station->tally.suspect = true;
		if (!station->tally.missed)
			mdo_consider_audit(mp, station);
		mdo_plan_round(mp);
	}
	spin_unlock_bh(&mp->lock);

	return ret ?: outcome;
}

static ktime_t mdo_audit_end(struct mdo_port *mp)
{
	ktime_t end;

	spin_lock_bh(&mp->lock);
	end = mp->audit.ends_at;
	spin_unlock_bh(&mp->lock);

	return end;
}

/*
 * Waits for a report that answers a SYNC from now on, or with a goal, for one that
 * meets it and answers a SYNC after the latest command. Returns -EIO if such
 * reports all missed the goal, and -ETIMEDOUT if there was none.
 */
static int mdo_await(struct fieldio_device *fdev, const struct mdo_goal *goal,
		     struct mdo_report *report)
{
	struct mdo_port *mp = mdo_port_of(fdev);
	ktime_t start = ktime_get(), end;
	int ret;

	ret = mdo_listen(fdev, goal, report);
	end = mdo_audit_end(mp);
	if (ret != -ETIMEDOUT || ktime_before(end, start))
		return ret;

	/* An audit has kept its SYNC back, or may yet clear the module. */
	while (ktime_before(ktime_get(), min(end, mdo_audit_end(mp)))) {
		ret = mdo_interruption(fdev);
		if (ret || fieldio_must_give_way())
			return ret ?: -ETIMEDOUT;
		msleep(MDO_ANSWER_MS / 2);
	}

	return mdo_listen(fdev, goal, report);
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

	if (mp->period_ms && READ_ONCE(mdo_station_of(fdev)->tally.missed) < MDO_TRIES)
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

/* Explains a failure, if the module has spoken since its count of reports was @reports. */
static bool mdo_blame_lag(struct fieldio_device *fdev, unsigned int reports)
{
	struct mdo_report report;

	if (READ_ONCE(mdo_station_of(fdev)->reports) == reports ||
	    !mdo_latest(fdev, S64_MAX, &report))
		return false;

	dev_warn_ratelimited(&fdev->dev,
			     "reports come too late to trust; a slow link needs a --reply-timeout above %u ms\n",
			     mdo_port_of(fdev)->timeout_ms);

	return true;
}

static int mdo_command(struct mdo_device *mdo, u8 outputs, enum mdo_mode mode)
{
	struct mdo_station *station = mdo_station_of(mdo->fdev);
	struct mdo_port *mp = mdo_port_of(mdo->fdev);
	ktime_t deadline = ktime_add_ms(ktime_get(), MDO_COMMAND_LIFE_MS);
	struct can_frame frame = {
		.can_id = MDO_RX_PDO + mdo->fdev->address,
		.len = MDO_COMMAND_LEN,
	};
	int ret;

	mdo_encode(frame.data, outputs, mode, mdo->sync_id);

	mutex_lock(&mp->order_lock);
	spin_lock_bh(&mp->lock);
	mdo_count_command(station, outputs, mode, mdo->sync_id);
	station->expected = outputs;
	station->will_command = false;
	mp->progress_at = ktime_get();
	mdo_plan_round(mp);
	spin_unlock_bh(&mp->lock);

	ret = fieldio_can_send(mdo->fdev->port, &frame, deadline);
	mutex_unlock(&mp->order_lock);

	return ret;
}

/* A module that misses this only reports more than it should. */
static void mdo_enter_event_mode(struct mdo_device *mdo, const struct mdo_report *report)
{
	if (mdo->mode == MDO_ON_SYNC || mdo_command(mdo, report->outputs, mdo->mode) == -EHOSTDOWN)
		return;

	mdo->in_event_mode = true;
	mdo->event_mode_at = READ_ONCE(mdo_station_of(mdo->fdev)->reports);
}

/* Learns what to build a command from. Returns 1 if that is silence in an event mode. */
static int mdo_learn(struct mdo_device *mdo, bool writing, struct mdo_report *report)
{
	struct fieldio_device *fdev = mdo->fdev;
	struct mdo_station *station = mdo_station_of(fdev);
	struct mdo_port *mp = mdo_port_of(fdev);
	struct mdo_tally *tally = &station->tally;
	unsigned int reports;
	bool recent;
	int ret;

	spin_lock_bh(&mp->lock);
	recent = mdo_has_answered(station, tally->commanded) &&
		 ktime_us_delta(ktime_get(), mdo->confirmed_at) <= MDO_JUST_HEARD_US;
	*report = station->stream.last;
	reports = station->reports;
	station->will_command = writing;
	spin_unlock_bh(&mp->lock);

	ret = writing && recent ? 0 : mdo_await(fdev, NULL, report);
	if (!ret)
		return 0;

	spin_lock_bh(&mp->lock);
	station->will_command = false;
	if (ret == -ETIMEDOUT && mdo->in_event_mode && station->reports == reports &&
	    mdo_stream_is_module(&station->stream)) {
		/* No audit could clear it of the SYNCs that it has ignored. */
		if (mdo_is_led(mp, station))
			mdo_tally_excuse(tally);
		ret = 1;
	}
	spin_unlock_bh(&mp->lock);

	return ret;
}

static int mdo_try(struct mdo_device *mdo, u8 mask, u8 value, struct mdo_report *report,
		   bool *sent)
{
	const struct mdo_goal goal = { .mask = mask, .outputs = value, .sync_id = mdo->sync_id };
	int ret;

	ret = mdo_learn(mdo, mask, report);
	if (ret < 0)
		return ret;
	if (!ret && !mask && !mdo->in_event_mode && mdo_meets(report, &goal))
		return 0;

	ret = mdo_command(mdo, (report->outputs & ~mask) | value, MDO_ON_SYNC);
	if (ret && ret != -ETIMEDOUT)
		return ret;

	*sent = true;
	ret = ret ?: mdo_await(mdo->fdev, &goal, report);
	if (!ret || ret == -EIO)
		mdo->in_event_mode = false;
	if (!ret)
		mdo->confirmed_at = ktime_get();

	return ret;
}

/*
 * Another producer's SYNCs may reach us as late as the reports, and then the only
 * sign of lag is a command that does not show.
 */
static void mdo_miss_command(struct fieldio_device *fdev)
{
	struct mdo_station *station = mdo_station_of(fdev);
	struct mdo_port *mp = mdo_port_of(fdev);

	spin_lock_bh(&mp->lock);
	if (mdo_is_led(mp, station))
		mdo_tally_reset(&station->tally);
	spin_unlock_bh(&mp->lock);
}

/* As mdo_exchange(), but leaves the module in SYNC mode. */
static int mdo_converse(struct mdo_device *mdo, u8 mask, u8 value, struct mdo_report *report)
{
	struct fieldio_device *fdev = mdo->fdev;
	unsigned int reports, tries = 0;
	bool sent = false;
	int ret;

	fieldio_count(fdev, FIELDIO_EXCHANGES);
	for (;;) {
		reports = READ_ONCE(mdo_station_of(fdev)->reports);
		ret = mdo_try(mdo, mask, value, report, &sent);
		if (ret == -ETIMEDOUT)
			fieldio_count(fdev, FIELDIO_TIMEOUTS);
		if ((ret != -ETIMEDOUT && ret != -EIO) || ++tries == MDO_TRIES ||
		    fieldio_must_give_way())
			break;
		fieldio_count_retry(fdev, tries, ret == -ETIMEDOUT);
	}
	if (ret && sent && mask)
		mdo_miss_command(fdev);
	if (ret != -ETIMEDOUT && ret != -EHOSTDOWN)
		return ret;

	/*
	 * A module in an event mode that ignored its command may have lost power.
	 * Should that return just before another one, its loads would come on again.
	 */
	if (sent && mdo->in_event_mode && mdo_latest(fdev, S64_MAX, report) &&
	    (report->outputs || mask))
		mdo->in_event_mode = false;
	if (!(ret == -ETIMEDOUT && mdo_blame_lag(fdev, reports)) && !mdo->in_event_mode)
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
		mdo_enter_event_mode(mdo, report);

	return ret;
}

/* For polls, which run one at a time. It neither waits for SYNC nor wakes a module. */
int mdo_review(struct mdo_device *mdo, struct mdo_report *report)
{
	struct fieldio_device *fdev = mdo->fdev;
	struct mdo_station *station = mdo_station_of(fdev);
	struct mdo_port *mp = mdo_port_of(fdev);
	bool unconfirmed;

	if (mdo->in_event_mode) {
		/* Reports on SYNC after SYNC are no events: it may have restarted. */
		if (READ_ONCE(station->reports) - mdo->event_mode_at >= MDO_TRIES &&
		    READ_ONCE(station->tally.missed) <= 1 && !mdo_await(fdev, NULL, report))
			mdo_enter_event_mode(mdo, report);

		if (mdo_latest(fdev, S64_MAX, report))
			return 0;
		mdo->in_event_mode = false;
	}

	if (!mdo_is_reporting(fdev, report)) {
		mdo_doubt(fdev);
		return -EHOSTDOWN;
	}

	spin_lock_bh(&mp->lock);
	unconfirmed = station->tally.answered <= station->tally.commanded;
	spin_unlock_bh(&mp->lock);

	if (unconfirmed || report->sync_id != mdo->sync_id || mdo->mode != MDO_ON_SYNC)
		return mdo_exchange(mdo, 0, 0, report);

	return 0;
}

static int mdo_seek(struct fieldio_device *fdev)
{
	struct mdo_device *mdo = dev_get_drvdata(&fdev->dev);
	struct mdo_station *station = mdo_station_of(fdev);
	struct mdo_port *mp = mdo_port_of(fdev);
	bool background = fieldio_is_background(fdev);
	bool events = mdo && mdo->in_event_mode;
	unsigned int reports, tries = MDO_TRIES;
	struct mdo_report report;
	int ret;

	/* What was heard on the last link says nothing of this one. */
	if (fdev->reconnected && !events)
		mdo_doubt(fdev);
	else if (!fdev->reconnected && !READ_ONCE(station->tally.suspect) &&
		 mdo_is_reporting(fdev, &report))
		return 0;

	if (events && (!background || fdev->reconnected))
		return mdo_converse(mdo, 0, 0, &report);

	/* A ping in the background must not hold up the polls: the periodic SYNC has asked. */
	if (background)
		tries = fdev->reconnected ||
			ktime_ms_delta(ktime_get(), mp->started_at) < mp->timeout_ms;
	if (!tries)
		return -EHOSTDOWN;

	do {
		reports = READ_ONCE(station->reports);
		ret = mdo_await(fdev, NULL, &report);
	} while (ret == -ETIMEDOUT && --tries && !fieldio_must_give_way());
	if (ret != -ETIMEDOUT)
		return ret;

	mdo_blame_lag(fdev, reports);

	return -EHOSTDOWN;
}

static void mdo_claim_until(struct fieldio_device *fdev, ktime_t until)
{
	struct mdo_port *mp = mdo_port_of(fdev);

	spin_lock_bh(&mp->lock);
	mdo_station_of(fdev)->sought_until = until;
	spin_unlock_bh(&mp->lock);
}

int mdo_ping(struct fieldio_device *fdev)
{
	int ret;

	mdo_claim_until(fdev, KTIME_MAX);
	ret = mdo_seek(fdev);
	mdo_claim_until(fdev, ktime_add_ms(ktime_get(), MDO_SEEK_MS));

	return ret;
}

/*
 * Hurries the identity along, for all modules at once. If that fails it comes
 * later, unless the module may not be used without it.
 */
int mdo_identify(struct fieldio_device *fdev)
{
	bool needed = fieldio_expects_serial_number(fdev);
	unsigned int rounds = mdo_port_of(fdev)->period_ms ? MDO_LIVE_COUNTS : 0;
	struct mdo_stream stream;
	int ret = 0;

	if (needed) {
		rounds = MDO_TRIES * MDO_LIVE_COUNTS;
		mdo_forget_identity(fdev);
	}

	while (!ret) {
		mdo_snapshot(fdev, &stream);
		if (!rounds-- || mdo_stream_has_identity(&stream))
			break;
		ret = mdo_await(fdev, NULL, &stream.last);
	}

	if (!needed)
		return 0;
	if (!mdo_stream_has_identity(&stream))
		return ret == -EINTR || ret == -ENODEV ? ret : -EHOSTDOWN;

	mdo_publish_identity(fdev, &stream);

	return fieldio_check_serial_number(fdev);
}

/* Leaves the module answering the default SYNC, or nobody could find it again. */
void mdo_hand_back(struct mdo_device *mdo)
{
	struct mdo_report report;

	if (!mdo_latest(mdo->fdev, S64_MAX, &report) ||
	    (!mdo->in_event_mode && report.sync_id == MDO_DEFAULT_SYNC))
		return;

	mdo->mode = MDO_ON_SYNC;
	mdo->sync_id = MDO_DEFAULT_SYNC;
	mdo->leaving = true;
	if (mdo_learn(mdo, true, &report) < 0 || mdo_command(mdo, report.outputs, MDO_ON_SYNC))
		dev_warn(&mdo->fdev->dev,
			 "cannot put it back on SYNC 80h; cycle its power if it is not found again\n");
	mdo->leaving = false;
	mdo->in_event_mode = false;
	mdo_doubt(mdo->fdev);
}
