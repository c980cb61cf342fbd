// SPDX-License-Identifier: GPL-2.0-only
/*
 * nullmodem PORT LINK: offer a virtio port as a pseudo-terminal at LINK, in the background.
 *
 * While nobody has LINK open, bytes are lost, as on a cable with nothing at its end. The bare port
 * would stall the sender and hand the old bytes to the next simulator.
 */
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <pty.h>
#include <stdbool.h>
#include <sys/inotify.h>
#include <unistd.h>

enum {
	PORT,
	MASTER,
	OPENS,
	COUNT
};

static int open_pty(const char *link)
{
	struct termios settings;
	int master, slave;

	if (openpty(&master, &slave, NULL, NULL, NULL) || tcgetattr(slave, &settings))
		err(1, "openpty");
	cfmakeraw(&settings);
	if (tcsetattr(slave, TCSANOW, &settings) || symlink(ttyname(slave), link) ||
	    fcntl(master, F_SETFL, O_NONBLOCK))
		err(1, "%s", link);
	close(slave);
	return master;
}

static bool write_all(int fd, const char *data, ssize_t size)
{
	while (size > 0) {
		ssize_t done = write(fd, data, size);

		if (done < 0)
			return false;
		data += done;
		size -= done;
	}
	return true;
}

int main(int argc, char **argv)
{
	struct pollfd fds[COUNT] = {
		[PORT].events = POLLIN,
		[MASTER].events = POLLIN,
		[OPENS].events = POLLIN,
	};
	char data[4096];
	ssize_t size;
	int master;

	if (argc != 3)
		errx(2, "usage: nullmodem PORT LINK");
	fds[PORT].fd = open(argv[1], O_RDWR);
	if (fds[PORT].fd < 0)
		err(1, "%s", argv[1]);
	master = open_pty(argv[2]);
	fds[MASTER].fd = -1;
	fds[OPENS].fd = inotify_init();
	if (inotify_add_watch(fds[OPENS].fd, argv[2], IN_OPEN) < 0 || daemon(0, 0))
		err(1, "%s", argv[2]);

	while (poll(fds, COUNT, -1) >= 0) {
		if (fds[MASTER].revents) {
			size = read(master, data, sizeof(data));
			if (size <= 0 && fds[MASTER].revents & POLLHUP)
				fds[MASTER].fd = -1;
			write_all(fds[PORT].fd, data, size);
		}
		if (fds[OPENS].revents && read(fds[OPENS].fd, data, sizeof(data)) > 0)
			fds[MASTER].fd = master;
		if (fds[PORT].revents) {
			size = read(fds[PORT].fd, data, sizeof(data));
			if (size <= 0)
				usleep(10000); /* Not connected yet, or again after a suspend. */
			else if (fds[MASTER].fd >= 0)
				write_all(master, data, size);
		}
	}
	return 1;
}
