/* SPDX-License-Identifier: GPL-2.0-only */
/* Removing a device, or a port with all its devices. */
#ifndef FIELDCTL_DETACH_H
#define FIELDCTL_DETACH_H

/* @word is a device's name or a port. */
int detach(const char *word);

#endif
