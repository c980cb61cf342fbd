// SPDX-License-Identifier: GPL-2.0-only
/* The adapter's serial side. While no simulator is there, it is a cable that leads nowhere. */
#include <asm/ioctls.h>
#include <asm/termbits.h>
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include "adapter.h"

/* Two ends understand each other if their speeds differ by less than one part in this many. */
#define BAUD_TOLERANCE 33

static const char *path;
static bool logs_taken;
static int wire = -1;
static struct line line = { .baud = 9600 };
static unsigned int modem;

static uint8_t fifo[256];
static size_t held;
static enum stray stray_kind;
static uint8_t stray_byte;

void uart_init(const char *wire_path)
{
	path = wire_path;
	logs_taken = getenv("USB_LOG_TAKEN");
}

/* A divisor seldom gives just the speed that was meant, and a simulator compares numbers. */
static unsigned int nominal(unsigned int baud)
{
	static const int usual[] = { 300,   600,   1200,  2400,	  4800,	  9600,	  14400, 19200,
				     28800, 38400, 57600, 115200, 230400, 460800, 921600 };

	for (size_t i = 0; i < ARRAY_SIZE(usual); i++)
		if (abs((int)baud - usual[i]) < usual[i] / BAUD_TOLERANCE)
			return usual[i];
	return baud;
}

static void apply_line(void)
{
	static const tcflag_t parity_flags[] = {
		[PARITY_ODD] = PARENB | PARODD,
		[PARITY_EVEN] = PARENB,
		[PARITY_MARK] = PARENB | CMSPAR | PARODD,
		[PARITY_SPACE] = PARENB | CMSPAR,
	};
	struct termios2 settings = {
		.c_cflag = BOTHER | CS8 | CREAD | CLOCAL | parity_flags[line.parity] |
			   (line.two_stop_bits ? CSTOPB : 0),
		.c_ispeed = line.baud,
		.c_ospeed = line.baud,
		.c_cc[VMIN] = 1,
	};

	ioctl(wire, TCSETS2, &settings);
}

static bool connect_wire(void)
{
	if (wire < 0) {
		wire = open(path, O_RDWR | O_NOCTTY | O_NONBLOCK);
		if (wire >= 0)
			apply_line();
	}
	return wire >= 0;
}

struct line uart_line(void)
{
	return line;
}

void uart_set_line(struct line wanted)
{
	wanted.baud = nominal(wanted.baud);
	if (wanted.baud != line.baud || wanted.parity != line.parity ||
	    wanted.two_stop_bits != line.two_stop_bits)
		note("line %u 8%c%d", wanted.baud, "NOEMS"[wanted.parity],
		     1 + wanted.two_stop_bits);
	line = wanted;
	if (connect_wire())
		apply_line();
}

void uart_set_modem(unsigned int mask, unsigned int levels)
{
	levels = ((modem & ~mask) | (levels & mask)) & 3;
	if (levels != modem)
		note("modem dtr=%u rts=%u", levels & 1, levels >> 1);
	modem = levels;
}

void uart_send(const uint8_t *data, size_t len)
{
	static unsigned long long taken;

	taken += len;
	if (logs_taken)
		note("taken %llu", taken);
	if (!connect_wire() || write(wire, data, len) != (ssize_t)len)
		note("lost %zu bytes", len);
}

/* A simulator sends faster than a wire, so a full FIFO makes it wait. */
int uart_fd(void)
{
	return held < sizeof(fifo) ? wire : -1;
}

void uart_receive(void)
{
	ssize_t len = read(wire, fifo + held, sizeof(fifo) - held);

	if (len > 0) {
		held += len;
	} else if (!len || errno != EAGAIN) {
		close(wire);
		wire = -1;
	}
}

size_t uart_held(void)
{
	return held;
}

size_t uart_take(uint8_t *data, size_t size, enum stray *stray)
{
	size_t len = held < size ? held : size;

	memcpy(data, fifo, len);
	held -= len;
	memmove(fifo, fifo + len, held);
	*stray = len && len < size ? stray_kind : STRAY_NONE;
	if (*stray)
		data[len++] = stray_byte;
	return len;
}

void uart_purge(void)
{
	held = 0;
}

void uart_set_stray(enum stray kind, uint8_t byte)
{
	stray_kind = kind;
	stray_byte = byte;
}
