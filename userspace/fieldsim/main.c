// SPDX-License-Identifier: GPL-2.0-only
/* fieldsim: starting up, and going into the background. */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "control/control.h"

static bool wrote_pid;

/* The parent leaves when the child writes to the returned pipe, or fails as it does. */
static int detach(void)
{
	int ends[2], status = 0;
	pid_t child = pipe(ends) ? -1 : fork();
	char byte;

	if (child < 0)
		die("cannot detach: %s", strerror(errno));
	if (!child) {
		close(ends[0]);
		setsid();
		return ends[1];
	}
	close(ends[1]);
	if (read(ends[0], &byte, 1) == 1)
		_exit(0);
	waitpid(child, &status, 0);
	_exit(WIFEXITED(status) ? WEXITSTATUS(status) : 1);
}

static void release_parent(int ready)
{
	int null = open("/dev/null", O_RDWR);

	fflush(stdout);
	for (int fd = 0; null >= 0 && fd <= STDERR_FILENO; fd++)
		dup2(null, fd);
	if (null > STDERR_FILENO)
		close(null);
	if (write(ready, "", 1) != 1)
		exit(1);
	close(ready);
}

static void write_pid(void)
{
	FILE *file = fopen(options.pid_file, "w");

	if (!file)
		die("%s: %s", options.pid_file, strerror(errno));
	fprintf(file, "%d\n", getpid());
	if (fclose(file))
		die("%s: %s", options.pid_file, strerror(errno));
	wrote_pid = true;
}

static void sim_release(void)
{
	endpoint_close();
	control_close();
	if (wrote_pid)
		unlink(options.pid_file);
	wrote_pid = false;
}

static void idle(void)
{
	endpoint_follow();
	log_flush();
}

int main(int argc, char **argv)
{
	int ready = -1;

	if (argc < 2)
		bad_usage(fail("give a device type; see fieldsim --help"));
	options_take_flag(argv[1]);
	if (!strcmp(argv[1], "ctl")) {
		if (argc > 2)
			options_take_flag(argv[2]);
		if (argc < 4)
			bad_usage(fail("usage: fieldsim ctl SOCKET COMMAND..."));
		return client_main(argc - 2, argv + 2);
	}
	for (int i = 0; (sim_type = device_type_at(i)); i++)
		if (!strcmp(sim_type->name, argv[1]))
			break;
	if (!sim_type)
		bad_usage(fail("no device type '%s'; see fieldsim --help", argv[1]));
	options_parse(argc, argv);

	if (options.background)
		ready = detach();
	atexit(sim_release);
	commands_init(sim_release);
	loop_init();
	link_init();
	log_open();
	/* First, so that a second start on the same paths fails before it takes the link. */
	control_open();
	if (endpoint_open())
		die("%s", last_failure());
	for (size_t i = 0; i < options.command_count; i++)
		if (command_run(options.commands[i], stdout))
			bad_usage(-1);
	if (options.pid_file)
		write_pid();
	log_line(NULL, "event ready");
	log_flush();
	if (options.background)
		release_parent(ready);
	else
		control_read_stdin();
	loop_run(idle);
	return 0;
}
