// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <errno.h>
#include <linux/gpio.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

#include "kernel/lines.h"
#include "kernel/rules.h"

/* What the kernel takes: so many groups, and six numbers for each output. */
#define GROUPS_MAX OUTPUTS_MAX
#define CELLS_MAX (6 * OUTPUTS_MAX)

struct parse {
	struct rules *rules;
	const struct type *type;
	const char *subject;
	/* The option in hand, and its list. */
	const char *name, *text;
	struct property_list *list;

	uint64_t groups[GROUPS_MAX];
	size_t group_count;
};

PRINTF_LIKE(2) static int refuse(const struct parse *parse, const char *format, ...)
{
	char why[160];
	va_list ap;

	va_start(ap, format);
	vsnprintf(why, sizeof(why), format, ap);
	va_end(ap);
	return fail_usage(parse->subject, "bad --%s '%.64s'; %s", parse->name, parse->text, why);
}

static void note_line(const struct parse *parse, unsigned int line)
{
	if (parse->rules->highest < line)
		parse->rules->highest = line;
}

static int parse_lines(const struct parse *parse, const char *text, uint64_t *mask)
{
	if (lines_parse(text, parse->type->outputs_max, mask))
		return 0;
	return refuse(parse, "give outputs from 1 to %u, each once, as in 3, 1+2 or 1-4",
		      parse->type->outputs_max);
}

/* Each line, followed by @value unless that is negative. */
static void add_lines(const struct parse *parse, uint64_t mask, long long value)
{
	for (unsigned int line = 1; mask; line++, mask >>= 1) {
		if (!(mask & 1))
			continue;
		note_line(parse, line);
		property_list_add_number(parse->list, line);
		if (value >= 0)
			property_list_add_number(parse->list, value);
	}
}

static void add_others(const struct parse *parse, long long value)
{
	property_list_add_number(parse->list, 0);
	property_list_add_number(parse->list, value);
}

static char *trim(char *text)
{
	size_t len;

	text += strspn(text, " ");
	for (len = strlen(text); len && text[len - 1] == ' ';)
		text[--len] = '\0';
	return text;
}

static int parse_names(struct parse *parse, char *rest)
{
	unsigned int count = 0, most = parse->type->outputs_max + parse->type->inputs_max;
	const char *names[LINES_MAX];

	for (char *name; (name = strsep(&rest, ","));) {
		name = trim(name);
		if (count == most)
			return refuse(parse, "a %s has at most %u lines", parse->type->name, most);
		if (strlen(name) >= GPIO_MAX_NAME_SIZE)
			return refuse(parse, "keep each name to %d characters",
				      GPIO_MAX_NAME_SIZE - 1);
		/* GPIO tools would take any other for an offset or an option. */
		if (*name && (!isalnum((unsigned char)*name) || !name[strspn(name, "0123456789")]))
			return refuse(parse,
				      "start '%s' with a letter or a digit, and give it a letter",
				      name);
		for (const char *c = name; *c; c++)
			if (!isalnum((unsigned char)*c) && !strchr("-_.", *c))
				return refuse(parse, "use only A to Z, a to z, digits, -, _ and .");
		for (unsigned int i = 0; *name && i < count; i++)
			if (!strcmp(names[i], name))
				return refuse(parse, "two lines are named %s", name);
		names[count++] = name;
		property_list_add(parse->list, name);
	}
	note_line(parse, count);
	return 0;
}

static int parse_invert(struct parse *parse, char *text)
{
	uint64_t mask;

	if (parse_lines(parse, text, &mask))
		return STATUS_USAGE;
	add_lines(parse, mask, -1);
	return 0;
}

static int parse_interlock(struct parse *parse, char *rest)
{
	unsigned int cells = 0;

	for (char *group; (group = strsep(&rest, ","));) {
		uint64_t mask;

		if (parse_lines(parse, group, &mask))
			return STATUS_USAGE;
		if (!(mask & (mask - 1)))
			return refuse(
				parse,
				"a group needs two outputs or more; join them with +, as in 1+2");
		cells += __builtin_popcountll(mask) + 1;
		if (parse->group_count == GROUPS_MAX || cells > CELLS_MAX)
			return refuse(parse, "that is too many groups");
		parse->groups[parse->group_count++] = mask;
		add_lines(parse, mask, -1);
		property_list_add_number(parse->list, 0);
	}
	return 0;
}

