/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef FIELDCTL_LNA_PSU_H
#define FIELDCTL_LNA_PSU_H

#include "kernel/command.h"
#include "kernel/type.h"

#define LNA_BROADCAST 0xff
#define LNA_READ 0x03
/* A code and a register's number come before the value. */
#define LNA_HEAD_SIZE 3
#define LNA_STATUS_SIZE 5
#define LNA_TEXT_SIZE 48

enum lna_register {
	LNA_REG_STATUS = 0,
	LNA_REG_DISPLAY = 1,
	LNA_REG_PANEL = 2,
	LNA_REG_BUTTON = 3,
	LNA_REG_SPEED = 43,
	LNA_REG_ADDRESS = 63,
	LNA_REG_DEFAULTS = 65530,
	LNA_REG_VERSION = 65531,
	LNA_REG_ID = 65532,
	LNA_REG_KEY_INVALID = 65533,
	LNA_REG_KEY = 65534,
	LNA_REG_REBOOT = 65535,
};

/* register.c: commands for command_try() and command_run(), and their replies. */
struct fieldio_user_command lna_read(enum lna_register reg, size_t size);
/* It is sent once only. */
struct fieldio_user_command lna_write(enum lna_register reg, uint32_t value, size_t size);
/* The number in the first four bytes of the value. */
uint32_t lna_value(const struct fieldio_user_command *cmd);
int lna_refusal(const uint8_t *reply, size_t len);
/* One try at reading a number, where nobody may be. Returns a negative errno. */
int lna_ask(const struct device *dev, enum lna_register reg, size_t size, uint32_t *value);

/* key.c */
int lna_set_key(struct device *dev, const struct change *change);

/* scan.c */
bool lna_find_lone(struct device *port);
bool lna_roll_call(const struct device *cable);
int lna_probe(struct scan *scan);
int lna_scan(struct scan *scan);

/* move.c: the commands after which a supply has to be found again. */
extern const unsigned int lna_settable_speeds[];
int lna_check_move(struct device *dev, const struct change *changes, size_t count);
int lna_get_speed(struct device *dev, const struct setting *setting, struct value *value);
int lna_set_speed(struct device *dev, const struct change *change);
int lna_set_address(struct device *dev, const struct change *change);
int lna_adopt(struct device *fresh, unsigned int address, unsigned int baud);
int lna_reboot(struct device *dev);
int lna_factory_reset(struct device *dev);

#endif
