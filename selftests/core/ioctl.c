// SPDX-License-Identifier: GPL-2.0-only
/*
 * The ioctls, against a board simulated on a pty.
 * cflags: -I../include/uapi
 */
#include <errno.h>
#include <fcntl.h>
#include <linux/fieldio.h>
#include <poll.h>
#include <stddef.h>
#include <stdlib.h>
#include <sys/ioctl.h>

#include "kselftest_harness.h"

#define LINK "/tmp/ioctl"
#define SIM(command) "fieldsim ctl " LINK ".control " command
#define OUTPUTS "/sys/bus/fieldio/devices/rack/outputs"
#define N_FIELDIO 29
#define BOARD 64
#define NOBODY 65534

/* Returns the ioctl's result, or minus its errno. */
static int call(int fd, unsigned long code, void *arg)
{
	int ret = ioctl(fd, code, arg);

	return ret < 0 ? -errno : ret;
}

static int run(const char *command)
{
	return system(command); /* NOLINT(cert-env33-c): the commands are constants */
}

static int attach(int tty, const struct fieldio_option *option)
{
	struct fieldio_attach req = {
		.type = "power-interrupter",
		.options = (unsigned long)option,
		.n_options = option != NULL,
	};

	return call(tty, FIELDIO_IOC_ATTACH, &req);
}

static int add(int port, const char *name, unsigned int address)
{
	struct fieldio_option options[] = {
		{ .name = "label", .flags = FIELDIO_OPTION_STRING },
		{ .name = "reg", .number = address },
	};
	struct fieldio_add req = { .options = (unsigned long)options, .n_options = 2 };

	snprintf(options[0].string, sizeof(options[0].string), "%s", name);

	return call(port, FIELDIO_IOC_ADD, &req);
}

static int read_outputs(void)
{
	int fd = open(OUTPUTS, O_RDONLY | O_CLOEXEC);
	char text[16] = "";
	int ret;

	if (fd < 0)
		return -errno;
	ret = read(fd, text, sizeof(text) - 1) < 0 ? -errno : (int)strtol(text, NULL, 16);
	close(fd);

	return ret;
}

static const struct fieldio_user_command relay_1_on = {
	.address = BOARD,
	.request_len = 2,
	.reply_len = 8,
	.request = { 0x77, 0x11 },
};

FIXTURE(port)
{
	int tty;
	int owner;
	char node[32];
};

FIXTURE_SETUP(port)
{
	int ldisc = N_FIELDIO;

	ASSERT_EQ(0, run("modprobe fieldio-ldisc && fieldsim power-interrupter --background"
			 " --pty " LINK " --control " LINK ".control"));
	self->tty = open(LINK, O_RDWR | O_NOCTTY | O_CLOEXEC);
	ASSERT_EQ(0, call(self->tty, TIOCSETD, &ldisc));
	self->owner = attach(self->tty, NULL);
	ASSERT_LE(0, self->owner);
	ASSERT_EQ(0, add(self->owner, "rack", BOARD));
	snprintf(self->node, sizeof(self->node), "/dev/fieldio%d",
		 call(self->owner, FIELDIO_IOC_INDEX, NULL));
}

FIXTURE_TEARDOWN(port)
{
	close(self->owner);
	close(self->tty);
	EXPECT_EQ(0, run(SIM("quit")));
}

TEST_F(port, a_command_is_framed_and_its_reply_returned)
{
	struct fieldio_user_command req = relay_1_on;

	ASSERT_EQ(0, call(self->owner, FIELDIO_IOC_COMMAND, &req));
	EXPECT_EQ(3, req.reply_len);
	EXPECT_EQ(0, memcmp(req.reply, "\x77\x00\x01", 3));
	EXPECT_EQ(0, run("test $(" SIM("get outputs") ") = 0x1"));
}

