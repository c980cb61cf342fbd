// SPDX-License-Identifier: GPL-2.0-only
/*
 * pos2-identify TTY COUNT: send FCh so often through a port with no device, and print each outcome.
 * cflags: -I../include/uapi
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <linux/fieldio.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>

#define N_FIELDIO 29

static const char *identify(int port)
{
	struct fieldio_user_command cmd = {
		.flags = FIELDIO_COMMAND_IDEMPOTENT,
		.timeout_ms = 400,
		.tries = 1,
		.request_len = 1,
		.reply_len = FIELDIO_PAYLOAD_MAX,
		.request = { 0xfc },
	};

	if (!ioctl(port, FIELDIO_IOC_COMMAND, &cmd))
		return "reply";
	if (errno != ETIMEDOUT && errno != EHOSTDOWN)
		err(1, "FCh");
	return errno == ETIMEDOUT ? "ETIMEDOUT" : "EHOSTDOWN";
}

int main(int argc, char **argv)
{
	struct fieldio_attach attach = { .type = "pos2" };
	int ldisc = N_FIELDIO, tty, port;

	if (argc != 3)
		return 2;
	tty = open(argv[1], O_RDWR | O_NOCTTY);
	if (tty < 0 || ioctl(tty, TIOCSETD, &ldisc))
		err(1, "%s", argv[1]);
	port = ioctl(tty, FIELDIO_IOC_ATTACH, &attach);
	if (port < 0)
		err(1, "attach");

	for (long left = strtol(argv[2], NULL, 10); left > 0; left--)
		puts(identify(port));
	return 0;
}
