// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>
#include <string.h>

#include "cli/args.h"
#include "cli/number.h"
#include "cli/report.h"

const char *args_value(const struct args *args, const char *name)
{
	for (size_t i = 0; i < args->option_count; i++)
		if (!strcmp(args->options[i].name, name))
			return args->options[i].value;
	return NULL;
}

bool args_flag(const struct args *args, const char *name)
{
	return args_value(args, name) != NULL;
}

int args_number(const struct args *args, const char *name, long long min, long long max,
		long long *value)
{
	const char *text = args_value(args, name);

	if (text && !number_parse(text, min, max, value))
		return fail_usage(NULL, "bad --%s '%.64s'; give %lld to %lld", name, text, min,
				  max);
	return 0;
}

int args_add(struct args *args, const char *name, const char *value)
{
	if (args_flag(args, name))
		return fail_usage(NULL, "--%s is given twice; give it once", name);
	if (args->option_count == ARGS_OPTIONS_MAX)
		return fail_usage(NULL, "too many options");
	args->options[args->option_count].name = name;
	args->options[args->option_count++].value = value;
	return 0;
}

const char *args_hide(char *word)
{
	static char copies[512];
	static size_t used;
	char *copy = copies + used;

	snprintf(copy, sizeof(copies) - used, "%s", word);
	used += strlen(copy);
	used += used + 1 < sizeof(copies);
	memset(word, '*', strlen(word));
	return copy;
}
