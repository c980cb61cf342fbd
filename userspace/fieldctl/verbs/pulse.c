// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <inttypes.h>

#include "kernel/type.h"
#include "usage/verb.h"

#define OUTPUTS_MAX 64
#define PULSE_MAX_MS 65535

static int run(const struct args *args)
{
	const char *name = args->words[0], *outputs = args->words[1];
	struct number_list list;
	long long ms, count;
	struct device dev;
	uint64_t mask = 0;
	char text[48];
	int status;

	if (!number_parse_ms(args->words[2], 1, PULSE_MAX_MS, &ms))
		return fail_usage(name, "bad time '%.64s'; give 1ms to %dms, as in 500ms or 2s",
				  args->words[2], PULSE_MAX_MS);
	status = device_find_ready(&dev, name, NULL);
	if (status)
		return status;
	count = device_number(&dev, "output_count");
	if (count == -ENOENT)
		return device_unsupported(&dev, "pulse");
	if (count < 0 || count > OUTPUTS_MAX)
		return device_fail(&dev, "pulse", -ENODEV);

	if (!number_parse_list(outputs, 1, count, &list))
		return fail_usage(name,
				  "bad outputs '%.64s'; give numbers from 1 to %lld, as in 1,3",
				  outputs, count);
	for (size_t i = 0; i < list.count; i++)
		mask |= UINT64_C(1) << (list.values[i] - 1);

	snprintf(text, sizeof(text), "0x%" PRIx64 " %lld", mask, ms);
	status = device_write(&dev, "pulse", text);
	if (status == -ENOENT)
		return device_unsupported(&dev, "pulse");
	return status ? device_fail(&dev, "pulse", status) : 0;
}

static struct verb pulse_verb = {
	.name = "pulse",
	.usage = "NAME OUTPUTS TIME",
	.summary = "pulse outputs for a time that the board measures",
	.help = "For a power-interrupter. OUTPUTS is a list such as 2 or 1,3-4. "
		"They count from 1, as in the line name NAME.out1, and not from "
		"0 as GPIO offsets do. TIME is 1ms to 65535ms; a plain number "
		"is milliseconds.\n"
		"The command returns when the pulse has begun. The board ends "
		"it, even if this computer loses power. A pulse is never sent "
		"twice.",
	.example = "fieldctl pulse rack 2 1.5s",
	.min_words = 3,
	.max_words = 3,
	.run = run,
};
REGISTER_VERB(pulse_verb)
