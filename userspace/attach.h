/* SPDX-License-Identifier: GPL-2.0-only */
/* Attaching the devices of one port, for any caller that can fill in args. */
#ifndef FIELDCTL_ATTACH_H
#define FIELDCTL_ATTACH_H

#include "args.h"

extern const struct opt attach_options[];

/*
 * The words are TYPE and PORT; the options are attach_options and the type's.
 * Prints what it attached. On failure it leaves everything as it was.
 */
int attach(const struct args *args);

#endif
