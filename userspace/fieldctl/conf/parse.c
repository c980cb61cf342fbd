// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "cli/encoding.h"
#include "conf/parse.h"

#define CTRL_Z 0x1a
/* Stands for every character that has no place outside a comment. */
#define DEL 0x7f
#define UTF8_BOM "\xef\xbb\xbf"
#define UTF8_NO_BREAK_SPACE "\xc2\xa0"

static char *put_utf8(char *out, long c)
{
	if (c < 0x800) {
		*out++ = 0xc0 | c >> 6;
	} else {
		*out++ = 0xe0 | (c >> 12 & 0xf);
		*out++ = 0x80 | (c >> 6 & 0x3f);
	}
	*out++ = 0x80 | (c & 0x3f);
	return out;
}

static bool take_back(const char *start, char **end, const char *suffix)
{
	size_t len = strlen(suffix);

	if ((size_t)(*end - start) < len || memcmp(*end - len, suffix, len))
		return false;
	*end -= len;
	return true;
}

/* Leaves a string with only \n between lines and only spaces for blanks. */
static void decode(char *start, struct encoded *in)
{
	char *out = start;

	for (long c, last = 0; (c = encoding_next(in)) >= 0; last = c) {
		if (c == '\r' || c == '\n') {
			if (c == '\r' || last != '\r')
				*out++ = '\n';
		} else if (c == '\t' || c == '\f' || c == CTRL_Z) {
			*out++ = ' ';
		} else if (c < ' ' || c > 0xffff) {
			*out++ = DEL;
		} else if (c < 0x80 || in->width == 1) {
			*out++ = c;
		} else {
			out = put_utf8(out, c);
		}

		/* Joining files and pasting from a web page leave these anywhere. */
		if (!take_back(start, &out, UTF8_BOM) &&
		    take_back(start, &out, UTF8_NO_BREAK_SPACE))
			*out++ = ' ';
	}
	*out = '\0';
}

static char *trim(char *text)
{
	char *end = text + strlen(text);

	while (end > text && end[-1] == ' ')
		*--end = '\0';
	return text + strspn(text, " ");
}

/* Within a word these characters are data: udev puts # in its links' names. */
static char *cut_comment(char *text)
{
	for (char *c = text; *c; c++) {
		if (strchr("#;", *c) && (c == text || c[-1] == ' ' || c[-1] == ']')) {
			*c = '\0';
			break;
		}
	}
	return text;
}

static const char *parse_header(struct conf_line *line, char *text)
{
	size_t last = strlen(text) - 1;

	if (*text != '[' || text[last] != ']')
		return "bad start of a section; write [NAME] on a line of its own";
	text[last] = '\0';
	line->name = trim(text + 1);
	return *line->name ? NULL : "the section has no name; write [NAME]";
}

static const char *parse_key(struct conf_line *line, char *text)
{
	static const char neither[] = "expected KEY = VALUE or [NAME]; start a comment with #";
	char *value = strchr(text, '=');
	bool quoted;
	size_t len;

	if (!value || value == text)
		return neither;
	*value++ = '\0';
	line->name = trim(text);
	for (char *c = line->name; *c; c++) {
		*c = *c == '_' ? '-' : tolower((unsigned char)*c);
		if (*c != '-' && !isalnum((unsigned char)*c))
			return neither;
	}

	value = trim(value);
	len = strlen(value);
	quoted = len && strchr("\"'", *value);
	if (quoted && len > 1 && value[len - 1] == *value) {
		value[len - 1] = '\0';
		value++;
	} else if (strstr(value, " //") || strstr(value, "// ")) {
		return "// does not start a comment; use #";
	} else if (quoted) {
		return "the closing quote is missing; quotes are not needed";
	}
	line->value = value;
	return *value ? NULL : "the value is missing; give one or remove the line";
}

static void parse_line(struct conf_line *line, char *text)
{
	/* Half a header also ends the section above, which should not pay for it. */
	line->header = *text == '[' || (strchr(text, ']') && !strchr(text, '='));
	if (strchr(text, DEL))
		line->mistake = "a control character; save the file as plain text";
	else
		line->mistake = (line->header ? parse_header : parse_key)(line, text);
}

bool conf_parse(struct conf_text *text, const void *file, size_t len)
{
	unsigned int number = 0;
	struct encoded in;
	size_t most = 1;
	char *rest;

	/* Two bytes of UTF-16 become three at most. */
	*text = (struct conf_text){ .strings = malloc(2 * len + 1) };
	if (!text->strings)
		return false;
	encoding_detect(&in, file, len);
	decode(text->strings, &in);

	for (const char *c = text->strings; (c = strchr(c, '\n')); c++)
		most++;
	text->lines = calloc(most, sizeof(*text->lines));
	if (!text->lines) {
		conf_text_free(text);
		return false;
	}

	for (rest = text->strings; rest;) {
		char *content = trim(cut_comment(strsep(&rest, "\n")));

		number++;
		if (!*content)
			continue;
		text->lines[text->count].number = number;
		parse_line(&text->lines[text->count++], content);
	}
	return true;
}

void conf_text_free(struct conf_text *text)
{
	free(text->lines);
	free(text->strings);
	*text = (struct conf_text){};
}
