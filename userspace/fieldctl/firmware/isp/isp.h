/* SPDX-License-Identifier: GPL-2.0-only */
/* Flashing the MDO-601's LPC11C14 through its boot ROM. */
#ifndef FIELDCTL_ISP_H
#define FIELDCTL_ISP_H

#include <stdbool.h>

#include "firmware/image.h"

#define ISP_FLASH_SIZE 32768

struct isp_options {
	const char *port;
	unsigned int baud;
	/* How long a reply may take, beyond the time on the wire. */
	int timeout_ms;
	/* Allows erasing a part that is locked. */
	bool force;
};

/* Refuses an image that is unfit for the part, and sets its vector checksum. */
int isp_prepare(struct image *image, const char *path, bool force);
/* Opens the port, which can reset the module, and flashes a prepared image. */
int isp_flash(const struct isp_options *options, const struct image *image);

#endif
