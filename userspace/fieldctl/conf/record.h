/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A file for each device that 'up' has attached, with its section as it was
 * then. So 'down' works after any edit, and 'up' can tell of an edit.
 */
#ifndef FIELDCTL_CONF_RECORD_H
#define FIELDCTL_CONF_RECORD_H

#include "conf/conf.h"

#define RECORD_DIR "/run/fieldio"

/* Waits for any other 'up' or 'down'. The lock lasts until this program ends. */
int record_lock(void);
int record_write(const char *device, const struct section *section);
void record_remove(const char *device);
/* Returns the name of the device's section, or NULL. The next call overwrites it. */
const char *record_section(const char *device);
bool record_matches(const char *device, const struct section *section);

#endif
