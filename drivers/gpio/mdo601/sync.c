// SPDX-License-Identifier: GPL-2.0-only
/*
 * When SYNC is sent.
 *
 * All modules answer every SYNC, so the period and all callers share rounds: the
 * next SYNC waits for the reports of the last, and for the commands built from them.
 *
 * An audit takes over for a few rounds, and spaces them unevenly. A stall can
 * imitate a pause and a backlog can imitate a prompt answer, but neither knows the
 * rhythm. Callers use those rounds like any others.
 */

#include "mdo601.h"

/* A SYNC that no caller sends is left out if it finds no room. */
#define MDO_PATIENCE_MS		3
/* A lone caller does not wait for a round to end, so two can be under way. */
#define MDO_ROUNDS_OPEN		2

/* A beat must hold a round: a report takes this long through slcan at 115200 baud. */
#define MDO_REPORT_MS		2
#define MDO_BEATS_PER_TIMEOUT	6
#define MDO_BEAT_MIN_MS		30
/* Longer ones make the modules blink red, so they are for when none works. */
#define MDO_BEAT_UNSEEN_MS	(MDO_PERIOD_MAX_MS / MDO_AUDIT_SYNCS)
/* Failed audits cycle through so many lengths of beat, each twice the last. */
#define MDO_BEAT_LENGTHS	3
/* One before the first SYNC, and then pauses of 1 to MDO_AUDIT_SYNCS - 1. */
#define MDO_AUDIT_BEATS		(1 + MDO_AUDIT_SYNCS * (MDO_AUDIT_SYNCS - 1) / 2)
/* The rest between audits for a module that keeps failing them doubles up to this. */
#define MDO_AUDIT_REST_MAX_MS	4000U
#define MDO_AUDIT_DOUBLINGS	7

/* Whether it may be waiting for the default SYNC, as it does after a restart. */
static bool mdo_needs_default(const struct mdo_port *mp, const struct mdo_station *station)
{
	return !mdo_stream_is_module(&station->stream) || station->tally.missed > 1 ||
	       station->stream.last.sync_id != mp->sync_id;
}

static bool mdo_any_needs_default(struct mdo_port *mp)
{
	struct mdo_station *station;

	for (station = mp->stations; station < mp->stations + MDO_STATIONS; station++)
		if (mdo_is_claimed(station) && mdo_needs_default(mp, station))
			return true;

	return false;
}

/* A module that has fallen further behind holds nobody up. */
bool mdo_is_awaited(const struct mdo_tally *tally)
{
	return tally->answered < tally->asked && tally->asked - tally->settled <= MDO_ROUNDS_OPEN;
}

static bool mdo_round_is_open(struct mdo_port *mp)
{
	struct mdo_station *station;

	for (station = mp->stations; station < mp->stations + MDO_STATIONS; station++)
		if (mdo_is_awaited(&station->tally) ||
		    (station->will_command && station->tally.answered > station->mark))
			return true;

	return false;
}

static ktime_t mdo_next_round(struct mdo_port *mp, bool eager)
{
	if (mp->audit.running)
		return mp->audit.next_at;
	if (!mp->wanted)
		return KTIME_MAX;
	if (eager || !mdo_round_is_open(mp))
		return 0;

	return min(ktime_add_ms(mp->progress_at, MDO_ANSWER_MS),
		   ktime_add_ms(mp->synced_at, MDO_PERIOD_MAX_MS));
}

/* After anything that may have brought the next round nearer. */
void mdo_plan_round(struct mdo_port *mp)
{
	ktime_t at = mdo_next_round(mp, false);

	lockdep_assert_held(&mp->lock);

	if (at != KTIME_MAX)
		mod_delayed_work(system_freezable_wq, &mp->round,
				 usecs_to_jiffies(max_t(s64, ktime_us_delta(at, ktime_get()), 0)));
}

/*
 * The longest pause comes first, and the others in each of their orders in turn,
 * so that the late reports of one audit do not pass for those of another.
 */
static void mdo_compose_rhythm(u8 *beats)
{
	static atomic_t serial;
	unsigned int i, code = atomic_inc_return(&serial);

	for (i = 0; i < MDO_AUDIT_SYNCS; i++)
		beats[i] = MDO_AUDIT_SYNCS - 1 - i;

	for (i = MDO_AUDIT_SYNCS - 2; i > 1; code /= i--)
		swap(beats[i], beats[1 + code % i]);
}

/* An unsteady link passes only with longer beats, but those would hold up modules that work. */
static unsigned int mdo_beat_doublings(struct mdo_port *mp)
{
	struct mdo_station *station;
	bool failed = false;

	for (station = mp->stations; station < mp->stations + MDO_STATIONS; station++) {
		if (!mdo_is_claimed(station) || !mdo_stream_is_module(&station->stream))
			continue;
		if (!station->tally.audits && !mdo_needs_audit(mp, station))
			return 0;
		failed |= station->tally.audits;
	}

	return failed ? (mp->audit.doublings + 1) % MDO_BEAT_LENGTHS : 0;
}

