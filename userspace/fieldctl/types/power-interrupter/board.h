/* SPDX-License-Identifier: GPL-2.0-only */
/* What the Power_Interrupter's files share. */
#ifndef FIELDCTL_PI_BOARD_H
#define FIELDCTL_PI_BOARD_H

#include "kernel/command.h"
#include "kernel/type.h"

#define PI_ID_SIZE 8
#define PI_BLOCK_SIZE 64
#define PI_FLASH_SIZE 8192
/* Up to the boot section, at word 0C00h. */
#define PI_APPLICATION_SIZE 6144
#define PI_BROADCAST 0
#define PI_ADDRESSES 256

enum pi_command {
	PI_IDENTIFY = 0x01,
	PI_GET_LINE = 0x02,
	PI_SET_LINE = 0x03,
	PI_SEARCH_START = 0x05,
	PI_SEARCH_BIT = 0x06,
	PI_SEARCH_MUTE = 0x07,
	PI_SET_ADDRESS = 0x08,
	PI_ENTER_LOADER = 0x10,
	PI_WRITE_BLOCK = 0x11,
	PI_FINISH = 0x12,
	PI_GET_MODE = 0x13,
	PI_RESET = 0x15,
	PI_BLINK = 0x16,
	PI_DUMP_SIZE = 0x17,
	PI_DUMP_BLOCK = 0x18,
	PI_GET_RELAYS = 0x79,
};

enum pi_memory {
	PI_DATA = 0x30,
	PI_PROGRAM = 0x31,
	PI_EEPROM = 0x32,
};

struct pi_identity {
	uint8_t id[PI_ID_SIZE];
	/* As the driver's attributes show them. */
	char serial_number[2 * PI_ID_SIZE + 1];
	char firmware[8];
};

struct pi_mode {
	bool loader;
	unsigned int reason;
};

extern const char *const pi_mode_names[];
const char *pi_reason_name(unsigned int reason);
void pi_format_id(const uint8_t *id, char *serial_number);

/* These return a negative errno and report nothing. 0 tries is the default. */
int pi_identify(const struct device *dev, unsigned int tries, struct pi_identity *who);
int pi_get_mode(const struct device *dev, unsigned int tries, struct pi_mode *mode);
/* Asks until the board is in that mode, for as long as a restart may take. */
int pi_await_mode(const struct device *dev, bool loader, struct pi_mode *mode);
/* Gives -EHOSTDOWN if the board surely did not take the address. */
int pi_give_address(const struct device *cable, const uint8_t *id, unsigned int address);
int pi_count_blocks(const struct device *dev, enum pi_memory memory, unsigned int *count);
/* Adds the row of the board at the scan's address. */
int pi_list_board(struct scan *scan, unsigned int tries, struct pi_identity *who);

/* Changes the speed of a board that has no name, and leaves the new one in @dev. */
int pi_change_speed(struct device *dev, unsigned int baud);
/* Reports an error unless the board runs its application. */
int pi_require_application(const struct device *dev, const char *what);
/* Reads a memory's first @count blocks, of the @total that it has. */
int pi_read_blocks(const struct device *dev, enum pi_memory memory, unsigned int total,
		   unsigned int count, uint8_t *out);

/* The type's hooks. */
extern const struct setting pi_settings[];
int pi_check(struct device *dev, const struct change *changes, size_t count);
int pi_restart(struct device *dev);
int pi_probe(struct scan *scan);
int pi_assign(struct scan *scan);
bool pi_roll_call(const struct device *cable);
int pi_adopt(struct device *fresh, unsigned int address, unsigned int baud);
int pi_dump(struct device *dev, const struct memory *memory, FILE *out);
int pi_prepare_image(struct image *image, const char *path, bool force);
int pi_flash(struct device *dev, const struct image *image);

#endif
