/* SPDX-License-Identifier: GPL-2.0-only */
/* The serial port to a boot ROM: bytes out, replies in, and the two pins. */
#ifndef FIELDCTL_ISP_LINK_H
#define FIELDCTL_ISP_LINK_H

#include "firmware/isp/codec.h"
#include "firmware/isp/isp.h"

/* Ends with 0. */
extern const unsigned int isp_speeds[];

struct isp_link {
	int fd;
	const struct isp_options *options;
	/* False on a port that has no modem lines, such as a pty. */
	bool has_pins;
	/* On the monotonic clock, in ms. */
	long long deadline;
	struct isp_parser parser;
};

int isp_link_open(struct isp_link *link, const struct isp_options *options);
void isp_link_close(struct isp_link *link);

/* The rest return a negative errno and report nothing. */

int isp_link_set_pins(struct isp_link *link, bool reset, bool isp);
int isp_link_set_flow(struct isp_link *link, bool xon_xoff);
/* Forgets what has been received, and what has not been sent yet. */
void isp_link_discard(struct isp_link *link);
/* Gives the replies to this the time on the wire and @timeout_ms more. */
int isp_link_send(struct isp_link *link, const char *text, size_t len, int timeout_ms);
int isp_link_receive(struct isp_link *link, struct isp_reply *reply);

#endif