/* A module has just reported. Starts an audit if it needs one and may have one. */
void mdo_consider_audit(struct mdo_port *mp, struct mdo_station *station)
{
	u32 rest_max = max(MDO_AUDIT_REST_MAX_MS, mp->timeout_ms);
	struct mdo_audit *audit = &mp->audit;
	unsigned int modules = 0;

	lockdep_assert_held(&mp->lock);

	if (audit->running || !mdo_needs_audit(mp, station) ||
	    ktime_before(ktime_get(), station->tally.audit_at))
		return;

	for (station = mp->stations; station < mp->stations + MDO_STATIONS; station++)
		modules += mdo_stream_is_module(&station->stream);

	mdo_compose_rhythm(audit->beats);
	audit->beat_ms = max(mp->timeout_ms / MDO_BEATS_PER_TIMEOUT, modules * MDO_REPORT_MS);
	audit->doublings = mdo_beat_doublings(mp);
	audit->beat_ms = max_t(u32, audit->beat_ms, MDO_BEAT_MIN_MS) << audit->doublings;
	if (!audit->doublings)
		audit->beat_ms = min_t(u32, audit->beat_ms, MDO_BEAT_UNSEEN_MS);
	audit->next_at = ktime_add_ms(mp->synced_at, audit->beat_ms);
	audit->ends_at = ktime_add_ms(ktime_get(), MDO_AUDIT_BEATS * audit->beat_ms);
	audit->sent = 0;
	audit->running = true;

	for (station = mp->stations; station < mp->stations + MDO_STATIONS; station++) {
		struct mdo_tally *tally = &station->tally;
		u32 rest = mp->timeout_ms;

		if (!mdo_needs_audit(mp, station))
			continue;

		/* The three tries of one call get an audit of each length. */
		if (tally->audits >= MDO_BEAT_LENGTHS - 1)
			rest = min(rest << tally->audits, rest_max);
		tally->audit_at = ktime_add_ms(audit->ends_at, rest);
		tally->audits += tally->audits < MDO_AUDIT_DOUBLINGS;
	}
}

/* One of the audit's SYNCs has been counted. It ends early if nobody needs it any more. */
static void mdo_advance_audit(struct mdo_port *mp)
{
	struct mdo_audit *audit = &mp->audit;
	struct mdo_station *station;
	bool needed = false;

	for (station = mp->stations; station < mp->stations + MDO_STATIONS; station++) {
		station->tally.audited = station->tally.asked;
		needed |= mdo_needs_audit(mp, station);
	}

	audit->sent_at[audit->sent] = mp->synced_at;
	audit->next_at = ktime_add_ms(mp->synced_at, audit->beats[audit->sent] * audit->beat_ms);
	audit->running = ++audit->sent < MDO_AUDIT_SYNCS && needed;
	if (!audit->running)
		audit->ends_at = mp->synced_at;
}

static int mdo_post_sync(struct mdo_port *mp, u8 id, ktime_t deadline)
{
	const struct can_frame frame = { .can_id = id };

	return fieldio_can_post(mp->port, &frame, deadline);
}

/* Starts the next round if it is due, or else plans it. Sends no SYNC that is another's. */
int mdo_run_round(struct mdo_port *mp, bool eager, ktime_t deadline)
{
	bool own = false, also_default = false;
	int ret = 0;

	mutex_lock(&mp->order_lock);
	spin_lock_bh(&mp->lock);
	if (!ktime_before(ktime_get(), mdo_next_round(mp, eager))) {
		own = mp->period_ms;
		also_default = mp->sync_id != MDO_DEFAULT_SYNC &&
			       (mp->default_wanted ||
				(mp->audit.running && mdo_any_needs_default(mp)));
		mp->wanted = false;
		mp->default_wanted = false;
		mp->synced_at = ktime_get();
		mp->progress_at = mp->synced_at;
		if (own)
			mdo_count_sync(mp, mp->sync_id);
		if (also_default)
			mdo_count_sync(mp, MDO_DEFAULT_SYNC);
		if (mp->audit.running)
			mdo_advance_audit(mp);
	}
	mdo_plan_round(mp);
	spin_unlock_bh(&mp->lock);

	if (own)
		ret = mdo_post_sync(mp, mp->sync_id, deadline);
	if (!ret && also_default)
		ret = mdo_post_sync(mp, MDO_DEFAULT_SYNC, deadline);
	mutex_unlock(&mp->order_lock);

	return ret;
}

/* mdo_run_round() must follow. */
void mdo_want_round(struct mdo_port *mp, const struct mdo_station *station)
{
	const struct mdo_tally *tally = &station->tally;
	bool late = tally->missed && ktime_ms_delta(ktime_get(), tally->asked_at) >= MDO_ANSWER_MS;

	lockdep_assert_held(&mp->lock);

	mp->wanted = true;
	mp->default_wanted |= late || mdo_needs_default(mp, station);
}

static void mdo_round(struct work_struct *work)
{
	struct mdo_port *mp = container_of(work, struct mdo_port, round.work);

	mdo_run_round(mp, false, ktime_add_ms(ktime_get(), MDO_PATIENCE_MS));
}

static void mdo_tick(struct work_struct *work)
{
	struct mdo_port *mp = container_of(work, struct mdo_port, tick.work);
	unsigned int ms = mp->period_ms ?: MDO_PERIOD_DEFAULT_MS;

	queue_delayed_work(system_freezable_wq, &mp->tick, msecs_to_jiffies(ms));

	spin_lock_bh(&mp->lock);
	mp->wanted = true;
	mp->default_wanted |= mdo_any_needs_default(mp);
	spin_unlock_bh(&mp->lock);

	mdo_round(&mp->round.work);
}

void mdo_sync_init(struct mdo_port *mp)
{
	INIT_DELAYED_WORK(&mp->tick, mdo_tick);
	INIT_DELAYED_WORK(&mp->round, mdo_round);
}

void mdo_sync_start(struct mdo_port *mp)
{
	if (mp->period_ms || mp->sync_id != MDO_DEFAULT_SYNC)
		queue_delayed_work(system_freezable_wq, &mp->tick, 0);
}

/* Once the receiver has stopped, since that plans rounds too. */
void mdo_sync_stop(struct mdo_port *mp)
{
	cancel_delayed_work_sync(&mp->tick);
	cancel_delayed_work_sync(&mp->round);
}
