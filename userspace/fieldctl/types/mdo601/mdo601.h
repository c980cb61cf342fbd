/* SPDX-License-Identifier: GPL-2.0-only */
/* What the MDO-601's files share. Its firmware update is in isp/. */
#ifndef FIELDCTL_MDO601_H
#define FIELDCTL_MDO601_H

#include "kernel/type.h"

#define MDO601_ADDRESS_MAX 63

int mdo601_scan(struct scan *scan);

#endif
