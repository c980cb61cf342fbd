// SPDX-License-Identifier: GPL-2.0-only
// cflags: -I../userspace/fieldctl
#include <stdio.h>

#include "cli/number.h"
#include "conf/parse.h"
#include "input.h"

#define VALUE_MAX 32

static void attack_value(const char *value)
{
	struct number_list list;
	long long number;

	if (number_parse(value, -6, 255, &number))
		assert(number >= -6 && number <= 255);
	if (number_parse_ms(value, 1, 10000, &number))
		assert(number >= 1 && number <= 10000);
	if (number_parse_list(value, 2, 63, &list))
		assert(list.count && list.count <= 62 && !number_listed(&list, 64));
}

void attack(struct input *in)
{
	struct conf_text text;
	unsigned int last = 0;

	assert(conf_parse(&text, in->data, in->len));
	for (size_t i = 0; i < text.count; i++) {
		const struct conf_line *line = &text.lines[i];

		assert(line->number > last);
		last = line->number;
		if (line->mistake)
			continue;
		assert(*line->name);
		if (line->header)
			continue;
		assert(*line->value && !strpbrk(line->value, "\r\n\033"));
		attack_value(line->value);
	}
	conf_text_free(&text);
}

/* A value comes back as it was written, whatever the line ends, in ASCII and in UTF-16. */
void round_trip(struct input *in)
{
	static const char *const ends[] = { "\n", "\r\n", "\r" };
	const char *end = ends[take(in) % 3];
	size_t len = take(in) % VALUE_MAX, size;
	char value[VALUE_MAX + 1] = "/", file[128];
	uint16_t wide[sizeof(file)] = { 0xfeff };
	bool is_wide = take(in) & 1;
	struct conf_text text;

	for (size_t i = 1; i <= len; i++)
		value[i] = '!' + take(in) % (']' - '!');
	size = snprintf(file, sizeof(file), "# a%s[rack]%s\tPoll_MS = %s ; b%s", end, end, value,
			end);
	for (size_t i = 0; i < size; i++)
		wide[1 + i] = (uint8_t)file[i];

	assert(is_wide ? conf_parse(&text, wide, 2 + 2 * size) : conf_parse(&text, file, size));
	assert(text.count == 2 && !text.lines[0].mistake && !text.lines[1].mistake);
	assert(text.lines[0].header && strcmp(text.lines[0].name, "rack") == 0);
	assert(text.lines[1].number == 3 && strcmp(text.lines[1].name, "poll-ms") == 0);
	assert(strcmp(text.lines[1].value, value) == 0);
	conf_text_free(&text);
}
