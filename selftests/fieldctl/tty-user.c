// SPDX-License-Identifier: GPL-2.0-only
/*
 * Another program on a tty.
 *
 *	tty-user TTY open|flock|exclusive|ldisc		use it so, print "ready", and stay
 *	tty-user TTY show				print its discipline and RS-485 mode
 */
#include <err.h>
#include <fcntl.h>
#include <linux/serial.h>
#include <linux/tty.h>
#include <stdio.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <unistd.h>

static int show(int fd)
{
	struct serial_rs485 rs485 = {};
	int ldisc;

	if (ioctl(fd, TIOCGETD, &ldisc))
		err(1, "TIOCGETD");
	ioctl(fd, TIOCGRS485, &rs485);
	printf("ldisc %d rs485 %s\n", ldisc, rs485.flags & SER_RS485_ENABLED ? "on" : "off");
	return 0;
}

static int use(int fd, const char *how)
{
	int ldisc = N_NULL;

	if (!strcmp(how, "flock"))
		return flock(fd, LOCK_EX | LOCK_NB);
	if (!strcmp(how, "exclusive"))
		return ioctl(fd, TIOCEXCL);
	if (!strcmp(how, "ldisc"))
		return ioctl(fd, TIOCSETD, &ldisc);
	return strcmp(how, "open");
}

int main(int argc, char **argv)
{
	int fd;

	if (argc != 3)
		errx(2, "usage: tty-user TTY open|flock|exclusive|ldisc|show");
	fd = open(argv[1], O_RDWR | O_NOCTTY | O_NONBLOCK);
	if (fd < 0)
		err(1, "%s", argv[1]);
	if (!strcmp(argv[2], "show"))
		return show(fd);
	if (use(fd, argv[2]))
		err(1, "%s", argv[2]);

	puts("ready");
	fflush(stdout);
	return pause();
}
