/* SPDX-License-Identifier: GPL-2.0-only */
/* Getting a port for a cable: the one that is attached, or a new one. */
#ifndef FIELDCTL_PORT_H
#define FIELDCTL_PORT_H

#include "kernel/inventory.h"
#include "kernel/properties.h"
#include "kernel/tty.h"

/* The options that port_plan() reads, for a verb's table. */
/* clang-format off */
#define PORT_OPTIONS \
	{ "baud", "N", "the device's speed; without it, the type's speeds are tried" }, \
	{ "parity", "PARITY", "none, even, odd, mark or space, for types that have a choice" }, \
	{ "rs485", NULL, "have the UART drive its RS-485 transceiver; USB adapters do not need it" }, \
	{ "reply-timeout", "TIME", "how long to wait for each reply, such as 800ms; for slow links" }, \
	{ "gap", "TIME", "the least silence before a request, such as 5ms; for devices that are deaf just after a reply" }, \
	{ "always-sync", NULL, "spend one more exchange on each command, on a link that can deliver a reply twice" }
/* clang-format on */

struct port_plan {
	const struct type *type;
	const char *path;
	/* 0 to have it detected, or for the type's own. */
	unsigned int baud, timeout_ms;
	/* Negative for the type's own. */
	int gap_us;
	enum fieldio_parity parity;
	bool always_sync;
	bool rs485;
	/* The link and its devices need not work yet. */
	bool wait;
	bool reconnect;
	/* A missing driver or an unsuitable UART gives PORT_UNSUITED, and no report. */
	bool optional;
	/* Speed, parity and the type's options: for the port and its devices. */
	struct properties properties;
};

#define PORT_UNSUITED (-1)

struct port {
	int fd;
	struct port_info info;
	/* We made it, and it goes when we let go. The rest is for that case. */
	bool owned;
	unsigned int ifindex;
	/* The tty, or /dev/fieldio-can. */
	int tty, can;
	struct tty_rs485 rs485;
	/*
	 * /dev/fieldioN, with two locks: flock() until the tty is free again, and
	 * lockf() for as long as the port is on trial and may be removed.
	 */
	int lock;
};

/* Checks TYPE, PORT (the first two words) and their options. Opens nothing. */
int port_plan(struct port_plan *plan, const struct args *args);
/* Checks --address against the type. The list is empty if it is not given. */
int port_plan_addresses(const struct port_plan *plan, const struct args *args,
			struct number_list *addresses);

/* Waits until no other fieldctl has the port on trial. Call it before adding devices. */
void port_await_trial(const char *path);
/* The port that we own is to stay. port_close() says so too. */
void port_end_trial(struct port *port);

/* Opens the attached port if it is of the plan's type, or else makes one. */
int port_acquire(struct port *port, const struct port_plan *plan);
/* Removes a port that we own and puts its tty back. Closes any other. */
void port_release(struct port *port);
/* Closes our descriptors, and leaves the port to whoever else keeps it. */
void port_close(struct port *port);

int port_check_privilege(const char *subject);
int port_open_node(const char *subject, unsigned int index, int *fd);
#endif
