/* SPDX-License-Identifier: GPL-2.0-only */
/* Claiming a tty without disturbing whoever has it. */
#ifndef FIELDCTL_TTY_H
#define FIELDCTL_TTY_H

#include <linux/serial.h>
#include <stdbool.h>

/* Where a tty is only missing or busy, the first three fail with errno at EAGAIN. */

/* Makes sure that @path is a tty, without opening it. */
int tty_check(const char *path);
/*
 * Opens it non-blocking and takes its flock. A busy tty is refused and its
 * user named, where possible before the open, which can move DTR and RTS.
 */
int tty_open(const char *path, int *fd);
/* The same for a port that follows @path, which may have come to lead to someone's terminal. */
int tty_reopen(const char *path, int *fd);

/* These two wait for output to drain, but not for long. The first sets errno and returns -1. */
int tty_set_ldisc(int fd, int ldisc);
void tty_close(int fd);
/* After an attach that it refused: whether it runs at @baud and cannot have two stop bits. */
bool tty_lacks_stop_bit(int fd, unsigned int baud);

struct tty_rs485 {
	bool changed;
	struct serial_rs485 before;
};

int tty_rs485_enable(const char *path, int fd, struct tty_rs485 *saved);
void tty_rs485_restore(int fd, const struct tty_rs485 *saved);
/* For a tty that is attached already. */
bool tty_rs485_is_on(const char *path);

/* Returns the number of fieldio's line discipline, or -1 if it is absent. */
int tty_fieldio_ldisc(void);
/* Whether another program has changed the discipline since a port was attached. */
bool tty_was_taken(int fd);

#endif
