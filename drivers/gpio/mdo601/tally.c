// SPDX-License-Identifier: GPL-2.0-only
/*
 * Which SYNC a report answers.
 *
 * Reports do not say, and a link may lose frames or hold them for any time. It
 * does keep their order. So number the SYNCs for each module, and keep this true:
 *
 *   The latest report answers SYNC number @answered, or a later one.
 *
 * A call notes @asked, and uses no report until @answered is past that. Silence
 * never raises @answered, since a stall can always be longer. Three things do:
 *
 * - A report whose live count follows on from the last one's raises it by one.
 * - A report that shows what a command changed answers a SYNC after that command.
 * - Reports that come in the rhythm of an audit answer that audit's SYNCs.
 *
 * Each lost frame leaves @answered further behind. That is safe, and costs calls
 * one more round, until a write or an audit makes up for it.
 *
 * Another producer's SYNC cannot be given a rhythm, so mdo_follow() must do with less.
 */

#include "mdo601.h"

/* More reports than will ever come. */
#define MDO_DEBT_UNKNOWN	BIT_ULL(48)
/* How long a module may stay behind before that is audited. */
#define MDO_DEBT_LIFE_MS	15000
/* A silence of more SYNCs is audited at once. */
#define MDO_LONG_SILENCE	8
/* A producer that has been quiet for longer is gone. */
#define MDO_PRODUCER_GONE_MS	1200

static void mdo_settle(struct mdo_tally *tally, s64 answered)
{
	tally->answered = max(tally->answered, answered);
	tally->settled = tally->answered;
	tally->settled_at = ktime_get();
	tally->known = true;
	tally->suspect = false;
	tally->audits = 0;
	tally->audit_at = 0;
}

/* Any number of reports may be on their way. */
void mdo_tally_reset(struct mdo_tally *tally)
{
	tally->answered = tally->asked - MDO_DEBT_UNKNOWN;
	tally->settled = tally->answered;
	tally->settled_at = ktime_get();
	tally->suspect = true;
}

/* Takes it on trust that the module never heard the SYNCs since its last report. */
void mdo_tally_excuse(struct mdo_tally *tally)
{
	tally->answered = min(tally->answered + tally->missed, tally->asked);
	tally->missed = 0;
}

/* Whether another node sends the SYNC that the module answers. */
bool mdo_is_led(const struct mdo_port *mp, const struct mdo_station *station)
{
	bool own = station->stream.last.sync_id == mp->sync_id;

	return (own && !mp->period_ms) ||
	       ktime_before(ktime_get(), ktime_add_ms(mp->foreign_at[own], MDO_PRODUCER_GONE_MS));
}

static bool mdo_debt_is_old(const struct mdo_tally *tally)
{
	return ktime_ms_delta(ktime_get(), tally->settled_at) > MDO_DEBT_LIFE_MS;
}

bool mdo_needs_audit(const struct mdo_port *mp, const struct mdo_station *station)
{
	return (station->tally.suspect || mdo_debt_is_old(&station->tally)) &&
	       mdo_is_claimed(station) && mdo_stream_is_module(&station->stream) &&
	       station->tally.missed <= MDO_LONG_SILENCE && !mdo_is_led(mp, station);
}

/* Before a SYNC of ours is sent, and when another node's is heard. */
void mdo_count_sync(struct mdo_port *mp, u8 id)
{
	struct mdo_station *station;
	ktime_t now = ktime_get();

	lockdep_assert_held(&mp->lock);

	for (station = mp->stations; station < mp->stations + MDO_STATIONS; station++) {
		struct mdo_tally *tally = &station->tally;

		if (id != station->stream.last.sync_id && id != tally->echo.sync_id)
			continue;

		if (tally->answered == tally->asked)
			tally->settled_at = now;
		tally->asked++;
		tally->asked_at = now;
		tally->missed += tally->missed < UINT_MAX;
	}
}

static bool mdo_shows(const struct mdo_report *report, const struct mdo_report *command)
{
	return report->outputs == command->outputs && report->sync_id == command->sync_id;
}