TEST_F(port, every_field_of_a_command_is_checked)
{
#define FIELD(name, value)                                         \
	{                                                          \
		offsetof(struct fieldio_user_command, name), value \
	}
	static const struct {
		size_t offset;
		__u32 value;
	} bad[] = {
		FIELD(address, 256),
		FIELD(flags, 0x8),
		FIELD(baud, 1),
		FIELD(parity, FIELDIO_PARITY_EVEN),
		FIELD(unit, 1),
		FIELD(timeout_ms, FIELDIO_TIMEOUT_MAX_MS + 1),
		FIELD(tries, FIELDIO_TRIES_MAX + 1),
		FIELD(request_len, 0),
		FIELD(request_len, FIELDIO_PAYLOAD_MAX + 1),
		FIELD(reply_min, 9),
		FIELD(reply_len, 0),
		FIELD(reply_len, FIELDIO_PAYLOAD_MAX + 1),
		FIELD(reserved[0], 1),
		FIELD(reserved[3], 1),
	};
	struct fieldio_user_command req;

	for (size_t i = 0; i < sizeof(bad) / sizeof(*bad); i++) {
		req = relay_1_on;
		memcpy((char *)&req + bad[i].offset, &bad[i].value, sizeof(bad[i].value));
		EXPECT_EQ(-EINVAL, call(self->owner, FIELDIO_IOC_COMMAND, &req))
		TH_LOG("row %zu", i);
	}

	req = relay_1_on;
	req.request_len = 256;
	EXPECT_EQ(-EMSGSIZE, call(self->owner, FIELDIO_IOC_COMMAND, &req));
	EXPECT_EQ(-EFAULT, call(self->owner, FIELDIO_IOC_COMMAND, NULL));
	EXPECT_EQ(-ENOTTY, call(self->owner, _IO(FIELDIO_IOC_MAGIC, 0x7f), NULL));
	EXPECT_EQ(0, run("test $(" SIM("get transitions") ") = 0"));
}

TEST_F(port, a_bad_attach_is_refused)
{
	static const struct fieldio_option bad[] = {
		{ .name = "" },
		{ .name = "parity", .number = 1 },
		{ .name = "parity", .string = "even" },
		{ .name = "current-speed", .number = 1 },
		{ .name = "current-speed", .string = "fast", .flags = FIELDIO_OPTION_STRING },
		{ .name = "current-speed", .number = 9600, .flags = 0x4 },
		{ .name = "gpio-line-names", .flags = FIELDIO_OPTION_LIST },
		{ .name = "gpio-line-names",
		  .number = FIELDIO_LIST_MAX + 1,
		  .flags = FIELDIO_OPTION_LIST },
		{ .name = "gpio-line-names",
		  .list = (uintptr_t) "no end",
		  .number = 3,
		  .flags = FIELDIO_OPTION_LIST },
		{ .name = "fieldio,timeout-ms", .number = 0 },
	};
	struct fieldio_attach unknown = { .type = "toaster" };
	struct fieldio_attach reserved = { .type = "pos2", .reserved[3] = 1 };
	struct fieldio_attach many = { .type = "pos2", .n_options = FIELDIO_OPTIONS_MAX + 1 };
	struct fieldio_attach unended = {};

	EXPECT_EQ(-EBUSY, attach(self->tty, NULL));
	ASSERT_EQ(0, call(self->owner, FIELDIO_IOC_DETACH, NULL));

	for (size_t i = 0; i < sizeof(bad) / sizeof(*bad); i++) {
		EXPECT_EQ(-EINVAL, attach(self->tty, &bad[i]))
		TH_LOG("row %zu", i);
	}

	memset(unended.type, 'x', sizeof(unended.type));
	EXPECT_EQ(-EINVAL, call(self->tty, FIELDIO_IOC_ATTACH, &unended));
	EXPECT_EQ(-EPROTONOSUPPORT, call(self->tty, FIELDIO_IOC_ATTACH, &unknown));
	EXPECT_EQ(-EINVAL, call(self->tty, FIELDIO_IOC_ATTACH, &reserved));
	EXPECT_EQ(-E2BIG, call(self->tty, FIELDIO_IOC_ATTACH, &many));
	EXPECT_NE(0, access(self->node, F_OK));
}

