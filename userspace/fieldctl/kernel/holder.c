// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <net/if.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/interrupt.h"
#include "kernel/holder.h"
#include "kernel/link.h"
#include "kernel/sysfs.h"

#define WAIT_STEP_MS 10
/* Only a holder that is stopped, or stuck in its tty's driver, takes so long. */
#define WAIT_LIMIT_MS 35000
#define MISSING_PAUSE_MS 100

static bool link_is_gone(const struct port *port)
{
	char name[IF_NAMESIZE];
	int ldisc;

	if (port->ifindex)
		return !if_indextoname(port->ifindex, name);
	return ioctl(port->tty, TIOCGETD, &ldisc) < 0;
}

/* Waits for one of @events or for the time. Returns false once the port or we are to end. */
static bool lasts(const struct port *port, short events, int ms)
{
	struct pollfd wanted = { .fd = port->fd, .events = events };

	while (interrupt_poll(&wanted, 1, ms) < 0)
		if (interrupted())
			return false;
	return !(wanted.revents & POLLHUP);
}

/*
 * Looks, and does not listen: no event tells that a port is free again, and one
 * that a path is back would need a watch on every directory and link along it.
 */
static void follow_path(struct port *port, const struct port_plan *plan)
{
	bool told = false;

	while (lasts(port, POLLPRI, -1)) {
		link_release(port);
		if (!lasts(port, 0, MISSING_PAUSE_MS))
			return;
		if (!link_is_present(plan))
			continue;

		report_mute(told);
		told = link_connect(port, plan);
		report_mute(false);
		if (told && !lasts(port, 0, LINK_BUSY_PAUSE_MS - MISSING_PAUSE_MS))
			return;
	}
}

int holder_run(struct port *port, const struct port_plan *plan)
{
	const char *subject = plan->path;
	bool gone, taken;

	port_end_trial(port);
	if (plan->reconnect) {
		follow_path(port, plan);
		port_release(port);
		return 0;
	}

	lasts(port, 0, -1);
	gone = link_is_gone(port);
	taken = port->tty >= 0 && tty_was_taken(port->tty);
	port_release(port);
	if (gone)
		return fail(subject, "the port has gone away; attach it again when it is back");
	if (taken)
		return fail(
			subject,
			"detached, as another program has changed the tty's line discipline; the kernel log names it");
	return 0;
}

/* A descriptor that we kept could be a pipe whose end someone waits for. */
static void leave_caller(const struct port *port)
{
	int null = open("/dev/null", O_RDWR);
	char **fds = sysfs_list("/proc/self/fd", "*");

	setsid();
	if (chdir("/"))
		notice(NULL, "cannot leave the working directory: %m");
	for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++)
		dup2(null, fd);
	for (char **name = fds; *name; name++) {
		int fd = (int)strtol(*name, NULL, 10);

		if (fd > STDERR_FILENO && fd != port->fd && fd != port->tty && fd != port->can &&
		    fd != port->lock)
			close(fd);
	}
	sysfs_list_free(fds);
}

int holder_spawn(struct port *port, const struct port_plan *plan)
{
	const char *subject = plan->path;
	int ready[2], status;
	pid_t child = -1;
	char byte;

	if (!pipe(ready)) {
		child = fork();
		if (!child) {
			struct port_plan own = *plan;

			own.path = must(strdup(inventory_whole_path(plan->type->can, plan->path)));
			leave_caller(port);
			_exit(holder_run(port, &own));
		}
		/* Until the child has closed its end, a Ctrl-C is for both. */
		close(ready[1]);
		while (read(ready[0], &byte, 1) < 0 && errno == EINTR)
			continue;
		close(ready[0]);
	}

	if (child < 0)
		status = fail(subject,
			      "cannot start a process to hold the port: %m; try --foreground");
	else
		status = interrupt_check(subject);
	if (!status) {
		port_close(port);
		return 0;
	}
	port_release(port);
	if (child > 0)
		waitpid(child, NULL, 0);
	return status;
}

/* Opening the tty to see whether it is free would move its DTR and RTS. */
int holder_wait(int node, const char *subject)
{
	for (int ms = 0; ms < WAIT_LIMIT_MS; ms += WAIT_STEP_MS) {
		if (!flock(node, LOCK_SH | LOCK_NB) || errno != EWOULDBLOCK)
			return 0;
		interrupt_sleep(WAIT_STEP_MS);
	}
	return fail(subject,
		    "detached, but the 'fieldctl attach' process still has the tty open; end it");
}
