// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "cli/clock.h"
#include "cli/interrupt.h"
#include "cli/output.h"
#include "kernel/sysfs.h"
#include "types/pos2/mass.h"
#include "types/pos2/pos2.h"
#include "usage/verb.h"

#define PERIOD_MS 100

struct weighing {
	struct device dev;
	struct pos2_iio iio;
	bool only_stable;
	/* 0 is never. */
	long long deadline;
};

struct sample {
	long long weight, tare;
	unsigned long status;
	/* A negative errno, in place of the rest. */
	int error;
};

static struct sample take(const struct weighing *job)
{
	struct sample sample = {};
	const char *rest;
	char text[96];

	sample.error = sysfs_read(job->iio.dir, "sample", text, sizeof(text));
	if (sample.error)
		return sample;

	rest = mass_scan(text, &sample.weight);
	rest = rest && *rest ? mass_scan(rest + 1, &sample.tare) : NULL;
	if (rest)
		sample.status = strtoul(rest, NULL, 16);
	else
		sample.error = -EPROTO;
	return sample;
}

static bool is_wanted(const struct weighing *job, const struct sample *sample)
{
	return sample->error || !job->only_stable || (sample->status & POS2_STABLE);
}

static int print(const struct weighing *job, const struct sample *sample)
{
	int exponent = MASS_EXPONENT_MIN;
	struct mass_text weight, tare;

	/* It only says how many zeros to leave out. */
	pos2_iio_exponent(&job->iio, &exponent);
	weight = mass_format(sample->weight, exponent);
	tare = mass_format(sample->tare, exponent);

	if (out_is_json()) {
		out_decimal("weight", weight.text);
		out_decimal("tare", tare.text);
		out_string("unit", "kg");
		out_bool("stable", sample->status & POS2_STABLE);
		out_bool("fixed", sample->status & POS2_FIXED);
	} else {
		printf("%s kg", weight.text);
		if (sample->tare)
			printf(" net, tare %s kg", tare.text);
		puts(sample->status & POS2_STABLE ? "" : " (moving)");
	}
	return out_end();
}

/* Returns false once the time is up or a signal has come. */
static bool pause_briefly(const struct weighing *job)
{
	return (!job->deadline || now_ms() < job->deadline) && interrupt_sleep(PERIOD_MS);
}

static int weigh_once(const struct weighing *job)
{
	do {
		struct sample sample = take(job);

		if (sample.error)
			return pos2_iio_fail(&job->dev, "weigh", sample.error);
		if (is_wanted(job, &sample))
			return print(job, &sample);
	} while (pause_briefly(job));

	return interrupt_check(job->dev.name) ?:
		       fail(job->dev.name, "the load did not settle in time; "
					   "steady it or give a longer --timeout");
}

static bool differs(const struct sample *a, const struct sample *b)
{
	return a->error != b->error || a->weight != b->weight || a->tare != b->tare ||
	       ((a->status ^ b->status) & (POS2_STABLE | POS2_FIXED));
}

static int watch(const struct weighing *job)
{
	struct sample last = { .error = INT_MIN };

	do {
		struct sample sample = take(job);
		bool is_news = differs(&sample, &last) && is_wanted(job, &sample);

		last = sample;
		if (is_news && sample.error)
			pos2_iio_fail(&job->dev, "weigh", sample.error);
		else if (is_news && print(job, &sample))
			return STATUS_FAILED;
	} while (last.error != -ENODEV && last.error != -ENOENT && pause_briefly(job));

	return last.error ? STATUS_FAILED : 0;
}

static int parse_timeout(const struct args *args, long long *deadline)
{
	const char *text = args_value(args, "timeout");
	char with_unit[32];
	long long ms;
	size_t len;

	if (!text)
		return 0;
	/* Here a bare number is seconds. */
	len = snprintf(with_unit, sizeof(with_unit), "%s%s", text,
		       text[strspn(text, "0123456789.,")] ? "" : "s");
	if (len >= sizeof(with_unit) || !number_parse_ms(with_unit, 0, INT_MAX, &ms))
		return fail_usage(args->words[0],
				  "bad --timeout '%.64s'; give a time such as 500ms, 5s or 1min",
				  text);
	*deadline = now_ms() + ms;
	return 0;
}

static int run(const struct args *args)
{
	struct weighing job = { .only_stable = args_flag(args, "stable") };
	unsigned int channel;
	int status = pos2_channel(args, &channel) ?: parse_timeout(args, &job.deadline);

	if (!status)
		status = device_find_ready(&job.dev, args->words[0], "pos2");
	if (!status)
		status = pos2_iio_find(&job.iio, &job.dev, channel);
	if (status)
		return status;

	interrupt_catch();
	return args_flag(args, "watch") ? watch(&job) : weigh_once(&job);
}

static const struct opt options[] = {
	{ "stable", NULL, "wait until the load has settled" },
	{ "watch", NULL, "go on, and print a line for each change" },
	{ "timeout", "TIME", "stop after this long, as in 500ms or 1min; a bare 5 is seconds" },
	POS2_CHANNEL_OPTION,
	{},
};

static struct verb weigh_verb = {
	.name = "weigh",
	.usage = "NAME [--stable] [--watch] [--timeout TIME] [--channel N]",
	.summary = "show the weight on a scale",
	.help = "Prints the net weight in kg. An overload, a fault or a silent "
		"scale is an error, and so is a load that has not settled when "
		"--timeout ends --stable. Needs no privilege.\n"
		"--watch reports each error once and carries on, until Ctrl-C "
		"or --timeout; it fails if its last reading did. With --stable "
		"it prints a line each time the load comes to rest.",
	.example = "fieldctl weigh counter --stable --timeout 5\n"
		   "fieldctl weigh counter --watch --json",
	.options = options,
	.min_words = 1,
	.max_words = 1,
	.prints = true,
	.run = run,
};
REGISTER_VERB(weigh_verb)
