/* SPDX-License-Identifier: GPL-2.0-only */
/* A tty is attached for as long as a process keeps it open: the holder. */
#ifndef FIELDCTL_HOLDER_H
#define FIELDCTL_HOLDER_H

#include "kernel/port.h"

/* Holds it until a detach, a signal or an unplug that it does not outlive, and releases it. */
int holder_run(struct port *port, const struct port_plan *plan);
/* Leaves that to a new process in the background. Releases it on failure. */
int holder_spawn(struct port *port, const struct port_plan *plan);
/* After FIELDIO_IOC_DETACH on @node, waits until the tty is free again. */
int holder_wait(int node, const char *subject);

#endif
