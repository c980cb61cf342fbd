/* SPDX-License-Identifier: GPL-2.0-only */
/* A Shtrih-M Power_Interrupter: four relays on a shared RS-485 cable. */
#ifndef FIELDSIM_BOARD_H
#define FIELDSIM_BOARD_H

#include "cable/cable.h"

#define RELAYS 4
#define BLOCK 64

#define BAD_PARAMETER 0x33
#define UNSUPPORTED 0x37
#define BAD_LENGTH 0x7e
#define NO_REPLY (-1)

enum {
	REASON_NONE,
	REASON_CHECKSUM,
	REASON_COMMAND,
	REASON_JUMPER
};
enum {
	ZERO_SEARCH,
	ZERO_ALL,
	ZERO_ALL_OWN
};
enum {
	BLOCK_NUMBER,
	BLOCK_SHORT,
	BLOCK_LAGGING
};

struct board;

struct relay {
	struct board *board;
	struct timer pulse;
	bool after; /* the state when the pulse ends */
};

struct board {
	struct device dev;
	int64_t id, firmware, next_firmware, timeout_ms, loader, reason, pulses, blinks;
	int64_t address_zero, long_set_reply, pulse_inverts, drops_out, ragged, block_reply;
	int64_t dump_base, bad_image, speed_on_reset, loader_keeps, replays;
	char name[65];
	int64_t next_baud;
	struct relay relays[RELAYS];
	int last_sequence;
	struct reply last_reply;
	uint64_t muted; /* boards with a 0 at one of these bits keep quiet */
	bool numbered;
	bool app_broken;
	unsigned int last_block;
	uint8_t program[8192], ram[1024], eeprom[512];
};

static inline struct board *to_board(struct device *dev)
{
	return (struct board *)dev;
}

/* commands.c. Running one appends the reply's fields and returns 0, an error code or NO_REPLY. */
int pi_run(struct board *board, const struct request *req, struct reply *reply);
bool pi_is_search(unsigned int code);

/* firmware.c: commands 10h to 13h, 17h and 18h */
int pi_enter_loader(struct board *board, const uint8_t *data, struct reply *reply);
int pi_write_block(struct board *board, const uint8_t *data, struct reply *reply);
int pi_finish_flash(struct board *board, const uint8_t *data, struct reply *reply);
int pi_get_mode(struct board *board, const uint8_t *data, struct reply *reply);
int pi_dump_size(struct board *board, const uint8_t *data, struct reply *reply);
int pi_dump_block(struct board *board, const uint8_t *data, struct reply *reply);
extern const struct command pi_commands[];

/* state.c */
extern const struct setting pi_settings[];
void pi_init(struct device *dev);
void pi_restart(struct device *dev);
void pi_apply_speed(struct device *dev);
void pi_drop_relays(struct board *board, const char *cause);

#endif
