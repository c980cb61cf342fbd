// SPDX-License-Identifier: GPL-2.0-only
/*
 * Preloaded, this gives a pty the modem lines that it lacks: each change goes
 * to the simulator whose control socket is $MODEM_SHIM_SOCKET, as "pins".
 *
 * It stands in for the serial driver, so it also raises both lines when the
 * port is opened (seen at its first use), and drops them at close under HUPCL.
 */
#include <err.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/syscall.h>
#include <sys/un.h>
#include <termios.h>
#include <unistd.h>

static int port = -1, lines;

/* Returns once the simulator has acted, which keeps lines and data in order. */
static void set_lines(int value)
{
	struct sockaddr_un address = { .sun_family = AF_UNIX };
	const char *path = getenv("MODEM_SHIM_SOCKET");
	int fd = socket(AF_UNIX, SOCK_STREAM, 0);
	char answer[64];

	lines = value;
	snprintf(address.sun_path, sizeof(address.sun_path), "%s", path ?: "");
	if (connect(fd, (struct sockaddr *)&address, sizeof(address)) ||
	    dprintf(fd, "pins %d %d\n", !!(lines & TIOCM_DTR), !!(lines & TIOCM_RTS)) < 0 ||
	    read(fd, answer, sizeof(answer)) <= 0 || answer[0] != 'o')
		err(99, "cannot tell the simulator at %s", address.sun_path);
	syscall(SYS_close, fd);
}

int ioctl(int fd, unsigned long request, ...)
{
	va_list args;
	int *arg;

	va_start(args, request);
	arg = va_arg(args, int *);
	va_end(args);

	if (request != TIOCMGET && request != TIOCMSET && request != TIOCMBIS &&
	    request != TIOCMBIC)
		return syscall(SYS_ioctl, fd, request, arg);

	if (fd != port) {
		port = fd;
		set_lines(TIOCM_DTR | TIOCM_RTS);
	}
	if (request == TIOCMGET)
		*arg = lines;
	else if (request == TIOCMSET)
		set_lines(*arg);
	else
		set_lines(request == TIOCMBIS ? lines | *arg : lines & ~*arg);
	return 0;
}

int close(int fd)
{
	struct termios mode;

	if (fd == port) {
		port = -1;
		if (!tcgetattr(fd, &mode) && mode.c_cflag & HUPCL)
			set_lines(0);
	}
	return syscall(SYS_close, fd);
}
