/* SPDX-License-Identifier: GPL-2.0-only */
/* Data on standard output, as text or as one line of JSON. */
#ifndef FIELDCTL_OUTPUT_H
#define FIELDCTL_OUTPUT_H

#include <stdbool.h>

/*
 * Give the fields of one record, or call out_table() and then out_row() before
 * the fields of each row. Nothing is printed until out_end(), which a verb
 * need only call to print several documents. If the verb fails, what it has
 * not printed is dropped. Keys and values are copied.
 */
void out_table(void);
void out_row(void);
/* In a record, nests the fields that follow under @key, until a NULL @key. */
void out_group(const char *key);

/* NULL is "unknown": null in JSON and a dash in text. */
void out_string(const char *key, const char *value);
void out_number(const char *key, long long value);
/* A number that is already formatted, such as "-1.350". */
void out_decimal(const char *key, const char *digits);
void out_bool(const char *key, bool value);

/* Forgets what has been given and not printed. */
void out_drop(void);
/* Fails if standard output cannot be written. */
int out_end(void);

void out_use_json(void);
bool out_is_json(void);

#endif
