/* SPDX-License-Identifier: GPL-2.0-only */
/* The tty or CAN interface beneath a port that we own. */
#ifndef FIELDCTL_LINK_H
#define FIELDCTL_LINK_H

#include "kernel/port.h"

/* Between tries at a busy tty. Each searches all processes for its user. */
#define LINK_BUSY_PAUSE_MS 500

/*
 * These two leave errno at EAGAIN if they fail only because the link is missing
 * or busy. The first returns in @fd what takes FIELDIO_IOC_ATTACH.
 */
int link_open(struct port *port, const struct port_plan *plan, int *fd);
/* Gives the link to a port that reconnects. */
int link_connect(struct port *port, const struct port_plan *plan);
/* Reports the errno of FIELDIO_IOC_ATTACH or its kin. */
int link_fail(const struct port *port, const struct port_plan *plan, int error);

/* Whether the path leads anywhere. Opens nothing. */
bool link_is_present(const struct port_plan *plan);
/* Puts the tty back as it was, and closes it. */
void link_release(struct port *port);
/* Only closes our descriptors. */
void link_close(struct port *port);

#endif
