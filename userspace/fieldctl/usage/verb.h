/* SPDX-License-Identifier: GPL-2.0-only */
/* A verb is one file in verbs/ that ends in REGISTER_VERB(). */
#ifndef FIELDCTL_VERB_H
#define FIELDCTL_VERB_H

#include <stdbool.h>

#include "cli/args.h"
#include "cli/report.h"

#define ANY_NUMBER (-1)

struct type;

struct verb {
	const char *name;
	/* What follows the name, one form a line: "NAME [KEY[=VALUE]...]". */
	const char *usage;
	/* Half a line for the list of verbs: "show one device". */
	const char *summary;
	/* Paragraphs, each ended by \n but the last. They get wrapped. */
	const char *help;
	/* Whole command lines, parted by \n. Required. */
	const char *example;
	/* Ends with an empty entry, like every table here. May be NULL. */
	const struct opt *options;
	/* How many words it takes besides options; or ANY_NUMBER at most. */
	int min_words, max_words;
	/* It prints data through output.h, and so takes --json. */
	bool prints;
	/* It may call confirm(), and so takes --yes. */
	bool asks;
	/* Its first word is a TYPE, whose own options it takes too. */
	bool typed;
	/* But not those that are per_device. */
	bool whole_cable;
	/* If set, the help leaves out the options of the types that this refuses. */
	bool (*suits)(const struct type *type);
	/* Adds to the help, through help.h, what depends on the types. */
	void (*more_help)(void);
	int (*run)(const struct args *args);
	struct verb *next;
};

/* Sorted by name. */
extern struct verb *verbs;

void verb_register(struct verb *verb);
/* Returns NULL if there is none. */
const struct verb *verb_find(const char *name);
/* @argv is what follows the verb. Secret options in it are hidden. */
int verb_parse(const struct verb *verb, char **argv, struct args *args);

#define REGISTER_VERB(verb)                                            \
	__attribute__((constructor)) static void register_##verb(void) \
	{                                                              \
		verb_register(&(verb));                                \
	}

#endif
