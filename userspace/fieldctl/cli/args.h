/* SPDX-License-Identifier: GPL-2.0-only */
/* The words and options that follow a verb. */
#ifndef FIELDCTL_ARGS_H
#define FIELDCTL_ARGS_H

#include <stdbool.h>
#include <stddef.h>

#define ARGS_OPTIONS_MAX 32

struct opt {
	/* Without the dashes. */
	const char *name;
	/* What the help calls its value, or NULL if it takes none. */
	const char *value;
	const char *help;
};

/* Something other than a command line can fill this in with args_add(). */
struct args {
	int count;
	/* Ends with NULL. */
	char **words;
	size_t option_count;
	struct {
		const char *name;
		const char *value;
	} options[ARGS_OPTIONS_MAX];
};

/* Returns NULL if the option was not given, and "" if it takes no value. */
const char *args_value(const struct args *args, const char *name);
bool args_flag(const struct args *args, const char *name);
/* Leaves @value alone if the option was not given. */
int args_number(const struct args *args, const char *name, long long min, long long max,
		long long *value);
/* Keeps the pointers. Refuses an option that is there already. */
int args_add(struct args *args, const char *name, const char *value);

/* Returns a copy of a secret, and overwrites it in /proc/PID/cmdline. */
const char *args_hide(char *word);

#endif
