/* SPDX-License-Identifier: GPL-2.0-only */
/* The boot ROM of an LPC11C14, after NXP's UM10398, chapter 26. */
#ifndef FIELDSIM_LPC_H
#define FIELDSIM_LPC_H

#include "cable/cable.h"

#define SECTOR_SIZE 4096
#define SECTOR_COUNT 8
#define FLASH_SIZE (SECTOR_COUNT * SECTOR_SIZE)
#define RAM_BASE 0x10000000
#define RAM_SIZE 8192

enum running {
	RUNNING_ROM,
	RUNNING_FIRMWARE,
	RUNNING_RESET,
	RUNNING_CRASHED,
	RUNNING_OFF
};
enum lock {
	LOCK_NONE,
	LOCK_CRP1,
	LOCK_CRP2,
	LOCK_CRP3,
	LOCK_NO_ISP
};
enum phase {
	AWAIT_QUESTION,
	AWAIT_GREETING,
	AWAIT_CLOCK,
	AWAIT_COMMAND,
	WRITING,
	READING
};

/* What the ROM forgets at a reset. */
struct session {
	enum phase phase;
	int64_t questions;
	bool echo_off, unlocked, stopped;
	unsigned int prepared; /* a bit for each sector */
	char line[80];
	size_t len;

	/* The transfer at hand: what is left of it, and how far its current group has got. */
	uint32_t address, left;
	uint32_t group_bytes, group_lines, group_sum;
};

struct lpc {
	struct device dev;
	int64_t running, lock;

	int64_t part_id, rom_window, lock_on_reset;
	int64_t wired, jumper, sample_ms;
	int64_t miss, line_end, echo_end, xoff_ms, damage;
	int64_t cut_byte, cut_write, bad_cell, bad_value;
	int64_t received, sent, writes, resends, overruns;

	bool dtr, rts;
	struct timer boot_timer, xon_timer;
	struct session session;
	uint8_t flash[FLASH_SIZE];
	uint8_t ram[RAM_SIZE];
};

/* chip.c */
void lpc_stop(struct lpc *lpc, enum running running);
void lpc_reset(struct lpc *lpc);
void lpc_power_on(struct lpc *lpc);
void lpc_set_pins(struct lpc *lpc, bool dtr, bool rts);
void lpc_go(struct lpc *lpc, uint32_t address);
void lpc_change_flash(struct lpc *lpc, uint32_t address, const uint8_t *data, uint32_t len);
bool lpc_in_flash(uint32_t address, uint32_t len);
bool lpc_in_ram(uint32_t address, uint32_t len);
uint8_t lpc_peek(const struct lpc *lpc, uint32_t address);
void lpc_poke(struct lpc *lpc, uint32_t address, uint8_t byte);

/* uart.c */
void lpc_receive(struct lpc *lpc, uint8_t byte);

/* send.c */
void lpc_send(struct lpc *lpc, const char *text, size_t len);
void lpc_end_line(struct lpc *lpc, int64_t kind);
void lpc_say(struct lpc *lpc, const char *format, ...) PRINTF(2);
void lpc_hold_off(struct lpc *lpc);

/* commands.c */
void lpc_command(struct lpc *lpc, char *line);

/* transfer.c */
void lpc_transfer_start(struct lpc *lpc, enum phase phase, uint32_t address, uint32_t len);
void lpc_transfer_line(struct lpc *lpc, const char *line);

#endif
