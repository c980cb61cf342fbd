/* SPDX-License-Identifier: GPL-2.0-only */
/* fieldctl scan --assign and --assign-new */
#ifndef FIELDCTL_PI_ASSIGN_H
#define FIELDCTL_PI_ASSIGN_H

#include "types/power-interrupter/board.h"
#include "types/scan.h"

/* Whether --assign-new takes the boards at this address elsewhere. */
bool pi_must_leave(const struct scan *scan, unsigned int address);
/* Whether the survey has found boards that share an address. */
bool pi_has_shared(const struct scan *scan);
/* Finds out who is where, if that matters, and asks the user. */
int pi_plan_assignment(struct scan *scan);

#endif
