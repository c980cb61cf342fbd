// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/fieldio.h>
#include <linux/major.h>
#include <linux/tty.h>
#include <poll.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/time.h>
#include <termios.h>
#include <unistd.h>

#include "kernel/inventory.h"
#include "kernel/sysfs.h"
#include "kernel/tty.h"

#define OPEN_FLAGS (O_RDWR | O_NOCTTY | O_NONBLOCK | O_CLOEXEC)
/* Below this, TTY_MAJOR has the virtual consoles. */
#define FIRST_SERIAL_MINOR 64
/* Output that takes longer to leave is stuck. */
#define DRAIN_LIMIT_S 1

/* Finds a discipline by @number, or if that is negative by @name. */
static int find_ldisc(int number, char *name, size_t size)
{
	char text[1024], *rest = text, *line;

	sysfs_read("/proc/tty", "ldiscs", text, sizeof(text));
	while ((line = strsep(&rest, "\n"))) {
		const char *word = strsep(&line, " ");
		int listed = line ? (int)strtol(line, NULL, 10) : -1;

		if (line && (number < 0 ? !strcmp(word, name) : listed == number)) {
			snprintf(name, size, "%.31s", word);
			return listed;
		}
	}
	return -1;
}

int tty_fieldio_ldisc(void)
{
	char name[32] = FIELDIO_LDISC_NAME;

	return find_ldisc(-1, name, sizeof(name));
}

bool tty_was_taken(int fd)
{
	struct pollfd unused = { .fd = fd };
	int ldisc;

	/* Ours reports an error if it is new: a change that fails puts it back so. */
	return !ioctl(fd, TIOCGETD, &ldisc) &&
	       (ldisc != tty_fieldio_ldisc() || poll(&unused, 1, 0) > 0);
}

static bool is_pty(dev_t rdev)
{
	return major(rdev) >= UNIX98_PTY_SLAVE_MAJOR &&
	       major(rdev) < UNIX98_PTY_SLAVE_MAJOR + UNIX98_PTY_MAJOR_COUNT;
}

/* Opening the wrong node, such as a watchdog, can be harmful by itself. */
static int check_node(const char *path, dev_t *rdev)
{
	char dir[64], link[80], target[PATH_MAX] = "", console[4];
	struct stat st;

	if (stat(path, &st)) {
		if (errno != ENOENT)
			return fail(path, "cannot reach the port: %m; check the path");
		return fail_for_now(
			path,
			"no such port; plug the adapter in, or give the path of a tty such as /dev/ttyUSB0");
	}
	*rdev = st.st_rdev;
	if (S_ISCHR(st.st_mode) && is_pty(*rdev))
		return 0;

	snprintf(dir, sizeof(dir), "/sys/dev/char/%u:%u", major(*rdev), minor(*rdev));
	snprintf(link, sizeof(link), "%s/subsystem", dir);
	if (!S_ISCHR(st.st_mode) || readlink(link, target, sizeof(target) - 1) < 0 ||
	    strcmp(basename(target), "tty") != 0 || major(*rdev) == TTYAUX_MAJOR ||
	    (major(*rdev) == TTY_MAJOR && minor(*rdev) < FIRST_SERIAL_MINOR))
		return fail_for_good(path, "not a serial port; give a tty such as /dev/ttyUSB0");

	sysfs_read(dir, "console", console, sizeof(console));
	if (*console == 'Y')
		return fail_for_good(
			path,
			"busy: it is the kernel's console; take it out of console= or use another port");
	return 0;
}

int tty_check(const char *path)
{
	dev_t rdev;

	return check_node(path, &rdev);
}

enum use {
	HAS_OPEN,
	HAS_LOCKED,
	HAS_AS_TERMINAL,
};

static bool has_as_terminal(const char *pid, dev_t rdev)
{
	char dir[64], text[512], *field;

	snprintf(dir, sizeof(dir), "/proc/%s", pid);
	sysfs_read(dir, "stat", text, sizeof(text));
	/* After the command come the state, parent, group, session and terminal. */
	field = strrchr(text, ')');
	for (int i = 0; field && i < 5; i++)
		field = strchr(field + 1, ' ');
	return field && (dev_t)strtoul(field, NULL, 10) == rdev;
}

