// SPDX-License-Identifier: GPL-2.0-only
/* pulse, and cycle, which is the same with on and off changed round. */
#include <errno.h>
#include <inttypes.h>
#include <linux/fieldio.h>

#include "cli/output.h"
#include "kernel/lines.h"
#include "kernel/type.h"
#include "usage/verb.h"

static int start(const struct args *args, const char *verb, bool by_device)
{
	const char *name = args->words[0], *outputs = args->words[1];
	long long ms, count, most = FIELDIO_TIME_MAX_MS;
	struct device dev;
	uint64_t mask;
	char text[48];
	int status;

	if (!number_parse_ms(args->words[2], 1, most, &ms))
		return fail_usage(name, "bad time '%.64s'; give 1ms to 24h, as in 500ms or 2s",
				  args->words[2]);
	status = device_find_ready(&dev, name, NULL);
	if (status)
		return status;
	if (by_device && dev.type->pulse_max_ms && ms > dev.type->pulse_max_ms)
		return fail_usage(name, "bad time '%.64s'; a %s times 1ms to %ums", args->words[2],
				  dev.type->name, dev.type->pulse_max_ms);
	count = device_number(&dev, "output_count");
	if (count == -ENOENT)
		return device_unsupported(&dev, verb);
	if (count < 0 || count > OUTPUTS_MAX)
		return device_fail(&dev, verb, -ENODEV);
	if (!lines_parse(outputs, count, &mask))
		return fail_usage(name,
				  "bad outputs '%.64s'; give numbers from 1 to %lld, as in 1+3",
				  outputs, count);

	snprintf(text, sizeof(text), "0x%" PRIx64 " %lld", mask, ms);
	status = device_write(&dev, verb, text);
	if (status == -ENOENT)
		return device_unsupported(&dev, verb);
	if (status)
		return device_fail(&dev, verb, status);

	if (out_is_json()) {
		snprintf(text, sizeof(text), "0x%" PRIx64, mask);
		out_string("device", name);
		out_string("outputs", text);
		out_number("ms", ms);
	}
	return 0;
}

static int run_pulse(const struct args *args)
{
	return start(args, "pulse", true);
}

static int run_cycle(const struct args *args)
{
	return start(args, "cycle", false);
}

#define LINES_HELP                                                               \
	"LINES is a list such as 2, 1+3 or 1-4. They count from 1, as in the "   \
	"line name NAME.out1, and not from 0 as GPIO offsets do. TIME is up to " \
	"24h; a plain number is milliseconds. A later write to a line cancels "  \
	"its timer. The group fieldio needs no privilege.\n"

static struct verb pulse_verb = {
	.name = "pulse",
	.usage = "NAME LINES TIME",
	.summary = "switch outputs on for a time",
	.help = LINES_HELP "The command returns when the pulse has begun. A "
			   "power-interrupter times up to 65535ms itself, and ends the pulse "
			   "even if this computer loses power. On the other types the kernel "
			   "ends it, as long as the device stays attached.",
	.example = "fieldctl pulse rack 2 1.5s",
	.min_words = 3,
	.max_words = 3,
	.prints = true,
	.run = run_pulse,
};
REGISTER_VERB(pulse_verb)

static struct verb cycle_verb = {
	.name = "cycle",
	.usage = "NAME LINES TIME",
	.summary = "switch outputs off for a time, and then on",
	.help = LINES_HELP "The command returns when the outputs are off. The kernel "
			   "switches them on, so this can cut the network that you are "
			   "logged in over.",
	.example = "fieldctl cycle rack 1 5s",
	.min_words = 3,
	.max_words = 3,
	.prints = true,
	.run = run_cycle,
};
REGISTER_VERB(cycle_verb)
