// SPDX-License-Identifier: GPL-2.0-only
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/output.h"
#include "cli/value.h"
#include "kernel/lines.h"
#include "usage/verb.h"

/* Returns in @chip where the line is. */
static int choose(const struct chips *chips, char *word, struct chip **chip)
{
	const struct value_rule rule = { .kind = VALUE_BOOL };
	char *equals = strrchr(word, '=');
	unsigned int offset;
	struct value level;

	if (!equals || equals == word)
		return fail_usage(word, "give LINE=on or LINE=off");
	*equals = '\0';
	if (value_parse(&rule, word, "state", equals + 1, &level))
		return STATUS_USAGE;
	if (lines_find(chips, word, chip, &offset))
		return STATUS_FAILED;
	if (offset >= (*chip)->outputs)
		return fail(word, "this is an input; 'fieldctl get' reads it");
	if ((*chip)->chosen[offset])
		return fail_usage(word, "the line is given twice");

	(*chip)->chosen[offset] = true;
	(*chip)->levels[offset] = level.number;
	return 0;
}

/* All its lines in one write, so that the rules see a swap as one. */
static int switch_chosen(struct chip *chip)
{
	uint64_t mask = 0, value = 0;
	char text[48];
	int error;

	for (unsigned int i = 0; i < chip->outputs; i++) {
		mask |= (uint64_t)chip->chosen[i] << i;
		value |= (uint64_t)chip->levels[i] << i;
	}
	if (!mask)
		return 0;

	snprintf(text, sizeof(text), "%" PRIx64 "/%" PRIx64, value, mask);
	error = device_write(&chip->dev, "outputs", text);
	if (error)
		return device_fail(&chip->dev, "switch", error);

	for (unsigned int i = 0; i < chip->outputs; i++) {
		if (chip->chosen[i] && out_is_json()) {
			out_row();
			out_string("line", chip->names[i]);
			out_string("device", chip->dev.name);
			out_string("state", chip->levels[i] ? "on" : "off");
		}
		chip->chosen[i] = false;
	}
	return 0;
}

static int run(const struct args *args)
{
	struct chip **order = must(calloc(args->count, sizeof(struct chip *)));
	struct chips chips;
	int status = 0;

	lines_load(&chips);
	for (int i = 0; i < args->count && !status; i++)
		status = choose(&chips, args->words[i], &order[i]);
	if (out_is_json())
		out_table();
	for (int i = 0; i < args->count && !status; i++)
		status = switch_chosen(order[i]);
	free(chips.list);
	free(order);
	return status;
}

static struct verb set_verb = {
	.name = "set",
	.usage = "LINE=STATE...",
	.summary = "switch outputs by name",
	.help = "STATE is on or off. A LINE is a line's name, or NAME.outN whatever "
		"its name is. The command returns when the devices have confirmed, "
		"and reports their errors on every kernel.\n"
		"The lines of one device are one write, so two that are interlocked "
		"can change places. Devices are taken in the order given, and a "
		"failure stops the rest. The group fieldio needs no privilege.",
	.example = "fieldctl set pump=on rack.out2=off",
	.min_words = 1,
	.max_words = ANY_NUMBER,
	.prints = true,
	.run = run,
};
REGISTER_VERB(set_verb)
