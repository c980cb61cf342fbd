// SPDX-License-Identifier: GPL-2.0-only
/* The table of verbs, and reading a command line against it. */
#include <string.h>

#include "kernel/type.h"
#include "usage/verb.h"

struct verb *verbs;

void verb_register(struct verb *verb)
{
	struct verb **link = &verbs;

	while (*link && strcmp((*link)->name, verb->name) < 0)
		link = &(*link)->next;
	verb->next = *link;
	*link = verb;
}

const struct verb *verb_find(const char *name)
{
	const struct verb *verb = verbs;

	while (verb && strcmp(verb->name, name) != 0)
		verb = verb->next;
	return verb;
}

struct match {
	bool takes_value, secret;
};

/* The type may come later on the line, so any type's option passes here. */
static bool match_option(const struct verb *verb, const char *name, struct match *match)
{
	if ((verb->prints && !strcmp(name, "json")) || (verb->asks && !strcmp(name, "yes")))
		return true;

	for (const struct opt *opt = verb->options; opt && opt->name; opt++) {
		if (!strcmp(opt->name, name)) {
			match->takes_value = opt->value;
			return true;
		}
	}
	for (const struct type *t = types; t && verb->typed; t = t->next) {
		bool from_file;
		const struct property_option *option = property_option_find(t->options, name,
									    &from_file);

		if (option && !(option->per_device && verb->whole_cable)) {
			match->takes_value = option->opt.value;
			match->secret = option->rule.secret && !from_file;
			return true;
		}
	}
	return false;
}

/* Takes the option at **@argv, and steps over its value if that is apart. */
static int take_option(struct args *args, const struct verb *verb, char ***argv)
{
	char *word = **argv, *value = strchr(word, '=');
	static char names[ARGS_OPTIONS_MAX + 1][32];
	char *name = names[args->option_count];
	int len = (int)strcspn(word, "=");
	struct match match = {};

	if (!strcmp(word, "-y"))
		snprintf(name, sizeof(*names), "yes");
	else if (word[1] == '-')
		snprintf(name, sizeof(*names), "%.*s", len - 2, word + 2);
	if (!match_option(verb, name, &match))
		return fail_usage(verb->name, "unknown option %.*s; see 'fieldctl %s --help'", len,
				  word, verb->name);

	if (!match.takes_value) {
		if (value)
			return fail_usage(verb->name, "--%s takes no value", name);
		return args_add(args, name, "");
	}

	if (value)
		value++;
	else if ((*argv)[1] && strncmp((*argv)[1], "--", 2) != 0)
		value = *++*argv;
	else
		return fail_usage(verb->name, "--%s needs a value", name);
	return args_add(args, name, match.secret ? args_hide(value) : value);
}

/* A dash and a digit start a negative number. */
static bool is_option(const char *word)
{
	return word[0] == '-' && !strchr("0123456789.,", word[1]);
}

int verb_parse(const struct verb *verb, char **argv, struct args *args)
{
	bool only_words = false;

	*args = (struct args){ .words = argv };
	for (; *argv; argv++) {
		int status = 0;

		if (only_words || !is_option(*argv))
			args->words[args->count++] = *argv;
		else if (!strcmp(*argv, "--"))
			only_words = true;
		else
			status = take_option(args, verb, &argv);
		if (status)
			return status;
	}
	args->words[args->count] = NULL;

	if (args->count >= verb->min_words &&
	    (verb->max_words == ANY_NUMBER || args->count <= verb->max_words))
		return 0;
	return fail_usage(verb->name, "too %s arguments; usage: fieldctl %s %.*s",
			  args->count < verb->min_words ? "few" : "many", verb->name,
			  (int)strcspn(verb->usage, "\n"), verb->usage);
}
