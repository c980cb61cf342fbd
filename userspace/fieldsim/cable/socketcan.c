// SPDX-License-Identifier: GPL-2.0-only
/* Receiving from a SocketCAN interface. */
#include <errno.h>
#include <linux/can.h>
#include <net/if.h>
#include <string.h>
#include <sys/socket.h>
#include <time.h>
#include <unistd.h>

#include "cable/internal.h"

int socketcan_open(void)
{
	struct sockaddr_can address = {
		.can_family = AF_CAN,
		.can_ifindex = (int)if_nametoindex(options.can),
	};
	int fd;

	if (!address.can_ifindex)
		return fail("%s: no such interface", options.can);
	fd = socket(PF_CAN, SOCK_RAW | SOCK_NONBLOCK, CAN_RAW);
	if (fd >= 0 && options.log_taken)
		setsockopt(fd, SOL_SOCKET, SO_TIMESTAMPNS, &(int){ 1 }, sizeof(int));
	if (fd >= 0 && !bind(fd, (struct sockaddr *)&address, sizeof(address)))
		return fd;
	fail("%s: cannot open as a CAN interface: %s", options.can, strerror(errno));
	if (fd >= 0)
		close(fd);
	return -1;
}

/* A frame in our socket is beyond the host's reach, however late we come to read it. */
static struct origin origin_of(struct msghdr *message)
{
	const struct cmsghdr *header = CMSG_FIRSTHDR(message);
	struct timespec sent, wall;
	int64_t time;

	if (!header)
		return (struct origin){ .time = options.log_taken ? now() : 0 };
	memcpy(&sent, CMSG_DATA(header), sizeof(sent));
	/* In this order, a pause between the two cannot make the frame seem late. */
	time = now();
	clock_gettime(CLOCK_REALTIME, &wall);
	time -= (wall.tv_sec - sent.tv_sec) * NS_PER_S + wall.tv_nsec - sent.tv_nsec;
	return (struct origin){ .time = time };
}

void socketcan_read(int fd, receiver *receive)
{
	for (;;) {
		struct buf bytes = { 0 };
		struct can_frame frame;
		_Alignas(struct cmsghdr) char stamp[CMSG_SPACE(sizeof(struct timespec))];
		struct msghdr message = {
			.msg_iov = &(struct iovec){ &frame, sizeof(frame) },
			.msg_iovlen = 1,
			.msg_control = stamp,
			.msg_controllen = sizeof(stamp),
		};
		ssize_t len = recvmsg(fd, &message, 0);

		/* The socket reports a downed link once, and works again when it is up. */
		if (len < 0 && errno == ENETDOWN)
			continue;
		if (len != sizeof(frame))
			return;
		if (frame.can_id > CAN_SFF_MASK)
			continue;
		put_byte(&bytes, frame.can_id >> 8);
		put_byte(&bytes, frame.can_id);
		put_bytes(&bytes, frame.data, frame.can_dlc);
		receive(bytes.data, bytes.len, origin_of(&message));
	}
}
