/* SPDX-License-Identifier: GPL-2.0-only */
/* Numbers as people type them: decimal, or hex as 0x40 or 40h. Never octal. */
#ifndef FIELDCTL_NUMBER_H
#define FIELDCTL_NUMBER_H

#include <stdbool.h>
#include <stddef.h>

#define NUMBER_LIST_MAX 256

struct number_list {
	size_t count;
	unsigned int values[NUMBER_LIST_MAX];
};

/* These return false, and report nothing, unless all of @text is in range. */
bool number_parse(const char *text, long long min, long long max, long long *value);
/* "1,3,0x10-0x12", in the order given. A repeated number is refused. */
bool number_parse_list(const char *text, unsigned int min, unsigned int max,
		       struct number_list *list);
/* "500us", "250ms", "1.5s", "2min" or "1h", if that is a whole number. A bare "250" is ms. */
bool number_parse_us(const char *text, long long min, long long max, long long *us);
bool number_parse_ms(const char *text, long long min, long long max, long long *ms);

bool number_listed(const struct number_list *list, unsigned int value);
/* Where @value is in a table that ends with 0; at the 0 if it is not there. */
size_t number_index(const unsigned int *table, unsigned int value);

#endif
