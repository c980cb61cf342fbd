/* SPDX-License-Identifier: GPL-2.0-only */
/* fieldio.conf: each section stands for one 'fieldctl attach --wait'. */
#ifndef FIELDCTL_CONF_H
#define FIELDCTL_CONF_H

#include "conf/parse.h"
#include "kernel/port.h"

#define CONF_PATH "/etc/fieldio.conf"
/* For a verb's table. */
/* clang-format off */
#define CONF_OPTION { "file", "FILE", "read FILE and not " CONF_PATH }
/* clang-format on */

struct section {
	/* The header, then the lines up to the next. */
	const struct conf_line *lines;
	size_t count;

	/* The rest is set once section_check() has found no mistake. */
	bool good;
	char *words[3];
	/* Without the name and the address. */
	struct args args;
	struct port_plan port;
	/* One 0 for a point-to-point device. */
	struct number_list addresses;
};

struct conf {
	const char *path;
	/* Every user can read the file. */
	bool public;
	struct conf_text text;
	/* Lines above the first header make a section too, which is never good. */
	struct section *sections;
	size_t count;
};

/* Reads --file or CONF_PATH, which alone may be missing. Reports no mistake in it. */
int conf_load(struct conf *conf, const struct args *args);
void conf_free(struct conf *conf);
/* Reports every mistake, with its line. The other sections are still good. */
int conf_check(struct conf *conf);
/* Makes reports start with the file and this line, until report_context(NULL). */
void conf_blame(const struct conf *conf, const struct conf_line *line);

/* Checks a section by itself. */
bool section_check(const struct conf *conf, struct section *section);
/* Returns NULL if the header is bad. */
const char *section_name(const struct section *section);
/* Returns the first line with that key, or NULL. */
const struct conf_line *section_find(const struct section *section, const char *key);
/* Whether it names that port, under this or another path. It need not be good. */
bool section_has_port(const struct section *section, const char *port);
/* Appends its options as "KEY=VALUE ...", with stars for a secret unless @secrets. */
void section_describe(const struct section *section, bool secrets, char *out, size_t size);

#endif
