// SPDX-License-Identifier: GPL-2.0-only
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

#include "cli/report.h"
#include "types/pos2/mass.h"

#define DIGITS "0123456789"
#define MG_PER_KG 1000000
/* Far more than any scale takes, and far from an overflow. */
#define WHOLE_DIGITS_MAX 12

static const struct {
	const char *name;
	long long mg;
} units[] = {
	{ "", MG_PER_KG }, { "kg", MG_PER_KG }, { "кг", MG_PER_KG }, { "g", 1000 }, { "г", 1000 },
};

struct decimal {
	const char *whole, *fraction;
	size_t whole_len, fraction_len;
	char separator;
};

/* Returns what follows the number, or NULL. */
static const char *split(const char *text, struct decimal *number)
{
	*number = (struct decimal){ .whole = text, .whole_len = strspn(text, DIGITS) };
	text += number->whole_len;
	if (*text == '.' || *text == ',') {
		number->separator = *text++;
		number->fraction = text;
		number->fraction_len = strspn(text, DIGITS);
	}
	if (number->whole_len > WHOLE_DIGITS_MAX ||
	    !(number->separator ? number->fraction_len : number->whole_len))
		return NULL;
	return text + number->fraction_len;
}

/* Returns false if that is no whole number of milligrams. */
static bool multiply(const struct decimal *number, long long unit, long long *mg)
{
	*mg = number->whole_len ? strtoll(number->whole, NULL, 10) * unit : 0;
	for (size_t i = 0; i < number->fraction_len; i++) {
		unit /= 10;
		if (!unit && number->fraction[i] != '0')
			return false;
		*mg += unit * (number->fraction[i] - '0');
	}
	return true;
}

/* "1,250" is 1250 in one country, and so is "1.250g" in another. */
static bool may_be_thousands(const struct decimal *number, long long unit)
{
	return number->fraction_len == 3 && number->whole_len && number->whole_len <= 3 &&
	       *number->whole != '0' && (number->separator == ',' || unit != MG_PER_KG);
}

/* Returns 0 if there is no such unit. */
static long long find_unit(const char *text)
{
	size_t len;

	text += strspn(text, " ");
	len = strcspn(text, " ");
	if (text[len + strspn(text + len, " ")])
		return 0;
	for (size_t i = 0; i < ARRAY_SIZE(units); i++)
		if (strlen(units[i].name) == len && !strncasecmp(text, units[i].name, len))
			return units[i].mg;
	return 0;
}

int mass_parse(const char *subject, const char *what, const char *text, long long *mg)
{
	struct decimal number;
	const char *rest = split(text + strspn(text, " "), &number);
	long long unit = rest ? find_unit(rest) : 0;

	if (*text == '-')
		return fail_usage(subject, "bad %s '%.64s': it cannot be negative", what, text);
	if (!unit)
		return fail_usage(subject,
				  "bad %s '%.64s'; give a mass, as in 1.25, 1.25kg or 1250g", what,
				  text);
	if (may_be_thousands(&number, unit))
		return fail_usage(subject,
				  "ambiguous %s '%.64s': '%c' may mark decimals or thousands; "
				  "write it as in 1.250kg or 1250g",
				  what, text, number.separator);
	if (!multiply(&number, unit, mg))
		return fail_usage(subject, "bad %s '%.64s': it is finer than any scale's unit",
				  what, text);
	return 0;
}

const char *mass_scan(const char *text, long long *mg)
{
	bool negative = *text == '-';
	struct decimal number;

	text = split(text + negative, &number);
	if (!text || !multiply(&number, MG_PER_KG, mg))
		return NULL;
	if (negative)
		*mg = -*mg;
	return text;
}

long long mass_from_counts(long long counts, int exponent)
{
	for (; exponent > MASS_EXPONENT_MIN; exponent--)
		counts *= 10;
	return counts;
}

int mass_to_counts(const char *subject, const char *what, long long mg, int exponent,
		   unsigned int max, unsigned int *counts)
{
	long long unit = mass_from_counts(1, exponent);

	if (mg % unit)
		return fail_usage(subject, "bad %s: %s kg is finer than the scale's unit of %s kg",
				  what, mass_format(mg, exponent).text,
				  mass_format(unit, exponent).text);
	if (mg / unit > max)
		return fail_usage(subject,
				  "bad %s: %s kg is over the limit of %s kg; for grams add 'g'",
				  what, mass_format(mg, exponent).text,
				  mass_format(max * unit, exponent).text);
	*counts = mg / unit;
	return 0;
}

struct mass_text mass_format(long long mg, int exponent)
{
	struct mass_text out;
	int len = snprintf(out.text, sizeof(out.text), "%s%lld.%06lld", mg < 0 ? "-" : "",
			   llabs(mg) / MG_PER_KG, llabs(mg) % MG_PER_KG);

	for (int place = MASS_EXPONENT_MIN; place < exponent && out.text[len - 1] == '0'; place++)
		len--;
	out.text[len - (out.text[len - 1] == '.')] = '\0';
	return out;
}