static bool has_open(const char *pid, dev_t rdev, bool locked)
{
	char dir[64], path[96], text[512], **fds;
	bool found = false;
	struct stat st;

	snprintf(dir, sizeof(dir), "/proc/%s/fd", pid);
	fds = sysfs_list(dir, "*");
	for (char **fd = fds; *fd && !found; fd++) {
		snprintf(path, sizeof(path), "%s/%s", dir, *fd);
		/* Look before stat(), which hangs on a dead network mount. */
		found = readlink(path, text, 5) == 5 && !memcmp(text, "/dev/", 5) &&
			!stat(path, &st) && S_ISCHR(st.st_mode) && st.st_rdev == rdev;
		if (found && locked) {
			snprintf(path, sizeof(path), "%sinfo", dir);
			sysfs_read(path, *fd, text, sizeof(text));
			found = strstr(text, "FLOCK");
		}
	}
	sysfs_list_free(fds);
	return found;
}

static bool uses(const char *pid, dev_t rdev, enum use use)
{
	if (use == HAS_AS_TERMINAL)
		return has_as_terminal(pid, rdev);
	return has_open(pid, rdev, use == HAS_LOCKED);
}

/* Names another process that uses the tty so; NULL if none. */
static const char *find_user(dev_t rdev, enum use use)
{
	char **pids = sysfs_list("/proc", "[0-9]*"), dir[64], command[32];
	static char user[80];

	*user = '\0';
	for (char **pid = pids; *pid && !*user; pid++) {
		if (strtol(*pid, NULL, 10) == getpid() || !uses(*pid, rdev, use))
			continue;
		snprintf(dir, sizeof(dir), "/proc/%s", *pid);
		sysfs_read(dir, "comm", command, sizeof(command));
		snprintf(user, sizeof(user), "%s (pid %s)", command, *pid);
	}
	sysfs_list_free(pids);
	return *user ? user : NULL;
}

static int fail_busy(const char *path, const char *user, const char *how)
{
	return fail_for_now(path, "busy: %s has it %s; stop that program or use another port",
			    user ?: "another program", how);
}

static int claim(const char *path, int fd, dev_t rdev)
{
	int ldisc, exclusive = 0;
	char name[32] = "?", how[64];

	if (flock(fd, LOCK_EX | LOCK_NB))
		return fail_busy(path, find_user(rdev, HAS_LOCKED), "locked");
	if (!ioctl(fd, TIOCGEXCL, &exclusive) && exclusive)
		return fail_busy(path, find_user(rdev, HAS_OPEN), "in exclusive mode");
	if (ioctl(fd, TIOCGETD, &ldisc))
		return fail_for_now(path, "cannot use the port: %m; plug it in again");

	/* Ours without a port is what a killed holder leaves on a pty. */
	if (ldisc == tty_fieldio_ldisc())
		return 0;
	if (ldisc != N_TTY) {
		find_ldisc(ldisc, name, sizeof(name));
		snprintf(how, sizeof(how), "under line discipline %s", name);
		return fail_busy(path, find_user(rdev, HAS_OPEN), how);
	}

	if (!isatty(fd))
		return fail_for_good(path, "no UART is behind this port; use another");
	if (tcgetsid(fd) >= 0)
		return fail_for_good(
			path, "busy: it is the terminal that you are typing at; use another port");
	return 0;
}

static int take(const char *path, dev_t rdev, int *fd)
{
	const char *user;
	int status, error;

	/* A simulator keeps its pty open, so that proves nothing there. */
	user = is_pty(rdev) ? NULL : find_user(rdev, HAS_OPEN);
	if (user)
		return fail_busy(path, user, "open");

	*fd = open(path, OPEN_FLAGS);
	if (*fd < 0 && errno == EBUSY)
		return fail_busy(path, find_user(rdev, HAS_OPEN), "in exclusive mode");
	if (*fd < 0 && errno == EACCES)
		return fail(path, "cannot open the port: %m; run it as root");
	if (*fd < 0)
		return fail_for_now(path, "cannot open the port: %m; check that it is plugged in");

	status = claim(path, *fd, rdev);
	if (status) {
		error = errno;
		close(*fd);
		*fd = -1;
		errno = error;
	}
	return status;
}

