/* SPDX-License-Identifier: GPL-2.0-only */
/* What an attach option or a setting accepts, as data. */
#ifndef FIELDCTL_VALUE_H
#define FIELDCTL_VALUE_H

#include <stdbool.h>
#include <stddef.h>

enum value_kind {
	VALUE_NUMBER, /* from min to max */
	VALUE_HEX, /* the same, shown as 0x... */
	VALUE_MS, /* a time, from min to max milliseconds */
	VALUE_LISTED, /* one of numbers[]; gives that number */
	VALUE_CHOICE, /* one of choices[]; gives its index */
	VALUE_BOOL, /* on, off, yes, no, true, false, 1 or 0 */
	VALUE_DIGITS, /* min to max decimal digits, kept as text */
	VALUE_TEXT, /* min to max bytes */
	VALUE_FLAG, /* an attach option that takes no value */
};

struct value_rule {
	enum value_kind kind;
	long long min, max;
	/* Ends with 0. */
	const unsigned int *numbers;
	/* Ends with NULL. */
	const char *const *choices;
	/* Never repeated in an error, and wiped from the command line. */
	bool secret;
};

struct value {
	long long number;
	char text[128];
};

/* Indexed by enum fieldio_parity. */
extern const char *const parity_names[];

/* Fills in both members. A failure is a usage error that names @what. */
int value_parse(const struct value_rule *rule, const char *subject, const char *what,
		const char *text, struct value *value);
/* The same for the first line of a file, or of standard input for "-". */
int value_read(const struct value_rule *rule, const char *subject, const char *what,
	       const char *path, struct value *value);
/* "1 to 8", "keep or off". */
void value_describe(const struct value_rule *rule, char *out, size_t size);
/* Adds a field to the output: the text for text kinds, else the number. */
void value_print(const struct value_rule *rule, const char *key, const struct value *value);

#endif