TEST_F(port, a_bad_device_is_refused)
{
	struct fieldio_add flags = { .flags = 0x2 };
	struct fieldio_add reserved = { .reserved[2] = 1 };

	EXPECT_EQ(-EEXIST, add(self->owner, "rack", 1));
	EXPECT_EQ(-EADDRINUSE, add(self->owner, "other", BOARD));
	EXPECT_EQ(-EADDRNOTAVAIL, add(self->owner, "other", 256));
	EXPECT_EQ(-EILSEQ, add(self->owner, "", 1));
	EXPECT_EQ(-EILSEQ, add(self->owner, "a/b", 1));
	EXPECT_EQ(-EILSEQ, add(self->owner, "12", 1));
	EXPECT_EQ(-EILSEQ, add(self->owner, "gpiochip0", 1));
	EXPECT_EQ(-ENAMETOOLONG, add(self->owner, "a-name-of-24-characters-", 1));
	EXPECT_EQ(-EHOSTDOWN, add(self->owner, "silent", 1));
	EXPECT_EQ(-EINVAL, call(self->owner, FIELDIO_IOC_ADD, &flags));
	EXPECT_EQ(-EINVAL, call(self->owner, FIELDIO_IOC_ADD, &reserved));
	EXPECT_EQ(0, call(self->owner, FIELDIO_IOC_REMOVE, &(__u32){ BOARD }));
}

TEST_F(port, a_hold_keeps_others_off_until_it_is_closed)
{
	struct fieldio_user_command req = relay_1_on;
	int holder = open(self->node, O_RDWR | O_CLOEXEC);

	ASSERT_EQ(0, call(holder, FIELDIO_IOC_HOLD, &(__u32){ BOARD }));
	EXPECT_EQ(-EBUSY, read_outputs());
	EXPECT_EQ(-EBUSY, call(self->owner, FIELDIO_IOC_COMMAND, &req));
	EXPECT_EQ(-EBUSY, call(self->owner, FIELDIO_IOC_HOLD, &(__u32){ BOARD }));
	EXPECT_EQ(0, call(holder, FIELDIO_IOC_COMMAND, &req));
	close(holder);
	EXPECT_EQ(1, read_outputs());
}

TEST_F(port, a_move_follows_the_device)
{
	struct fieldio_move move = { .address = BOARD, .new_address = 7, .baud = 9600 };
	struct fieldio_move reserved = { .address = BOARD, .reserved[1] = 1 };
	struct fieldio_move beyond = { .address = BOARD, .new_address = 256 };

	EXPECT_EQ(-EINVAL, call(self->owner, FIELDIO_IOC_MOVE, &reserved));
	EXPECT_EQ(-EADDRNOTAVAIL, call(self->owner, FIELDIO_IOC_MOVE, &beyond));
	ASSERT_EQ(0, run(SIM("set address 7 \\; set baud 9600 \\; set outputs 4")));
	ASSERT_EQ(0, call(self->owner, FIELDIO_IOC_MOVE, &move));
	EXPECT_EQ(4, read_outputs());
}

TEST_F(port, closing_the_owner_removes_the_port_under_other_users)
{
	struct pollfd other = { .fd = open(self->node, O_RDWR | O_CLOEXEC) };
	struct fieldio_user_command req = relay_1_on;

	EXPECT_EQ(0, poll(&other, 1, 0));
	close(self->owner);
	self->owner = -1;
	EXPECT_EQ(1, poll(&other, 1, 0));
	EXPECT_EQ(POLLHUP, other.revents);
	EXPECT_EQ(-ENODEV, call(other.fd, FIELDIO_IOC_COMMAND, &req));
	EXPECT_EQ(-ENOENT, read_outputs());
	close(other.fd);
}

TEST_F(port, descriptors_are_useless_without_privilege)
{
	struct fieldio_user_command req = relay_1_on;
	int ldisc = 0;

	ASSERT_EQ(0, seteuid(NOBODY));
	EXPECT_EQ(-1, open(self->node, O_RDWR | O_CLOEXEC));
	EXPECT_EQ(-EPERM, call(self->owner, FIELDIO_IOC_COMMAND, &req));
	EXPECT_EQ(-EPERM, call(self->owner, FIELDIO_IOC_DETACH, NULL));
	EXPECT_EQ(-EPERM, attach(self->tty, NULL));
	EXPECT_EQ(0, call(self->tty, TIOCSETD, &ldisc));
	ldisc = N_FIELDIO;
	EXPECT_EQ(-EPERM, call(self->tty, TIOCSETD, &ldisc));
	ASSERT_EQ(0, seteuid(0));
}

TEST_HARNESS_MAIN
