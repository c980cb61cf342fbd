// SPDX-License-Identifier: GPL-2.0-only
#include <termios.h>
#include <unistd.h>

#include "cli/confirm.h"
#include "cli/interrupt.h"
#include "cli/output.h"
#include "types/bytes.h"
#include "types/pos2/mass.h"
#include "types/pos2/pos2.h"
#include "usage/verb.h"

#define PERIOD_MS 100

/* As 73h gives it. */
enum point_state {
	POINT_READY,
	POINT_MOVING,
	POINT_SETTLED,
	POINTS_DONE,
	POINTS_FAILED
};

struct calibration {
	struct device dev;
	unsigned int channel;
	int exponent;
	/* All zero if the scale does not tell them. */
	struct pos2_characteristics before;
	unsigned int loads;
	/* The scale has ended the run itself. */
	bool over;
};

static int wait_for_enter(const struct calibration *cal)
{
	struct pollfd input = { .fd = STDIN_FILENO, .events = POLLIN };
	bool empty = true;
	char c = 0;

	/* The whole line, or the shell would get the rest of it. */
	while (c != '\n') {
		if (interrupt_poll(&input, 1, -1) <= 0 || read(STDIN_FILENO, &c, 1) != 1)
			return fail(cal->dev.name, "%s; the calibration is abandoned",
				    interrupted() ? "interrupted" : "the input has ended");
		empty &= c == '\r' || c == '\n';
	}
	if (empty)
		return 0;
	return fail(cal->dev.name, "only an empty line goes on, so the calibration is abandoned; "
				   "for other loads, set the points with 'fieldctl config'");
}

static int check_loads(struct calibration *cal)
{
	long long points[POS2_POINTS_MAX];
	int status = pos2_read_characteristics(&cal->dev, cal->channel, &cal->before);

	if (status || !pos2_has_usable_unit(&cal->before))
		return status == SETTING_ABSENT ? 0 : status;
	for (size_t i = 0; i < ARRAY_SIZE(points); i++)
		points[i] = POS2_NO_POINT;
	if (pos2_read_points(&cal->dev, cal->channel, &cal->before, points) ||
	    pos2_check_points(&cal->dev, &cal->before, points))
		return STATUS_FAILED;
	return 0;
}

static int measure_next(struct calibration *cal, unsigned int counts)
{
	struct fieldio_user_command cmd = { POS2_SIGNED(0x72), .unit = cal->channel };
	long long mg = mass_from_counts(counts, cal->exponent);

	/* An Enter typed ahead must not stand for a load that is not there yet. */
	tcflush(STDIN_FILENO, TCIFLUSH);
	printf("Load %u", ++cal->loads);
	if (cal->before.bytes[POS2_POINTS])
		printf(" of %u", cal->before.bytes[POS2_POINTS]);
	if (counts)
		printf(": put %s kg on the platform", mass_format(mg, cal->exponent).text);
	else
		printf(": empty the platform");
	puts(", then press Enter.");

	return out_end() ?: wait_for_enter(cal) ?: pos2_run(&cal->dev, &cmd, "measure the load");
}

/* A scale may leave the mode before it has been asked for the result. */
static int judge_by_counter(struct calibration *cal)
{
	struct pos2_characteristics now;

	cal->over = true;
	if (cal->before.bytes[POS2_POINTS] &&
	    !pos2_read_characteristics(&cal->dev, cal->channel, &now) &&
	    now.bytes[POS2_CALIBRATIONS] != cal->before.bytes[POS2_CALIBRATIONS])
		return 0;
	return fail(cal->dev.name, "the scale left calibration mode and gave no result; "
				   "check it with a known load");
}

static int guide(struct calibration *cal)
{
	struct fieldio_user_command cmd = { POS2_SIGNED(0x73), .unit = cal->channel,
					    .reply_min = 6 };
	unsigned int state = POINT_READY, last;
	int status = 0;

	while (!status) {
		int error = pos2_try(&cal->dev, &cmd);

		if (pos2_refused(&cmd, error, POS2_WRONG_MODE))
			return judge_by_counter(cal);
		if (error)
			return pos2_fail(&cal->dev, &cmd, "follow the calibration", error);

		last = state;
		state = cmd.reply[5];
		if (!cal->loads && state != POINT_READY)
			return fail(
				cal->dev.name,
				"an earlier calibration was still open, and is now closed; run this again");
		cal->over = state == POINTS_DONE || state == POINTS_FAILED;

		switch (state) {
		case POINT_READY:
			status = measure_next(cal, get_le(cmd.reply + 3, 2));
			break;
		case POINT_MOVING:
		case POINT_SETTLED:
			if (state != last)
				puts(state == POINT_MOVING ? "  waiting for the load to settle" :
							     "  measuring");
			break;
		case POINTS_DONE:
			return 0;
		case POINTS_FAILED:
			return fail(cal->dev.name, "the calibration failed and the old one stays; "
						   "check the loads and try again");
		default:
			return fail(cal->dev.name, "calibration state %u is not in the manual",
				    state);
		}

		if (!status)
			status = out_end();
		if (!status && !interrupt_sleep(PERIOD_MS))
			status = fail(cal->dev.name, "interrupted; the calibration is abandoned");
	}
	return status;
}

static int calibrate(struct calibration *cal)
{
	struct fieldio_user_command abort = { POS2_SIGNED(0x74), .unit = cal->channel };
	bool entered;
	int status = pos2_enter_calibration(&cal->dev, &entered);

	if (status && !entered)
		return status;
	if (!status)
		status = guide(cal);

	interrupt_defer();
	/* Should this fail, leaving the mode ends the run too, or says why not. */
	if (!cal->over)
		pos2_try(&cal->dev, &abort);
	if (!status)
		puts("The scale is calibrated.");
	if (pos2_leave_calibration(&cal->dev))
		status = STATUS_FAILED;
	interrupt_allow();
	return status;
}

static int run(const struct args *args)
{
	struct calibration cal = {};
	struct device *dev = &cal.dev;
	struct pos2_iio iio;
	int status = pos2_open(dev, args, &cal.channel) ?: pos2_iio_find(&iio, dev, cal.channel);
	int error = status ? 0 : pos2_iio_exponent(&iio, &cal.exponent);

	if (error)
		status = pos2_iio_fail(dev, "calibrate", error);
	if (!status)
		status = confirm(
			dev->name,
			"this replaces the scale's calibration, and can void its verification");
	if (!status)
		status = command_hold(dev) ?: check_loads(&cal);
	return status ?: calibrate(&cal);
}

static const struct opt options[] = { POS2_CHANNEL_OPTION, {} };

static struct verb calibrate_verb = {
	.name = "calibrate",
	.usage = "NAME [--channel N]",
	.summary = "calibrate a scale with known loads",
	.help = "Names each load in turn and waits for an empty line on standard "
		"input, with --yes too. The loads are the settings point1 and up. "
		"Any other line, Ctrl-C, the end of the input or an error abandons the run, and "
		"the scale always leaves calibration mode. Nothing else can use "
		"the scale meanwhile.",
	.example = "fieldctl calibrate counter",
	.options = options,
	.min_words = 1,
	.max_words = 1,
	.asks = true,
	.run = run,
};
REGISTER_VERB(calibrate_verb)
