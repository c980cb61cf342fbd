/* SPDX-License-Identifier: GPL-2.0-only */
/* Ctrl-C, SIGTERM and SIGHUP as a flag, so that clean-up code gets to run. */
#ifndef FIELDCTL_INTERRUPT_H
#define FIELDCTL_INTERRUPT_H

#include <poll.h>
#include <stdbool.h>

/*
 * From here on these signals no longer end the program: a blocked system call
 * fails with EINTR and interrupted() turns true. device_open() calls this.
 */
void interrupt_catch(void);
bool interrupted(void);
/* Fails with "interrupted" if so. Call it between the steps of a long job. */
int interrupt_check(const char *subject);
/* While deferred, signals wait: for steps that must not be cut. It nests. */
void interrupt_defer(void);
/* interrupt_check(), and if that passes interrupt_defer(): to begin such steps. */
int interrupt_begin(const char *subject);
void interrupt_allow(void);
/* poll() that gives EINTR for an earlier signal too, unless it is deferred. */
int interrupt_poll(struct pollfd *fds, nfds_t count, int timeout_ms);
/* Returns false if a signal cut it short. */
bool interrupt_sleep(int ms);

#endif
