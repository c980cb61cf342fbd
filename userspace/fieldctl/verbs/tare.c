// SPDX-License-Identifier: GPL-2.0-only
#include "kernel/sysfs.h"
#include "types/pos2/mass.h"
#include "types/pos2/pos2.h"
#include "usage/verb.h"

/* In counts. Where the scale does not tell, what a request can hold. */
static unsigned int maximum_tare(const struct pos2_iio *iio, int exponent)
{
	char text[32];
	long long mg;

	if (sysfs_read(iio->dir, "maximum_tare", text, sizeof(text)) || !mass_scan(text, &mg))
		return UINT16_MAX;
	return mg / mass_from_counts(1, exponent);
}

static int to_counts(const struct device *dev, unsigned int channel, long long mg,
		     unsigned int *counts)
{
	struct pos2_iio iio;
	int exponent, error, status = pos2_iio_find(&iio, dev, channel);

	/* No tare is the same in every unit. */
	if (status || !mg)
		return status;
	error = pos2_iio_exponent(&iio, &exponent);
	if (error)
		return pos2_iio_fail(dev, "set the tare", error);
	return mass_to_counts(dev->name, "tare", mg, exponent, maximum_tare(&iio, exponent),
			      counts);
}

static int run(const struct args *args)
{
	struct fieldio_user_command cmd = { POS2_SIGNED(0x31) };
	const char *mass = args->words[1];
	unsigned int channel, counts = 0;
	struct device dev;
	long long mg = 0;
	int status = mass ? mass_parse(args->words[0], "tare", mass, &mg) : 0;

	if (!status)
		status = pos2_open(&dev, args, &channel);
	if (!status && mass)
		status = to_counts(&dev, channel, mg, &counts);
	if (status)
		return status;

	if (mass)
		cmd = (struct fieldio_user_command){ POS2_SIGNED(0x32, counts, counts >> 8) };
	cmd.unit = channel;
	return pos2_run(&dev, &cmd, "set the tare");
}

static const struct opt options[] = { POS2_CHANNEL_OPTION, {} };

static struct verb tare_verb = {
	.name = "tare",
	.usage = "NAME [MASS] [--channel N]",
	.summary = "set or clear a scale's tare",
	.help = "Takes the load on the platform as the tare, or else MASS; 0 "
		"clears it. 1.25, 1,25, 1.25kg and 1250g are the same mass. One "
		"that is ambiguous, as 1,250 is, or finer than the scale's unit "
		"is refused.",
	.example = "fieldctl tare counter\n"
		   "fieldctl tare counter 120g",
	.options = options,
	.min_words = 1,
	.max_words = 2,
	.run = run,
};
REGISTER_VERB(tare_verb)
