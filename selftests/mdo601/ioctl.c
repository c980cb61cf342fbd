// SPDX-License-Identifier: GPL-2.0-only
// What /dev/fieldio-can refuses.
// modules: vcan
#include <errno.h>
#include <fcntl.h>
#include <linux/fieldio.h>
#include <net/if.h>
#include <stdint.h>
#include <stdlib.h>
#include <sys/ioctl.h>

#include "kselftest_harness.h"

#define NOBODY 65534

FIXTURE(can)
{
	struct fieldio_attach attach;
	int fd;
};

FIXTURE_SETUP(can)
{
	/* NOLINTNEXTLINE(cert-env33-c) */
	ASSERT_EQ(0, system("modprobe fieldio-can && ip link add bus up type vcan"));
	self->attach = (struct fieldio_attach){ .type = "mdo601",
						.ifindex = if_nametoindex("bus") };
	self->fd = open("/dev/fieldio-can", O_RDWR);
	ASSERT_LE(0, self->fd);
}

FIXTURE_TEARDOWN(can)
{
	close(self->fd);
	/* NOLINTNEXTLINE(cert-env33-c) */
	EXPECT_EQ(0, system("ip link delete bus"));
}

/* A port that is made after all goes again at once. */
static int attach_error(int fd, struct fieldio_attach attach)
{
	int port = ioctl(fd, FIELDIO_IOC_ATTACH, &attach);

	return port < 0 ? errno : close(port);
}

TEST_F(can, an_interface_has_one_port_of_a_type_until_that_is_closed)
{
	int port = ioctl(self->fd, FIELDIO_IOC_ATTACH, &self->attach);

	ASSERT_LE(0, port);
	EXPECT_EQ(EBUSY, attach_error(self->fd, self->attach));
	close(port);
	EXPECT_EQ(0, attach_error(self->fd, self->attach));
}

TEST_F(can, bad_requests_are_refused_and_leave_the_interface_free)
{
	struct fieldio_option nmt = { .name = "metrospetstekhnika,sync-id", .number = 0 };
	struct fieldio_attach bad = self->attach;

	bad.ifindex = 0;
	EXPECT_EQ(EINVAL, attach_error(self->fd, bad));
	bad.ifindex = if_nametoindex("lo");
	EXPECT_EQ(ENODEV, attach_error(self->fd, bad));

	bad = self->attach;
	strcpy(bad.type, "nonesuch");
	EXPECT_EQ(EPROTONOSUPPORT, attach_error(self->fd, bad));
	strcpy(bad.type, "power-interrupter");
	EXPECT_EQ(EPROTOTYPE, attach_error(self->fd, bad));
	memset(bad.type, 'x', sizeof(bad.type));
	EXPECT_EQ(EINVAL, attach_error(self->fd, bad));

	bad = self->attach;
	bad.options = (uintptr_t)&nmt;
	bad.n_options = 1;
	EXPECT_EQ(EINVAL, attach_error(self->fd, bad));

	EXPECT_EQ(0, attach_error(self->fd, self->attach));
}

TEST_F(can, attaching_needs_privilege)
{
	ASSERT_EQ(0, seteuid(NOBODY));
	EXPECT_EQ(EPERM, attach_error(self->fd, self->attach));
	ASSERT_EQ(0, seteuid(0));
}

TEST_HARNESS_MAIN
