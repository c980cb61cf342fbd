// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <sys/ioctl.h>
#include <sys/ttydefaults.h>
#include <termios.h>
#include <unistd.h>

#include "cli/clock.h"
#include "cli/interrupt.h"
#include "cli/report.h"
#include "firmware/isp/link.h"
#include "kernel/tty.h"

#define BITS_PER_BYTE 10
/* An echo and the longest reply that is waited for. */
#define REPLY_BYTES 20

const unsigned int isp_speeds[] = { 9600, 19200, 38400, 57600, 115200, 0 };
static const speed_t speed_codes[] = { B9600, B19200, B38400, B57600, B115200 };

int isp_link_open(struct isp_link *link, const struct isp_options *options)
{
	/* HUPCL frees both pins however this program ends. */
	struct termios mode = {
		.c_iflag = IGNBRK | IGNPAR,
		.c_cflag = CS8 | CREAD | CLOCAL | HUPCL,
		.c_cc = { [VMIN] = 1, [VSTART] = CSTART, [VSTOP] = CSTOP },
	};
	int lines, ret;

	*link = (struct isp_link){ .options = options };
	ret = tty_open(options->port, &link->fd);
	if (ret)
		return ret;

	for (size_t i = 0; i < ARRAY_SIZE(speed_codes); i++)
		if (isp_speeds[i] == options->baud)
			cfsetspeed(&mode, speed_codes[i]);
	if (tcsetattr(link->fd, TCSANOW, &mode)) {
		ret = fail(options->port, "cannot set %u baud: %m", options->baud);
		close(link->fd);
		return ret;
	}
	link->has_pins = !ioctl(link->fd, TIOCMGET, &lines);
	return 0;
}

void isp_link_close(struct isp_link *link)
{
	/* Else close() waits for output that an XOFF is holding back. */
	isp_link_set_flow(link, false);
	close(link->fd);
}

/* An asserted DTR holds the part in reset, and an asserted RTS asks for ISP. */
int isp_link_set_pins(struct isp_link *link, bool reset, bool isp)
{
	int lines = (reset ? TIOCM_DTR : 0) | (isp ? TIOCM_RTS : 0), before;

	if (!link->has_pins)
		return 0;
	if (ioctl(link->fd, TIOCMGET, &before))
		return -errno;
	lines |= before & ~(TIOCM_DTR | TIOCM_RTS);
	return ioctl(link->fd, TIOCMSET, &lines) ? -errno : 0;
}

int isp_link_set_flow(struct isp_link *link, bool xon_xoff)
{
	struct termios mode;

	if (tcgetattr(link->fd, &mode))
		return -errno;
	mode.c_iflag = (mode.c_iflag & ~IXON) | (xon_xoff ? IXON : 0);
	return tcsetattr(link->fd, TCSANOW, &mode) ? -errno : 0;
}

void isp_link_discard(struct isp_link *link)
{
	tcflush(link->fd, TCIOFLUSH);
	link->parser = (struct isp_parser){ 0 };
}

static int wait_for(struct isp_link *link, short events)
{
	struct pollfd port = { .fd = link->fd, .events = events };
	long long left = link->deadline - now_ms();
	int ret = interrupt_poll(&port, 1, left > 0 ? left : 0);

	if (ret < 0)
		return -errno;
	if (!ret)
		return -ETIMEDOUT;
	if (port.revents & (POLLHUP | POLLERR))
		return -ENODEV;
	/* A reply that came while we were not running counts. Endless babble does not. */
	return -left > link->options->timeout_ms ? -ETIMEDOUT : 0;
}

int isp_link_send(struct isp_link *link, const char *text, size_t len, int timeout_ms)
{
	link->deadline = now_ms() + timeout_ms +
			 (len + REPLY_BYTES) * BITS_PER_BYTE * 1000 / link->options->baud;

	while (len) {
		int ret = wait_for(link, POLLOUT);
		ssize_t sent;

		if (ret)
			return ret;
		sent = write(link->fd, text, len);
		if (sent < 0 && errno != EAGAIN)
			return -errno;
		if (sent > 0) {
			text += sent;
			len -= sent;
		}
	}
	return 0;
}

int isp_link_receive(struct isp_link *link, struct isp_reply *reply)
{
	*reply = (struct isp_reply){ .kind = ISP_REPLY_NONE };

	while (reply->kind == ISP_REPLY_NONE) {
		int ret = wait_for(link, POLLIN);
		uint8_t byte;
		ssize_t got;

		if (ret)
			return ret;
		got = read(link->fd, &byte, 1);
		if (got > 0)
			*reply = isp_parse(&link->parser, byte);
		else if (!got || errno != EAGAIN)
			return got ? -errno : -ENODEV;
	}
	return 0;
}