static int parse_time(const struct parse *parse, const char *text, long long least, long long *ms)
{
	if (number_parse_ms(text, least, FIELDIO_TIME_MAX_MS, ms))
		return 0;
	return refuse(parse, "give a time from %lldms to 24h, as in 700ms, 1.5s or 2min", least);
}

static int parse_times(struct parse *parse, char *rest, long long least)
{
	bool several = strchr(rest, ','), has_default = false;
	uint64_t given = 0;

	for (char *time; (time = strsep(&rest, ","));) {
		const char *lines = strchr(time, '=') ? strsep(&time, "=") : NULL;
		uint64_t mask = 0;
		long long ms;

		time = trim(time);
		/* Or 1,2=5s and 1,5s would pass, and mean something else. */
		if (several && *time && !time[strspn(time, "0123456789")])
			return refuse(
				parse,
				"a comma parts groups; join outputs with +, and give each time a unit");
		if ((lines && parse_lines(parse, lines, &mask)) ||
		    parse_time(parse, time, least, &ms))
			return STATUS_USAGE;
		if (lines ? mask & given : has_default)
			return refuse(parse, "that gives an output two times");

		given |= mask;
		has_default |= !lines;
		if (lines)
			add_lines(parse, mask, ms);
		else
			add_others(parse, ms);
	}
	return 0;
}

static int parse_min_off(struct parse *parse, char *text)
{
	return parse_times(parse, text, 0);
}

static int parse_max_on(struct parse *parse, char *text)
{
	return parse_times(parse, text, 1);
}

static int parse_stagger(struct parse *parse, char *text)
{
	long long ms;

	if (parse_time(parse, text, 0, &ms))
		return STATUS_USAGE;
	property_list_add_number(parse->list, ms);
	return 0;
}

static bool parse_hex(const char *text, uint64_t *value)
{
	char *end;

	errno = 0;
	*value = strtoull(text, &end, 16);
	return isxdigit((unsigned char)*text) && !*end && !errno;
}

static int parse_initial(struct parse *parse, char *rest)
{
	uint64_t value, mask = 0, all = UINT64_MAX >> (OUTPUTS_MAX - parse->type->outputs_max);

	if (!parse_hex(strsep(&rest, "/"), &value) || (rest && (!parse_hex(rest, &mask) || !mask)))
		return refuse(parse, "give VALUE or VALUE/MASK in hex, as in 0x5 or 0x1/0x3");
	if ((value | mask) & ~all)
		return refuse(parse, "a %s has at most %u outputs", parse->type->name,
			      parse->type->outputs_max);
	if (rest && (value & ~mask))
		return refuse(parse, "the value has an output on that the mask leaves out");
	for (size_t i = 0; i < parse->group_count; i++)
		if (__builtin_popcountll(value & parse->groups[i]) > 1)
			return refuse(parse,
				      "that has two outputs on which --interlock keeps apart");

	add_lines(parse, value, 1);
	if (rest)
		add_lines(parse, mask & ~value, 0);
	else
		add_others(parse, 0);
	return 0;
}

/* Each is a list, which modules from before the rules refuse and do not just ignore. */
static const struct {
	const char *name, *property;
	int (*parse)(struct parse *parse, char *text);
} kinds[RULE_KINDS] = {
	{ "line-names", "gpio-line-names", parse_names },
	{ "invert", "fieldio,invert", parse_invert },
	{ "interlock", "fieldio,interlock", parse_interlock },
	{ "min-off", "fieldio,min-off", parse_min_off },
	{ "stagger", "fieldio,stagger-ms", parse_stagger },
	{ "max-on", "fieldio,max-on", parse_max_on },
	{ "initial", "fieldio,initial", parse_initial },
};

int rules_plan(struct rules *rules, struct properties *props, const struct type *type,
	       const struct args *args, const char *subject)
{
	struct parse parse = { .rules = rules, .type = type, .subject = subject };
	int status = 0;

	rules->highest = 0;
	for (size_t i = 0; i < RULE_KINDS && !status; i++) {
		char *copy;

		parse.name = kinds[i].name;
		parse.text = args_value(args, parse.name);
		parse.list = &rules->lists[i];
		parse.list->len = 0;
		if (!parse.text)
			continue;
		if (!type->outputs_max)
			return fail_usage(subject, "a %s has no outputs; leave out --%s",
					  type->name, parse.name);

		copy = must(strdup(parse.text));
		status = kinds[i].parse(&parse, copy);
		free(copy);
		properties_add_list(props, kinds[i].property, parse.list);
	}
	return status;
}