int tty_open(const char *path, int *fd)
{
	struct port_info port;
	dev_t rdev;

	*fd = -1;
	if (check_node(path, &rdev))
		return STATUS_FAILED;
	if (inventory_find_port(path, &port))
		return inventory_fail_attached(path, &port);
	return take(path, rdev, fd);
}

int tty_reopen(const char *path, int *fd)
{
	const char *user;
	dev_t rdev;

	*fd = -1;
	if (check_node(path, &rdev))
		return STATUS_FAILED;
	/* A link outlives a program that was killed, and its pty's number is given out again. */
	user = is_pty(rdev) ? find_user(rdev, HAS_AS_TERMINAL) : NULL;
	return user ? fail_busy(path, user, "as its terminal") : take(path, rdev, fd);
}

static void wake(int number)
{
}

/* Only a signal ends the kernel's wait for a transmitter that is stuck. */
static void limit_waits(bool on)
{
	const struct timeval period = { .tv_sec = on ? DRAIN_LIMIT_S : 0 };

	sigaction(SIGALRM, &(struct sigaction){ .sa_handler = wake }, NULL);
	setitimer(ITIMER_REAL, &(struct itimerval){ period, period }, NULL);
}

int tty_set_ldisc(int fd, int ldisc)
{
	int ret;

	limit_waits(true);
	ret = ioctl(fd, TIOCSETD, &ldisc);
	limit_waits(false);
	return ret;
}

void tty_close(int fd)
{
	limit_waits(true);
	close(fd);
	limit_waits(false);
}

bool tty_lacks_stop_bit(int fd, unsigned int baud)
{
	struct termios before, mode;
	bool lacks;

	if (tty_set_ldisc(fd, N_TTY) || tcgetattr(fd, &before))
		return false;
	/* glibc takes a number of baud here. Without that, the speed goes unchecked. */
	mode = before;
	if (!cfsetspeed(&mode, baud) && cfgetospeed(&mode) != cfgetospeed(&before))
		return false;

	mode.c_cflag |= CSTOPB;
	tcsetattr(fd, TCSANOW, &mode);
	lacks = !tcgetattr(fd, &mode) && !(mode.c_cflag & CSTOPB);
	tcsetattr(fd, TCSANOW, &before);
	return lacks;
}

int tty_rs485_enable(const char *path, int fd, struct tty_rs485 *saved)
{
	struct serial_rs485 mode;

	/* Polarity and delays belong to the board, so they stay as they are. */
	if (!ioctl(fd, TIOCGRS485, &mode)) {
		if (mode.flags & SER_RS485_ENABLED)
			return 0;
		saved->before = mode;
		mode.flags |= SER_RS485_ENABLED;
		if (!(mode.flags & SER_RS485_RTS_AFTER_SEND))
			mode.flags |= SER_RS485_RTS_ON_SEND;
		saved->changed = !ioctl(fd, TIOCSRS485, &mode);
		if (saved->changed && (mode.flags & SER_RS485_ENABLED))
			return 0;
	}
	return fail_for_good(
		path,
		"this port has no RS-485 mode; leave out --rs485 if the adapter turns the line round by itself, as USB adapters do");
}

void tty_rs485_restore(int fd, const struct tty_rs485 *saved)
{
	struct serial_rs485 mode = saved->before;

	if (saved->changed)
		ioctl(fd, TIOCSRS485, &mode);
}

bool tty_rs485_is_on(const char *path)
{
	struct serial_rs485 mode = {};
	int fd = open(path, OPEN_FLAGS);

	if (fd < 0)
		return false;
	ioctl(fd, TIOCGRS485, &mode);
	close(fd);
	return mode.flags & SER_RS485_ENABLED;
}
