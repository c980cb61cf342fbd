// SPDX-License-Identifier: GPL-2.0-only
/* Takes command lines from the control socket and from standard input. */
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "control/control.h"

struct connection {
	struct watch watch;
	bool in_use;
	size_t len;
	char line[4096];
};

static struct connection connections[64];
static struct watch listener = { .fd = -1 };

static void run_line(struct connection *from)
{
	char *text = NULL;
	size_t size = 0;
	FILE *out = open_memstream(&text, &size);
	int err;

	if (!out)
		die("out of memory");
	if (from->len == sizeof(from->line)) {
		err = fail("the line is too long");
	} else {
		from->line[from->len] = '\0';
		err = command_run(from->line, out);
	}
	from->len = 0;
	if (err)
		fprintf(out, "error: %s\n", last_failure());
	else
		fputs("ok\n", out);
	fclose(out);

	log_flush();
	dprintf(from->watch.fd == STDIN_FILENO ? STDOUT_FILENO : from->watch.fd, "%s", text);
	free(text);
}

/* Returns false at the end of the input. */
static bool read_lines(struct connection *from)
{
	char bytes[1024];
	ssize_t len = read(from->watch.fd, bytes, sizeof(bytes));

	for (ssize_t i = 0; i < len; i++) {
		if (bytes[i] == '\n')
			run_line(from);
		else if (from->len < sizeof(from->line))
			from->line[from->len++] = bytes[i];
	}
	if (len <= 0 && from->len)
		run_line(from);
	return len > 0;
}

static void connection_ready(struct watch *watch)
{
	struct connection *from = (struct connection *)watch;

	from->in_use = read_lines(from);
	if (!from->in_use)
		watch_close(watch);
}

static void serve(int fd)
{
	struct connection *from = connections;

	while (from->in_use) {
		if (++from == connections + ARRAY_SIZE(connections)) {
			dprintf(fd, "error: too many connections\n");
			close(fd);
			return;
		}
	}
	from->watch = (struct watch){ fd, connection_ready };
	from->in_use = !watch_add(&from->watch, false);
	/* A plain file cannot be watched, and is always ready. */
	while (!from->in_use && read_lines(from))
		;
}

static void listener_ready(struct watch *watch)
{
	int fd = accept(watch->fd, NULL, NULL);

	/* Descriptor 0 is free again once standard input has ended. */
	if (fd == STDIN_FILENO) {
		fd = dup(STDIN_FILENO);
		close(STDIN_FILENO);
	}
	if (fd >= 0)
		serve(fd);
}

void control_open(void)
{
	if (options.control) {
		listener = (struct watch){ unix_socket(options.control, true), listener_ready };
		if (listener.fd < 0)
			die("%s", last_failure());
		watch_add(&listener, false);
	}
}

void control_read_stdin(void)
{
	serve(STDIN_FILENO);
}

void control_close(void)
{
	if (listener.fd >= 0)
		unlink(options.control);
	watch_close(&listener);
}
