// SPDX-License-Identifier: GPL-2.0-only
#include <fcntl.h>
#include <string.h>
#include <unistd.h>

#include "cli/confirm.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "kernel/module.h"
#include "usage/help.h"
#include "usage/verb.h"

static bool is_help(const char *word)
{
	return !strcmp(word, "--help") || !strcmp(word, "-h");
}

static bool asks_for_help(char **argv)
{
	for (; *argv && strcmp(*argv, "--") != 0; argv++)
		if (is_help(*argv))
			return true;
	return false;
}

static int run_verb(const char *name, char **argv, bool help)
{
	const struct verb *verb = verb_find(name);
	struct args args;
	int status;

	if (!verb)
		return fail_usage(name, "unknown verb; see 'fieldctl --help'");
	if (help || asks_for_help(argv)) {
		help_verb(verb);
		return 0;
	}

	status = verb_parse(verb, argv, &args);
	if (status)
		return status;
	if (args_flag(&args, "json"))
		out_use_json();
	if (args_flag(&args, "yes"))
		confirm_assume_yes();
	return verb->run(&args);
}

/* Else a tty could become descriptor 2, and our errors go down the cable. */
static void fill_standard_descriptors(void)
{
	int fd;

	do
		fd = open("/dev/null", O_RDWR);
	while (fd >= 0 && fd <= STDERR_FILENO);
	if (fd >= 0)
		close(fd);
}

int main(int argc, char **argv)
{
	int status = 0;

	fill_standard_descriptors();
	if (argc < 2)
		return fail_usage(NULL, "no verb given; see 'fieldctl --help'");

	if (!strcmp(argv[1], "--manual"))
		help_manual();
	else if (!strcmp(argv[1], "--version"))
		module_print_versions();
	else if (!is_help(argv[1]) && strcmp(argv[1], "help") != 0)
		status = run_verb(argv[1], argv + 2, false);
	else if (argc > 2)
		status = run_verb(argv[2], argv + 3, true);
	else
		help_overview();

	progress_clear();
	return status ?: out_end();
}
