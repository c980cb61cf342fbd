// SPDX-License-Identifier: GPL-2.0-only
/*
 * flood DEVICE LINK
 *
 * Stands between the tty DEVICE and a new pty, LINK. At SIGUSR1 it sends the
 * host FLOOD_BYTES as fast as it takes them, then prints "done" and carries on.
 * Half are random, and half repeat the last reply, which gets past a deframer.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pty.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/signalfd.h>
#include <termios.h>
#include <unistd.h>

#define CHUNK 4096
#define FULL_PAUSE_US 100
#define FLOOD_BYTES (8 << 20)

static char reply[CHUNK];
static ssize_t reply_len;

static ssize_t relay(int from, int to, char *bytes)
{
	ssize_t len = read(from, bytes, CHUNK);

	if (len <= 0 || write(to, bytes, len) < 0)
		err(1, "relay");
	return len;
}

static void flood(int host)
{
	static char bytes[2 * CHUNK];

	for (size_t i = 0; i < CHUNK; i++) {
		bytes[i] = random();
		bytes[CHUNK + i] = reply[reply_len ? i % reply_len : 0];
	}
	for (size_t sent = 0; sent < FLOOD_BYTES;) {
		ssize_t len = write(host, bytes, sizeof(bytes));

		if (len > 0)
			sent += len;
		else if (errno == EAGAIN)
			usleep(FULL_PAUSE_US);
		else
			err(1, "flood");
	}
	puts("done");
	fflush(stdout);
}

int main(int argc, char **argv)
{
	struct pollfd host = { .events = POLLIN }, device = host, signals = host;
	struct signalfd_siginfo info;
	char request[CHUNK];
	struct termios raw = { 0 };
	sigset_t set;
	int near;

	if (argc != 3)
		errx(2, "usage: flood DEVICE LINK");
	sigemptyset(&set);
	sigaddset(&set, SIGUSR1);
	sigprocmask(SIG_BLOCK, &set, NULL);
	signals.fd = signalfd(-1, &set, 0);
	cfmakeraw(&raw);
	device.fd = open(argv[1], O_RDWR | O_NOCTTY);
	if (device.fd < 0 || tcsetattr(device.fd, TCSANOW, &raw))
		err(1, "%s", argv[1]);
	if (openpty(&host.fd, &near, NULL, &raw, NULL) || symlink(ttyname(near) ?: "", argv[2]))
		err(1, "%s", argv[2]);
	/* Only the terminal discipline wakes a master that has found the pty full. */
	fcntl(host.fd, F_SETFL, O_NONBLOCK);

	for (;;) {
		struct pollfd ready[] = { host, device, signals };

		poll(ready, 3, -1);
		if (ready[0].revents)
			relay(host.fd, device.fd, request);
		if (ready[1].revents)
			reply_len = relay(device.fd, host.fd, reply);
		if (ready[2].revents && read(signals.fd, &info, sizeof(info)) > 0)
			flood(host.fd);
	}
}
