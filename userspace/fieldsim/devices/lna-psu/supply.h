/* SPDX-License-Identifier: GPL-2.0-only */
/* A Radiocomm LNA power supply: 16 lines, on a shared RS-485 cable at 8N2. */
#ifndef FIELDSIM_SUPPLY_H
#define FIELDSIM_SUPPLY_H

#include "cable/cable.h"

#define LINES 16
#define ALL_LINES 0xffff
#define TEXT_LEN 48
#define FLASH_ALARM 0x10000
#define KEY_ALARM 0x20000

enum {
	CANNOT_READ = 2,
	CANNOT_WRITE,
	READ_FAILED,
	WRITE_FAILED,
	BAD_LENGTH
};

struct supply {
	struct device dev;
	int64_t faults, lasting, alarm_log, id, key, valid_key, button;
	int64_t long_alarms, change_reply, broadcast_reply, all_reads, keeps_outputs;
	char display[4 * TEXT_LEN + 1], firmware[4 * TEXT_LEN + 1];
	int64_t next_address, next_baud, factory_address;
	uint8_t spare[5]; /* registers 4 to 8 */
	uint8_t all_written;
};

static inline struct supply *to_supply(struct device *dev)
{
	return (struct supply *)dev;
}

/* registers.c. Each appends the register's value and returns 0, or returns an error code. */
int lna_read(const struct supply *supply, unsigned int reg, struct buf *out);
int lna_write(struct supply *supply, const struct request *req, struct reply *reply);

/* state.c */
extern const struct setting lna_settings[];
void lna_init(struct device *dev);
void lna_restart(struct device *dev);
void lna_set_alarms(struct supply *supply, int64_t alarms);

#endif
