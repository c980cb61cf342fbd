/* SPDX-License-Identifier: GPL-2.0-only */
/* Attaching the devices of one port, for any caller that can fill in args. */
#ifndef FIELDCTL_ATTACH_H
#define FIELDCTL_ATTACH_H

#include "kernel/port.h"

extern const struct opt attach_options[];

/*
 * The words are TYPE and PORT; the options are attach_options and the type's.
 * Prints what it attached. On failure it leaves everything as it was.
 */
int attach(const struct args *args);
/* Only judges the arguments, whatever is attached, and says what they ask for. */
int attach_check(const struct args *args, struct port_plan *port, struct number_list *addresses);
/* The same for the options that must be there, which attach_check() does not miss. */
int attach_check_required(const struct args *args, const struct port_plan *port);
/* The digits of --serial-number, or NULL. */
const char *attach_serial_number(const struct args *args);

/* The name of the device at the @i-th address. The next call overwrites it. */
const char *attach_label(const char *name, const struct number_list *addresses, size_t i);

#endif
