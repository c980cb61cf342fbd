// SPDX-License-Identifier: GPL-2.0-only
/*
 * Every ioctl from an i386 program. Descriptor 3 is a tty with a Power_Interrupter at
 * address 64, and 4 is /dev/fieldio-can. It switches relay 1 on. The exit status is 0, or
 * the line of the check that failed.
 */
#include <asm/ioctls.h>
#include <linux/errno.h>
#include <linux/fieldio.h>
#include <linux/tty.h>

#define SYS_EXIT 1
#define SYS_IOCTL 54
#define TTY 3
#define CAN 4
#define LOOPBACK_IFINDEX 1

#define expect(condition) ((condition) ? 0 : call(SYS_EXIT, __LINE__, 0, 0))

static int call(int number, int fd, unsigned int code, const void *arg)
{
	__asm__ volatile("int $0x80" : "+a"(number) : "b"(fd), "c"(code), "d"(arg) : "memory");
	return number;
}

static int ioctl(int fd, unsigned int code, const void *arg)
{
	return call(SYS_IOCTL, fd, code, arg);
}

static const struct fieldio_option port_options[] = {
	{ .name = "current-speed", .number = 19200 },
};

static const struct fieldio_option device_options[] = {
	{ .name = "label", .string = "rack", .flags = FIELDIO_OPTION_STRING },
	{ .name = "reg", .number = 64 },
};

static struct fieldio_attach attach = { .type = "power-interrupter", .n_options = 1 };
static struct fieldio_attach attach_can = { .type = "mdo601", .ifindex = LOOPBACK_IFINDEX };
static struct fieldio_add add = { .n_options = 2 };
static const struct fieldio_move move = { .address = 64, .new_address = 7 };
static struct fieldio_user_command relay_1_on = {
	.address = 64,
	.request_len = 2,
	.reply_len = 8,
	.request = { 0x77, 0x11 },
};

void _start(void)
{
	int port;

	attach.options = (unsigned long)port_options;
	add.options = (unsigned long)device_options;

	expect(!ioctl(TTY, TIOCSETD, &(int){ N_DEVELOPMENT }));
	port = ioctl(TTY, FIELDIO_IOC_ATTACH, &attach);
	expect(port >= 0);
	expect(ioctl(port, FIELDIO_IOC_INDEX, 0) >= 0);
	expect(!ioctl(port, FIELDIO_IOC_KEEP, 0));
	expect(!ioctl(port, FIELDIO_IOC_ADD, &add));
	expect(add.address == 64 && add.name[0] == 'r');
	expect(!ioctl(port, FIELDIO_IOC_HOLD, &move.address));

	relay_1_on.reserved[3] = 1;
	expect(ioctl(port, FIELDIO_IOC_COMMAND, &relay_1_on) == -EINVAL);
	relay_1_on.reserved[3] = 0;
	expect(!ioctl(port, FIELDIO_IOC_COMMAND, &relay_1_on));
	expect(relay_1_on.reply_len == 3 && relay_1_on.reply[2] == 1);

	expect(!ioctl(port, FIELDIO_IOC_MOVE, &move));
	expect(ioctl(port, FIELDIO_IOC_REMOVE, &move.address) == -ENODEV);
	expect(!ioctl(port, FIELDIO_IOC_REMOVE, &move.new_address));
	expect(!ioctl(port, FIELDIO_IOC_DETACH, 0));

	/* Not ENOTTY: the handler has looked the interface up. */
	expect(ioctl(CAN, FIELDIO_IOC_ATTACH, &attach_can) == -ENODEV);
	call(SYS_EXIT, 0, 0, 0);
}
