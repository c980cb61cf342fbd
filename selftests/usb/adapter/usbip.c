// SPDX-License-Identifier: GPL-2.0-only
/* The device's side of USB/IP, on a socket pair whose other end vhci-hcd has. */
#include <endian.h>
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "adapter.h"

#define VHCI "/sys/devices/platform/vhci_hcd.0/"
#define PORT_IS_FREE 4
#define EARLY_MAX 64

enum {
	CMD_SUBMIT = 1,
	CMD_UNLINK,
	RET_SUBMIT,
	RET_UNLINK,
};

/* The numbers are big-endian. */
struct header {
	uint32_t command, number, device, in, endpoint;
	union {
		uint32_t flags, victim, status;
	};
	uint32_t length;
	uint32_t isochronous[3];
	struct usb_ctrlrequest setup;
};

static int bus;

/* Another adapter may be quicker to take the port. */
static bool take_port(unsigned long port, int socket)
{
	int fd = open(VHCI "attach", O_WRONLY);
	bool taken = fd >= 0 &&
		     dprintf(fd, "%lu %d %lu %d", port, socket, port, USB_SPEED_FULL) > 0;

	if (!taken && errno != EBUSY)
		err(1, VHCI "attach");
	close(fd);
	return taken;
}

int usbip_plug(void)
{
	FILE *ports = fopen(VHCI "status", "r");
	bool plugged = false;
	char row[128], *rest;
	int ends[2];

	if (!ports)
		err(1, "vhci-hcd");
	if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends))
		err(1, "socketpair");
	while (!plugged && fgets(row, sizeof(row), ports)) {
		unsigned long port;

		if (strncmp(row, "hs ", 3) != 0)
			continue;
		port = strtoul(row + 3, &rest, 10);
		plugged = strtoul(rest, NULL, 10) == PORT_IS_FREE && take_port(port, ends[1]);
	}
	if (!plugged)
		errx(1, "vhci-hcd has no free port");
	fclose(ports);
	close(ends[1]);
	bus = ends[0];
	return bus;
}

static void answer(uint32_t command, uint32_t number, int status, const struct urb *urb)
{
	struct header header = {
		.command = htobe32(command),
		.number = htobe32(number),
		.status = htobe32(status),
		.length = htobe32(urb ? urb->done : 0),
	};
	struct iovec parts[2] = { { &header, sizeof(header) } };
	struct msghdr message = { .msg_iov = parts, .msg_iovlen = ARRAY_SIZE(parts) };

	if (urb && urb->in)
		parts[1] = (struct iovec){ (void *)urb->data, urb->done };
	/* If the host has gone, the next read says so. */
	sendmsg(bus, &message, MSG_NOSIGNAL);
}

void usbip_complete(struct urb *urb, int status)
{
	answer(RET_SUBMIT, urb->number, status, urb);
	free(urb);
}

static bool read_all(void *data, size_t len)
{
	return !len || recv(bus, data, len, MSG_WAITALL) == (ssize_t)len;
}

static bool submit(const struct header *header)
{
	size_t size = be32toh(header->length);
	/* With room for any answer, however little of it the host wants. */
	struct urb *urb = calloc(1, sizeof(*urb) + size + UINT8_MAX);

	if (!urb)
		err(1, "a URB of %zu bytes", size);
	urb->number = be32toh(header->number);
	urb->endpoint = be32toh(header->endpoint);
	urb->in = header->in;
	urb->setup = header->setup;
	urb->size = size;
	if (!urb->in && !read_all(urb->data, size)) {
		free(urb);
		return false;
	}
	device_submit(urb);
	return true;
}

/* A URB that is unlinked in time gets no completion of its own. */
static void unlink_urb(uint32_t number, uint32_t victim)
{
	answer(RET_UNLINK, number, device_unlink(victim) ? -ECONNRESET : 0, NULL);
}

/*
 * vhci-hcd queues the two kinds of command apart, so an unlink can overtake its
 * URB. If it were answered then, the URB would stay pending for ever.
 */
bool usbip_receive(void)
{
	static struct {
		uint32_t number, victim;
	} early[EARLY_MAX];
	static uint32_t submitted;
	static size_t count;
	struct header header;

	if (!read_all(&header, sizeof(header)))
		return false;
	if (be32toh(header.command) == CMD_SUBMIT) {
		if (!submit(&header))
			return false;
		submitted = be32toh(header.number);
	} else if (be32toh(header.command) == CMD_UNLINK && count < EARLY_MAX) {
		early[count].number = be32toh(header.number);
		early[count++].victim = be32toh(header.victim);
		if (be32toh(header.victim) > submitted)
			note("early unlink");
	} else {
		errx(1, "cannot take USB/IP command %u", be32toh(header.command));
	}

	for (size_t i = count; i--;) {
		if (early[i].victim > submitted)
			continue;
		unlink_urb(early[i].number, early[i].victim);
		early[i] = early[--count];
	}
	return true;
}