/* Before a command is sent. */
void mdo_count_command(struct mdo_station *station, u8 outputs, enum mdo_mode mode, u8 sync_id)
{
	const struct mdo_report command = { .outputs = outputs, .sync_id = sync_id };
	const struct mdo_report restart = { .sync_id = MDO_DEFAULT_SYNC };
	struct mdo_tally *tally = &station->tally;

	tally->commanded = tally->asked;
	tally->has_events |= mode != MDO_ON_SYNC;

	/* An earlier command may yet show, and must not pass for this one. */
	if (tally->echo.sync_id &&
	    (tally->answered <= tally->echo_after || mdo_shows(&command, &tally->echo)))
		return;

	tally->echo = command;
	tally->echo_after = tally->asked;
	if (mdo_shows(&station->stream.last, &command) || mdo_shows(&restart, &command))
		tally->echo.sync_id = 0;
}

/* Whether the latest reports have each come the same time after a SYNC of the audit. */
static bool mdo_has_rhythm(const struct mdo_port *mp, const struct mdo_tally *tally)
{
	const struct mdo_audit *audit = &mp->audit;
	s64 least = S64_MAX, most = 0;
	unsigned int i;

	if (audit->sent < MDO_AUDIT_SYNCS || tally->run < MDO_AUDIT_SYNCS - 1)
		return false;

	for (i = 0; i < MDO_AUDIT_SYNCS; i++) {
		s64 lag = ktime_sub(tally->came_at[i], audit->sent_at[i]);

		least = min(least, lag);
		most = max(most, lag);
	}

	return least >= 0 && ktime_to_ms(most) <= mp->timeout_ms &&
	       ktime_to_ms(most - least) < audit->beat_ms / 2;
}

/*
 * Under a steady SYNC, a module that missed some looks for ever like one that
 * lags by as many. Believe the former when it is new or has just restarted, and
 * otherwise only after a long time in which a late command would have shown.
 */
static void mdo_follow(struct mdo_tally *tally, bool restarted)
{
	if (restarted)
		mdo_tally_excuse(tally);
	if (!tally->known || mdo_debt_is_old(tally))
		tally->answered = tally->asked;
	tally->answered = min(tally->answered, tally->asked);
}

/* The station's stream has just taken a report, which came after @before. */
void mdo_count_report(struct mdo_port *mp, struct mdo_station *station,
		      const struct mdo_report *before)
{
	const struct mdo_report *report = &station->stream.last;
	bool in_step = report->count == (before->count + 1) % MDO_LIVE_COUNTS;
	struct mdo_tally *tally = &station->tally;
	bool moved = report->sync_id != before->sync_id;
	bool broken = !in_step || moved || report->outputs != before->outputs;

	lockdep_assert_held(&mp->lock);

	memmove(tally->came_at, tally->came_at + 1, sizeof(tally->came_at) - sizeof(ktime_t));
	tally->came_at[MDO_AUDIT_SYNCS - 1] = station->heard_at;
	tally->run = in_step ? min(tally->run + 1, MDO_AUDIT_SYNCS) : 0;
	if (tally->missed > MDO_LONG_SILENCE) {
		tally->suspect = true;
		tally->settled_at = station->heard_at;
	}

	/* An event's report answers no SYNC. */
	if (in_step && !(tally->has_events && report->faults != before->faults))
		tally->answered++;

	if (tally->echo.sync_id && mdo_shows(report, &tally->echo)) {
		tally->echo.sync_id = 0;
		moved = false;
		mdo_settle(tally, tally->echo_after + 1);
	}

	if (mdo_is_led(mp, station))
		mdo_follow(tally, broken && mdo_is_first_after_restart(report));
	else if (moved || tally->answered > tally->asked)
		mdo_tally_reset(tally);		/* It answers SYNCs that were not counted. */
	else if (mdo_has_rhythm(mp, tally))
		mdo_settle(tally, tally->audited);

	if (tally->answered == tally->asked)
		mdo_settle(tally, tally->asked);
	tally->missed = 0;
}
