/* SPDX-License-Identifier: GPL-2.0-only */
/* The syntax of fieldio.conf. This does no I/O and knows no key. */
#ifndef FIELDCTL_CONF_PARSE_H
#define FIELDCTL_CONF_PARSE_H

#include <stdbool.h>
#include <stddef.h>

/* A line that is not blank or a comment. */
struct conf_line {
	unsigned int number;
	/* It starts a section, or was meant to. */
	bool header;
	/* If set, what is wrong with it. That never quotes the line, which may hold a secret. */
	const char *mistake;
	/* Otherwise the section's name, or the key in lower case with - for _. */
	char *name;
	char *value;
};

struct conf_text {
	struct conf_line *lines;
	size_t count;
	char *strings;
};

/* Takes any bytes. Returns false only if memory runs out. */
bool conf_parse(struct conf_text *text, const void *file, size_t len);
void conf_text_free(struct conf_text *text);

#endif
