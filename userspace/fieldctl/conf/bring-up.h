/* SPDX-License-Identifier: GPL-2.0-only */
/* Attaching what is configured and not attached yet. Call these with record_lock() held. */
#ifndef FIELDCTL_CONF_BRING_UP_H
#define FIELDCTL_CONF_BRING_UP_H

#include "conf/conf.h"

/* Where udev links the ttys whose USB ID tells their protocol, as TYPE/TTY. */
#define KNOWN_PORTS_DIR "/dev/serial/by-fieldio-type"

/* The good sections, on the ports that are there or reconnect. A failure stops no other device. */
int bring_up_sections(const struct conf *conf);
/* The ttys in KNOWN_PORTS_DIR that no section names, with default options. */
int bring_up_known_ports(const struct conf *conf);

#endif
