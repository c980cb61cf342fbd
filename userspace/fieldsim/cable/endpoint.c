// SPDX-License-Identifier: GPL-2.0-only
/* The simulator's end of the cable: a pty, a Unix socket, a port or a CAN socket. */
#include <asm/ioctls.h>
#include <asm/termbits.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cable/internal.h"

static const tcflag_t parity_flags[] = {
	[PARITY_NONE] = 0,
	[PARITY_MARK] = PARENB | CMSPAR | PARODD,
	[PARITY_SPACE] = PARENB | CMSPAR,
	[PARITY_EVEN] = PARENB,
	[PARITY_ODD] = PARENB | PARODD,
};

static struct watch stream = { .fd = -1 }, listener = { .fd = -1 };
static struct termios2 line; /* the host's on a pty, ours on a tty */
static receiver *receive;
static bool port_is_tty, slave_closed, linked, unread;

void endpoint_init(receiver *to)
{
	receive = to;
}

static tcflag_t framing(const struct device *dev)
{
	return parity_flags[dev->parity] | (dev->stop_bits == 2 ? CSTOPB : 0);
}

static uint64_t line_code(uint64_t baud, tcflag_t flags)
{
	/* A pty clears PARENB, so even parity looks like none. */
	return baud << 32 | (flags & (PARODD | CMSPAR | CSTOPB));
}

bool endpoint_matches(const struct device *dev, uint64_t sent_with)
{
	if (!options.pty || options.ignore_termios || !dev->baud || sim_type->can)
		return true;
	return sent_with == line_code(dev->baud, framing(dev));
}

/* A real tty has to follow the first device's line settings. */
void endpoint_follow(void)
{
	const struct device *dev = devices[0];
	tcflag_t flags = BOTHER | CS8 | CREAD | CLOCAL | framing(dev);

	if (!port_is_tty || !dev->baud || sim_type->can ||
	    (line.c_ospeed == dev->baud && line.c_cflag == flags) || dev->busy_until > now())
		return;
	line.c_cflag = flags;
	line.c_ispeed = dev->baud;
	line.c_ospeed = dev->baud;
	ioctl(stream.fd, TCSETSW2, &line);
}

static bool make_raw(int fd)
{
	if (ioctl(fd, TCGETS2, &line))
		return false;
	line.c_iflag = 0;
	line.c_oflag = 0;
	line.c_lflag = 0;
	line.c_cflag = (line.c_cflag & ~CRTSCTS) | CLOCAL;
	line.c_cc[VMIN] = 1;
	line.c_cc[VTIME] = 0;
	return !ioctl(fd, TCSETS2, &line);
}

static void stream_ready(struct watch *watch)
{
	uint8_t bytes[MAX_READ];
	ssize_t len;

	/* Even in a stall: its frames have left the host, and a full socket would lose them. */
	if (options.can) {
		socketcan_read(watch->fd, receive);
		return;
	}
	for (;;) {
		/* Not after the read: we may be kept waiting there, with the bytes long gone. */
		struct origin origin = { .time = options.log_taken ? now() : 0 };

		unread = condition_holds(FAULT_STALL_READ);
		if (unread)
			return;
		len = read(watch->fd, bytes, sizeof(bytes));
		if (len <= 0)
			break;
		slave_closed = false;
		if (options.pty)
			ioctl(watch->fd, TCGETS2, &line);
		origin.line = line_code(line.c_ospeed, line.c_cflag);
		receive(bytes, len, origin);
	}
	if (len < 0 && errno == EAGAIN)
		return;
	if (options.socket)
		watch_close(watch);
	slave_closed = options.pty;
}

void endpoint_resume(void)
{
	if (unread && stream.fd >= 0)
		stream_ready(&stream);
}

size_t endpoint_write(const void *data, size_t len)
{
	struct pollfd probe = { .fd = stream.fd };
	ssize_t written;

	log_flush();
	/* What is sent to a closed port is lost, and must not wait for its next user. */
	if (stream.fd < 0 || (slave_closed && poll(&probe, 1, 0) > 0))
		return len;
	written = write(stream.fd, data, len);
	if (written >= 0)
		return written;
	if (errno == EAGAIN || errno == ENOBUFS)
		return 0;
	log_line(NULL, "event overrun");
	return len;
}

static int serve(int fd)
{
	stream = (struct watch){ fd, stream_ready };
	/* A pty with no slave, like a virtio port with no peer, polls as ready for ever. */
	return watch_add(&stream, true);
}

static void listener_ready(struct watch *watch)
{
	int fd = accept4(watch->fd, NULL, NULL, SOCK_NONBLOCK);

	if (fd < 0)
		return;
	watch_close(&stream);
	serve(fd);
}

static int open_pty(void)
{
	int fd = posix_openpt(O_RDWR | O_NOCTTY | O_NONBLOCK);
	struct stat status;

	if (fd < 0 || serve(fd) || unlockpt(fd) || !make_raw(fd))
		return fail("cannot make a pty: %s", strerror(errno));
	if (!lstat(options.pty, &status) && S_ISLNK(status.st_mode))
		unlink(options.pty);
	if (symlink(ptsname(fd), options.pty))
		return fail("%s: %s", options.pty, strerror(errno));
	linked = true;
	return 0;
}

static int open_port(void)
{
	int fd = open(options.port, O_RDWR | O_NOCTTY | O_NONBLOCK);

	if (fd < 0)
		return fail("%s: %s", options.port, strerror(errno));
	if (serve(fd))
		return fail("%s is not a tty or a virtio port", options.port);
	port_is_tty = make_raw(fd);
	endpoint_follow();
	return 0;
}

int endpoint_open(void)
{
	if (options.pty)
		return open_pty();
	if (options.port)
		return open_port();
	if (options.can) {
		int fd = socketcan_open();

		return fd < 0 ? -1 : serve(fd);
	}
	listener = (struct watch){ unix_socket(options.socket, true), listener_ready };
	if (listener.fd < 0)
		return -1;
	linked = true;
	return watch_add(&listener, false);
}

void endpoint_close(void)
{
	if (linked)
		unlink(options.pty ? options.pty : options.socket);
	linked = false;
	port_is_tty = false;
	watch_close(&stream);
	watch_close(&listener);
}
