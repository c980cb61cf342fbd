/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * All that a simulated device includes. A device type is a folder in devices/ that
 * fills in a struct device_type and names it in DEVICE_TYPE().
 */
#ifndef FIELDSIM_CABLE_H
#define FIELDSIM_CABLE_H

#include "model/model.h"

/* exchange.c: runs a deframed request on each device that it is for, with faults. */
void exchange(const struct request *req);

/* link.c */

void link_send(struct device *dev, const void *data, size_t len);
bool link_hears(const struct device *dev);
/* Drops a frame begun so far if the byte being received came more than ms after its last. */
void link_expire(struct buf *frame, int64_t ms);

#endif
