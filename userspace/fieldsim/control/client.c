// SPDX-License-Identifier: GPL-2.0-only
/* fieldsim ctl: sends one command line to a running simulator. */
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "control/control.h"

#define WAIT_STEP_US 20000

/* Returns the answer, which the caller frees. A refusal ends the program. */
static char *ask(FILE *server, const char *command)
{
	char *text = NULL, line[512];
	size_t size;
	FILE *out = open_memstream(&text, &size);

	if (!out)
		die("out of memory");
	dprintf(fileno(server), "%s\n", command);
	while (fgets(line, sizeof(line), server)) {
		if (!strcmp(line, "ok\n")) {
			fclose(out);
			return text;
		}
		if (!strncmp(line, "error: ", 7))
			die("%.*s", (int)strcspn(line + 7, "\n"), line + 7);
		fputs(line, out);
	}
	die("the simulator ended without answering");
}

static int wait_for(FILE *server, const char *target, char **args)
{
	int64_t seconds = 30, deadline;
	char command[256];

	if (!args[0] || !args[1] || (args[2] && args[3]))
		die("usage: wait KEY VALUE [SECONDS]");
	if (args[2] && parse_number(args[2], 0, 86400, &seconds))
		die("%s", last_failure());
	snprintf(command, sizeof(command), "%s get %s", target, args[0]);
	deadline = now() + seconds * NS_PER_S;

	for (;;) {
		char *text = ask(server, command), *rest = text, *value;

		do
			value = strsep(&rest, "\n");
		while (rest && !strcmp(value, args[1]));
		if (rest && now() >= deadline)
			die("%s is still %s, not %s", args[0], value, args[1]);
		free(text);
		if (!rest)
			return 0;
		usleep(WAIT_STEP_US);
	}
}

int client_main(int argc, char **argv)
{
	char *command = NULL, *text;
	int fd = unix_socket(argv[0], false);
	FILE *server, *words;
	size_t size;

	if (fd < 0)
		die("%s; is the simulator running?", last_failure());
	server = fdopen(fd, "r");
	if (!server)
		die("out of memory");
	if (!strcmp(argv[1], "wait"))
		return wait_for(server, "", argv + 2);
	if (argc > 2 && strchr("@%", argv[1][0]) && !strcmp(argv[2], "wait"))
		return wait_for(server, argv[1], argv + 3);

	words = open_memstream(&command, &size);
	if (!words)
		die("out of memory");
	for (int i = 1; i < argc; i++)
		fprintf(words, "%s%s", i > 1 ? " " : "", argv[i]);
	fclose(words);
	for (char *p = command; (p = strchr(p, '\n'));)
		*p = ';';
	text = ask(server, command);
	fputs(text, stdout);
	free(text);
	free(command);
	return 0;
}
