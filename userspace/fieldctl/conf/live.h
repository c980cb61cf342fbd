/* SPDX-License-Identifier: GPL-2.0-only */
/* The file beside what is attached. */
#ifndef FIELDCTL_CONF_LIVE_H
#define FIELDCTL_CONF_LIVE_H

#include "conf/conf.h"
#include "types/scan.h"

/* Reports how the attached device of the section's @i-th address differs from the file. */
int live_compare(const struct section *section, size_t i);

/* Reads CONF_PATH, and leaves its mistakes for 'fieldctl check' to tell. */
void live_load(struct conf *conf);
/* Fills in the names that the scan's port has, attached or in the file. */
void live_find_owners(struct scan *scan, const struct conf *conf);

#endif
