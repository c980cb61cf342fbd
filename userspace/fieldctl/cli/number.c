// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <limits.h>
#include <string.h>
#include <strings.h>

#include "cli/number.h"

static bool parse_digits(const char *s, size_t len, int base, long long *value)
{
	*value = 0;
	for (size_t i = 0; i < len; i++) {
		int c = tolower((unsigned char)s[i]);
		int digit = isdigit(c) ? c - '0' : c - 'a' + 10;

		if (!isxdigit(c) || digit >= base || *value > (LLONG_MAX - digit) / base)
			return false;
		*value = *value * base + digit;
	}
	return len > 0;
}

static bool parse_unsigned(const char *s, size_t len, long long *value)
{
	while (len && *s == ' ') {
		s++;
		len--;
	}
	while (len && s[len - 1] == ' ')
		len--;

	if (len > 2 && !strncasecmp(s, "0x", 2))
		return parse_digits(s + 2, len - 2, 16, value);
	if (len > 1 && tolower((unsigned char)s[len - 1]) == 'h')
		return parse_digits(s, len - 1, 16, value);
	return parse_digits(s, len, 10, value);
}

bool number_parse(const char *text, long long min, long long max, long long *value)
{
	bool negative = *text == '-';
	long long number;

	text += negative || *text == '+';
	if (!parse_unsigned(text, strlen(text), &number))
		return false;
	if (negative)
		number = -number;
	if (number < min || number > max)
		return false;
	*value = number;
	return true;
}

bool number_listed(const struct number_list *list, unsigned int value)
{
	for (size_t i = 0; i < list->count; i++)
		if (list->values[i] == value)
			return true;
	return false;
}

size_t number_index(const unsigned int *table, unsigned int value)
{
	size_t i = 0;

	while (table[i] && table[i] != value)
		i++;
	return i;
}

bool number_parse_list(const char *text, unsigned int min, unsigned int max,
		       struct number_list *list)
{
	list->count = 0;
	do {
		size_t len = strcspn(text, ","), dash = strcspn(text, ",-");
		long long first, last;

		if (!parse_unsigned(text, dash, &first))
			return false;
		last = first;
		if (dash < len && !parse_unsigned(text + dash + 1, len - dash - 1, &last))
			return false;
		if (first < min || last > max || first > last)
			return false;
		for (; first <= last; first++) {
			if (list->count == NUMBER_LIST_MAX || number_listed(list, first))
				return false;
			list->values[list->count++] = first;
		}
		text += len;
	} while (*text++);
	return true;
}

static long long unit_us(const char *unit)
{
	static const struct {
		const char *name;
		long long us;
	} units[] = {
		{ "us", 1 },	  { "ms", 1000 },      { "", 1000 },
		{ "s", 1000000 }, { "min", 60000000 }, { "h", 3600000000 },
	};

	for (size_t i = 0; i < sizeof(units) / sizeof(*units); i++)
		if (!strcasecmp(unit, units[i].name))
			return units[i].us;
	return 0;
}

bool number_parse_us(const char *text, long long min, long long max, long long *us)
{
	size_t len = strspn(text, "0123456789"), places = 0;
	long long value, fraction = 0, scale;
	const char *unit = text + len;

	if (!parse_digits(text, len, 10, &value) || value > INT_MAX)
		return false;
	if (*unit == '.' || *unit == ',') {
		places = strspn(++unit, "0123456789");
		if (places > 6 || !parse_digits(unit, places, 10, &fraction))
			return false;
		unit += places;
	}
	scale = unit_us(unit);
	/* A bare 1.5 is more likely to mean seconds. */
	if (!scale || (places && !*unit))
		return false;
	/* And 1,000ms is more likely to mean a thousand than one. */
	if (places == 3 && !fraction && scale <= 1000)
		return false;

	for (fraction *= scale; places; places--, fraction /= 10)
		if (fraction % 10)
			return false;
	value = value * scale + fraction;
	if (value < min || value > max)
		return false;
	*us = value;
	return true;
}

bool number_parse_ms(const char *text, long long min, long long max, long long *ms)
{
	long long us;

	if (!number_parse_us(text, 0, LLONG_MAX, &us) || us % 1000 || us / 1000 < min ||
	    us / 1000 > max)
		return false;
	*ms = us / 1000;
	return true;
}
