// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "cli/output.h"
#include "cli/progress.h"
#include "cli/report.h"
#include "cli/text.h"

#define KEY_SIZE 64
#define COLUMNS_MAX 32

struct field {
	size_t row;
	char group[KEY_SIZE];
	char key[KEY_SIZE];
	char *text;
	/* How JSON spells it, unless it is a string. */
	const char *literal;
};

static bool json;
static struct {
	bool table;
	size_t rows, count;
	char group[KEY_SIZE];
	struct field *fields;
} doc;

void out_use_json(void)
{
	json = true;
}

bool out_is_json(void)
{
	return json;
}

void out_table(void)
{
	doc.table = true;
}

void out_row(void)
{
	doc.rows++;
}

void out_group(const char *key)
{
	snprintf(doc.group, KEY_SIZE, "%s", key ?: "");
}

static struct field *add(const char *key, const char *text)
{
	struct field *field;

	doc.fields = must(realloc(doc.fields, ++doc.count * sizeof(*field)));
	field = &doc.fields[doc.count - 1];
	*field = (struct field){ .row = doc.rows, .text = must(strdup(text)) };
	memcpy(field->group, doc.group, KEY_SIZE);
	snprintf(field->key, KEY_SIZE, "%s", key);
	if (!json)
		text_clean(field->text);
	return field;
}

void out_string(const char *key, const char *value)
{
	add(key, value ?: "-")->literal = value ? NULL : "null";
}

void out_decimal(const char *key, const char *digits)
{
	struct field *field = add(key, digits);

	field->literal = field->text;
}

void out_number(const char *key, long long value)
{
	char digits[24];

	snprintf(digits, sizeof(digits), "%lld", value);
	out_decimal(key, digits);
}

void out_bool(const char *key, bool value)
{
	add(key, value ? "yes" : "no")->literal = value ? "true" : "false";
}

static void print_json_key(const char *comma, const char *key)
{
	fputs(comma, stdout);
	text_put_json(key, stdout);
	putchar(':');
}

static void print_json_object(size_t row)
{
	const char *group = "", *comma = "";

	putchar('{');
	for (size_t i = 0; i < doc.count; i++) {
		const struct field *field = &doc.fields[i];

		if (field->row != row)
			continue;
		if (strcmp(group, field->group) != 0) {
			if (*group)
				putchar('}');
			group = field->group;
			if (*group) {
				print_json_key(comma, group);
				comma = "{";
			}
		}
		print_json_key(comma, field->key);
		comma = ",";
		if (field->literal)
			fputs(field->literal, stdout);
		else
			text_put_json(field->text, stdout);
	}
	fputs(*group ? "}}" : "}", stdout);
}

static void print_json_table(void)
{
	putchar('[');
	for (size_t row = 1; row <= doc.rows; row++) {
		if (row > 1)
			putchar(',');
		print_json_object(row);
	}
	putchar(']');
}

static void print_record(void)
{
	for (size_t i = 0; i < doc.count; i++) {
		const struct field *field = &doc.fields[i];

		printf("%s%s%s: %s\n", field->group, *field->group ? "/" : "", field->key,
		       field->text);
	}
}

static const char *cell(size_t row, const char *key)
{
	for (size_t i = 0; i < doc.count; i++)
		if (doc.fields[i].row == row && !strcmp(doc.fields[i].key, key))
			return doc.fields[i].text;
	return "-";
}

static void print_table(void)
{
	const char *keys[COLUMNS_MAX];
	size_t widths[COLUMNS_MAX], columns = 0;

	for (size_t i = 0; i < doc.count; i++) {
		const struct field *field = &doc.fields[i];
		size_t c = 0;

		while (c < columns && strcmp(keys[c], field->key) != 0)
			c++;
		if (c == COLUMNS_MAX)
			continue;
		if (c == columns) {
			keys[columns++] = field->key;
			widths[c] = strlen(field->key);
		}
		if (widths[c] < text_width(field->text))
			widths[c] = text_width(field->text);
	}

	/* Row 0 is the heading. */
	for (size_t row = 0; row <= doc.rows; row++) {
		for (size_t c = 0; c < columns; c++) {
			const char *text = row ? cell(row, keys[c]) : keys[c];
			int gap = (int)(widths[c] - text_width(text)) + 2;

			for (; *text; text++)
				putchar(row ? *text : toupper(*text));
			if (c + 1 < columns)
				printf("%*s", gap, "");
			else
				putchar('\n');
		}
	}
}

void out_drop(void)
{
	for (size_t i = 0; i < doc.count; i++)
		free(doc.fields[i].text);
	free(doc.fields);
	memset(&doc, 0, sizeof(doc));
}

int out_end(void)
{
	progress_clear();
	if (json && (doc.table || doc.count)) {
		if (doc.table)
			print_json_table();
		else
			print_json_object(0);
		putchar('\n');
	} else if (doc.table) {
		print_table();
	} else {
		print_record();
	}

	out_drop();

	if (fflush(stdout) || ferror(stdout))
		return fail(NULL, "cannot write the output: %m");
	return 0;
}
