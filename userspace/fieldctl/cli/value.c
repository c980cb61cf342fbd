// SPDX-License-Identifier: GPL-2.0-only
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cli/number.h"
#include "cli/output.h"
#include "cli/text.h"
#include "cli/value.h"

const char *const parity_names[] = { "none", "even", "odd", "mark", "space", NULL };

/* Odd entries are true. */
static const char *const bool_names[] = {
	"off", "on", "no", "yes", "false", "true", "0", "1", NULL
};

static bool choose(const char *const *choices, struct value *value)
{
	for (int i = 0; choices[i]; i++) {
		if (!strcasecmp(choices[i], value->text)) {
			snprintf(value->text, sizeof(value->text), "%s", choices[i]);
			value->number = i;
			return true;
		}
	}
	return false;
}

/* Milliseconds can be in hex like any number, but not 1h to 24h, which read as hours. */
static bool accepts_time(const struct value_rule *rule, const char *text, long long *ms)
{
	char *unit;
	bool hours = strtoul(text, &unit, 10) <= 24 && (*unit == 'h' || *unit == 'H');

	return number_parse_ms(text, rule->min, rule->max, ms) ||
	       (!hours && number_parse(text, rule->min, rule->max, ms));
}

static bool accepts(const struct value_rule *rule, struct value *value)
{
	const char *text = value->text;
	long long len = (long long)strlen(text);

	switch (rule->kind) {
	case VALUE_NUMBER:
	case VALUE_HEX:
		return number_parse(text, rule->min, rule->max, &value->number);
	case VALUE_MS:
		return accepts_time(rule, text, &value->number);
	case VALUE_LISTED:
		return number_parse(text, 1, UINT_MAX, &value->number) &&
		       rule->numbers[number_index(rule->numbers, value->number)];
	case VALUE_CHOICE:
		return choose(rule->choices, value);
	case VALUE_FLAG:
	case VALUE_BOOL:
		if (!len && rule->kind == VALUE_FLAG)
			value->number = 1;
		else if (!choose(bool_names, value))
			return false;
		value->number %= 2;
		return true;
	case VALUE_DIGITS:
		if (text[strspn(text, "0123456789")])
			return false;
		break;
	case VALUE_TEXT:
		break;
	}
	return len >= rule->min && len <= rule->max;
}

static const char *separator(int index, bool last)
{
	if (!index)
		return "";
	return last ? " or " : ", ";
}

/* Speeds are listed likeliest first, and read better in order. */
static unsigned int next_above(const unsigned int *numbers, unsigned int floor)
{
	unsigned int next = 0;

	for (; *numbers; numbers++)
		if (*numbers > floor && (!next || *numbers < next))
			next = *numbers;
	return next;
}

void value_describe(const struct value_rule *rule, char *out, size_t size)
{
	unsigned int n = 0;

	*out = '\0';
	switch (rule->kind) {
	case VALUE_NUMBER:
		text_append(out, size, "%lld to %lld", rule->min, rule->max);
		break;
	case VALUE_HEX:
		text_append(out, size, "%#llx to %#llx", rule->min, rule->max);
		break;
	case VALUE_MS:
		text_append(out, size, "%lld to %lldms", rule->min, rule->max);
		break;
	case VALUE_LISTED:
		for (int i = 0; (n = next_above(rule->numbers, n)); i++)
			text_append(out, size, "%s%u", separator(i, !next_above(rule->numbers, n)),
				    n);
		break;
	case VALUE_CHOICE:
		for (int i = 0; rule->choices[i]; i++)
			text_append(out, size, "%s%s", separator(i, !rule->choices[i + 1]),
				    rule->choices[i]);
		break;
	case VALUE_FLAG:
	case VALUE_BOOL:
		text_append(out, size, "on or off");
		break;
	case VALUE_DIGITS:
	case VALUE_TEXT:
		if (rule->min != rule->max)
			text_append(out, size, "%lld to ", rule->min);
		text_append(out, size, "%lld %s", rule->max,
			    rule->kind == VALUE_TEXT ? "characters" : "digits");
		break;
	}
}

int value_parse(const struct value_rule *rule, const char *subject, const char *what,
		const char *text, struct value *value)
{
	char valid[256];

	value->number = 0;
	snprintf(value->text, sizeof(value->text), "%s", text);
	if (strlen(text) < sizeof(value->text) && accepts(rule, value))
		return 0;

	value_describe(rule, valid, sizeof(valid));
	if (rule->secret)
		return fail_usage(subject, "bad %s; give %s", what, valid);
	return fail_usage(subject, "bad %s '%.64s'; give %s", what, text, valid);
}

void value_print(const struct value_rule *rule, const char *key, const struct value *value)
{
	char hex[24];

	switch (rule->kind) {
	case VALUE_HEX:
		snprintf(hex, sizeof(hex), "0x%llx", value->number);
		out_string(key, hex);
		return;
	case VALUE_FLAG:
	case VALUE_BOOL:
		if (out_is_json())
			out_bool(key, value->number);
		else
			out_string(key, bool_names[!!value->number]);
		return;
	case VALUE_DIGITS:
	case VALUE_TEXT:
		out_string(key, value->text);
		return;
	case VALUE_CHOICE:
		for (int i = 0; rule->choices[i]; i++) {
			if (i == value->number) {
				out_string(key, rule->choices[i]);
				return;
			}
		}
		break;
	case VALUE_NUMBER:
	case VALUE_MS:
	case VALUE_LISTED:
		break;
	}
	out_number(key, value->number);
}

int value_read(const struct value_rule *rule, const char *subject, const char *what,
	       const char *path, struct value *value)
{
	static const char bom[] = "\xef\xbb\xbf";
	FILE *file = strcmp(path, "-") != 0 ? fopen(path, "re") : stdin;
	char line[sizeof(value->text) + 1] = "", *text = line;
	bool failed = !file || (!fgets(line, sizeof(line), file) && ferror(file));
	size_t len;

	if (failed)
		notice(subject, "cannot read the %s from %s: %m", what, path);
	if (file && file != stdin)
		fclose(file);
	if (failed)
		return STATUS_FAILED;

	if (!strncmp(text, bom, strlen(bom)))
		text += strlen(bom);
	text += strspn(text, " \t");
	for (len = strcspn(text, "\r\n"); len && strchr(" \t", text[len - 1]);)
		len--;
	text[len] = '\0';
	return value_parse(rule, subject, what, text, value);
}
