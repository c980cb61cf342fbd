/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The cable's parts, each calling only those before it here. What the host sends
 * travels the other way, through the receivers that link_init() hands down.
 */
#ifndef FIELDSIM_INTERNAL_H
#define FIELDSIM_INTERNAL_H

#include "cable/cable.h"

/* How some bytes, or a CAN frame, left the host. */
struct origin {
	int64_t time; /* when the read that brought them began; on SocketCAN, when it was sent */
	uint64_t line; /* stands for the host's speed and framing */
};

/* On CAN it gets a frame at a time, unless the link speaks slcan. */
typedef void receiver(const uint8_t *data, size_t len, struct origin origin);

enum fault_kind {
	FAULT_SILENT,
	FAULT_DROP_REQUEST,
	FAULT_DROP_REPLY,
	FAULT_REFUSE,
	FAULT_NAK,
	FAULT_RESTART,
	FAULT_UNPLUG,
	FAULT_CORRUPT,
	FAULT_TRUNCATE,
	FAULT_WRONG_LENGTH,
	FAULT_WRONG_ADDRESS,
	FAULT_DELAY,
	FAULT_DUPLICATE,
	FAULT_SPLIT,
	FAULT_ECHO,
	FAULT_STRAY,
	FAULT_STRAY_AFTER,
	FAULT_NOISE,
	FAULT_BABBLE,
	FAULT_RANDOM,
	FIRST_LINK_FAULT,
	FAULT_LAG_REQUESTS = FIRST_LINK_FAULT,
	FAULT_LAG_REPLIES,
	FAULT_STALL,
	FAULT_STALL_READ,
	FAULT_DEAF,
	FAULT_COLLIDE,
	FAULT_KINDS
};

/* condition.c: the faults of the link. dev is NULL for the whole cable. */

struct episode_limits {
	int64_t shortest, longest, deaf; /* in ms */
};

/* ended() runs when one has ended by itself. */
void condition_init(void (*ended)(void));
void condition_start(enum fault_kind kind, const char *name, const struct device *dev, int64_t ms,
		     int64_t period_ms);
void condition_stop(enum fault_kind kind, const struct device *dev);
/* Starts one that ends by itself. Returns false if that kind is in force already. */
bool condition_draw(enum fault_kind kind, const char *name, const struct episode_limits *limits);
bool condition_holds(enum fault_kind kind);
/* The lag at this moment, in nanoseconds. */
int64_t condition_lag(enum fault_kind kind, const struct device *dev);
bool condition_deafens(const struct device *dev, int64_t reply_end, int64_t time);

/* socketcan.c */
int socketcan_open(void);
void socketcan_read(int fd, receiver *receive);

/* endpoint.c: the pty, socket or port */
void endpoint_init(receiver *to);
int endpoint_open(void);
void endpoint_close(void);
/* Returns less than len if the host has no room for the rest. */
size_t endpoint_write(const void *data, size_t len);
/* Reads what has waited through a stall. */
void endpoint_resume(void);
bool endpoint_matches(const struct device *dev, uint64_t sent_with);
void endpoint_follow(void);

/* transit.c: between the endpoint and the cable */
void transit_init(receiver *to);
receiver transit_receive;
void transit_send(const struct device *dev, const void *data, size_t len);
void transit_resume(void);

/* can.c */
void can_write(const struct device *dev, const uint8_t *bytes, size_t len);
receiver slcan_receive;

/* fault.c */

/* The faults that strike one exchange. */
struct strike {
	bool has[FAULT_KINDS];
	int64_t value[FAULT_KINDS];
};

int fault_command(struct device *dev, char **args);
void faults_clear(const struct device *dev);
void faults_pick(struct device *dev, const struct request *req, uint64_t serial,
		 struct strike *strike);
bool fault_is_constant(enum fault_kind kind);
void faults_help(FILE *out);

/* link.c */
void link_init(void);
void link_log_taken(void);
/* Whether the request that has just ended began too soon after a reply for this device. */
bool link_missed(const struct device *dev, const struct request *req);
void link_send_after(struct device *dev, int64_t ms, const void *data, size_t len);

/* noise.c */
void noise_send(struct device *dev, size_t len);
/* After that, and with 0 at once, it babbles only while the fault is constant. */
void babble_for(int64_t ms);

#endif
