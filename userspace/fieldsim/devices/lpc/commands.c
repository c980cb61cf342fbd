// SPDX-License-Identifier: GPL-2.0-only
/* The ROM's commands. Each returns its error code, or replies itself and returns REPLIED. */
#include <stdlib.h>
#include <string.h>

#include "lpc.h"

#define MAX_PARAMETERS 3
#define CRP1_RAM_START 0x10000300

enum {
	REPLIED = -1,
	CMD_SUCCESS = 0,
	INVALID_COMMAND = 1,
	SRC_ADDR_ERROR = 2,
	DST_ADDR_ERROR = 3,
	SRC_ADDR_NOT_MAPPED = 4,
	DST_ADDR_NOT_MAPPED = 5,
	COUNT_ERROR = 6,
	INVALID_SECTOR = 7,
	SECTOR_NOT_BLANK = 8,
	SECTOR_NOT_PREPARED = 9,
	COMPARE_ERROR = 10,
	PARAM_ERROR = 12,
	ADDR_ERROR = 13,
	ADDR_NOT_MAPPED = 14,
	CMD_LOCKED = 15,
	INVALID_CODE = 16,
	INVALID_BAUD_RATE = 17,
	INVALID_STOP_BIT = 18,
	CODE_READ_PROTECTION_ENABLED = 19,
};

static int reply(struct lpc *lpc, int code, const uint32_t *values, size_t count)
{
	lpc_say(lpc, "%d", code);
	for (size_t i = 0; i < count; i++)
		lpc_say(lpc, "%u", values[i]);
	return REPLIED;
}

static int unlock(struct lpc *lpc, const uint32_t *arg)
{
	if (arg[0] != 23130)
		return INVALID_CODE;
	lpc->session.unlocked = true;
	return CMD_SUCCESS;
}

static int set_baud(struct lpc *lpc, const uint32_t *arg)
{
	static const int rates[] = { 9600, 19200, 38400, 57600, 115200 };

	if (index_of(arg[0], rates, ARRAY_SIZE(rates)) < 0)
		return INVALID_BAUD_RATE;
	if (arg[1] != 1 && arg[1] != 2)
		return INVALID_STOP_BIT;
	reply(lpc, CMD_SUCCESS, NULL, 0);
	if (lpc->dev.baud)
		lpc->dev.baud = arg[0];
	return REPLIED;
}

static int set_echo(struct lpc *lpc, const uint32_t *arg)
{
	if (arg[0] > 1)
		return PARAM_ERROR;
	lpc->session.echo_off = !arg[0];
	return CMD_SUCCESS;
}

static int check_range(uint32_t address, uint32_t len, bool flash_too)
{
	if (address % 4)
		return ADDR_ERROR;
	if (len % 4)
		return COUNT_ERROR;
	if (lpc_in_ram(address, len) || (flash_too && lpc_in_flash(address, len)))
		return CMD_SUCCESS;
	return ADDR_NOT_MAPPED;
}

static int write_ram(struct lpc *lpc, const uint32_t *arg)
{
	int code = check_range(arg[0], arg[1], false);

	if (code)
		return code;
	if (lpc->lock == LOCK_CRP1 && arg[0] < CRP1_RAM_START)
		return CODE_READ_PROTECTION_ENABLED;
	lpc_hold_off(lpc);
	lpc_transfer_start(lpc, WRITING, arg[0], arg[1]);
	return CMD_SUCCESS;
}

static int read_memory(struct lpc *lpc, const uint32_t *arg)
{
	int code = check_range(arg[0], arg[1], true);

	reply(lpc, code, NULL, 0);
	if (!code)
		lpc_transfer_start(lpc, READING, arg[0], arg[1]);
	return REPLIED;
}

/* A bit for each sector, or 0 for a bad range. */
static unsigned int sectors(uint32_t first, uint32_t last)
{
	return first <= last && last < SECTOR_COUNT ? BIT(last + 1) - BIT(first) : 0;
}

static int prepare(struct lpc *lpc, const uint32_t *arg)
{
	lpc->session.prepared |= sectors(arg[0], arg[1]);
	return sectors(arg[0], arg[1]) ? CMD_SUCCESS : INVALID_SECTOR;
}

static int change(struct lpc *lpc, uint32_t address, const uint8_t *data, uint32_t len)
{
	unsigned int wanted = sectors(address / SECTOR_SIZE, (address + len - 1) / SECTOR_SIZE);

	if (wanted & ~lpc->session.prepared)
		return SECTOR_NOT_PREPARED;
	lpc->session.prepared &= ~wanted;
	lpc_change_flash(lpc, address, data, len);
	return CMD_SUCCESS;
}

static int copy(struct lpc *lpc, const uint32_t *arg)
{
	static const int sizes[] = { 256, 512, 1024, 4096 };

	if (arg[0] % 256)
		return DST_ADDR_ERROR;
	if (arg[1] % 4)
		return SRC_ADDR_ERROR;
	if (index_of(arg[2], sizes, ARRAY_SIZE(sizes)) < 0)
		return COUNT_ERROR;
	if (!lpc_in_flash(arg[0], arg[2]))
		return DST_ADDR_NOT_MAPPED;
	if (!lpc_in_ram(arg[1], arg[2]))
		return SRC_ADDR_NOT_MAPPED;
	if (lpc->lock == LOCK_CRP1 && arg[0] < SECTOR_SIZE)
		return CODE_READ_PROTECTION_ENABLED;
	return change(lpc, arg[0], lpc->ram + (arg[1] - RAM_BASE), arg[2]);
}

static int erase(struct lpc *lpc, const uint32_t *arg)
{
	bool all = !arg[0] && arg[1] == SECTOR_COUNT - 1;

	if (!sectors(arg[0], arg[1]))
		return INVALID_SECTOR;
	if (!all &&
	    (lpc->lock == LOCK_CRP1 ? !arg[0] : lpc->lock == LOCK_CRP2 || lpc->lock == LOCK_CRP3))
		return CODE_READ_PROTECTION_ENABLED;
	return change(lpc, arg[0] * SECTOR_SIZE, NULL, (arg[1] - arg[0] + 1) * SECTOR_SIZE);
}

static uint32_t peek_word(const struct lpc *lpc, uint32_t address)
{
	uint32_t word = 0;

	for (int i = 3; i >= 0; i--)
		word = word << 8 | lpc_peek(lpc, address + i);
	return word;
}

static int blank_check(struct lpc *lpc, const uint32_t *arg)
{
	if (!sectors(arg[0], arg[1]))
		return INVALID_SECTOR;
	for (uint32_t offset = 0; offset < (arg[1] - arg[0] + 1) * SECTOR_SIZE; offset += 4) {
		uint32_t found[] = { offset, peek_word(lpc, arg[0] * SECTOR_SIZE + offset) };

		if (found[1] != UINT32_MAX)
			return reply(lpc, SECTOR_NOT_BLANK, found, ARRAY_SIZE(found));
	}
	return CMD_SUCCESS;
}

static int compare(struct lpc *lpc, const uint32_t *arg)
{
	int code = check_range(arg[0], arg[2], true) ?: check_range(arg[1], arg[2], true);

	for (uint32_t offset = 0; !code && offset < arg[2]; offset += 4)
		if (peek_word(lpc, arg[0] + offset) != peek_word(lpc, arg[1] + offset))
			return reply(lpc, COMPARE_ERROR, &offset, 1);
	return code;
}

static int go(struct lpc *lpc, const uint32_t *arg)
{
	int code = check_range(arg[0], 4, true);

	reply(lpc, code, NULL, 0);
	if (!code)
		lpc_go(lpc, arg[0]);
	return REPLIED;
}

static int part_id(struct lpc *lpc, UNUSED const uint32_t *arg)
{
	return reply(lpc, CMD_SUCCESS, &(uint32_t){ lpc->part_id }, 1);
}

static int rom_version(struct lpc *lpc, UNUSED const uint32_t *arg)
{
	return reply(lpc, CMD_SUCCESS, (const uint32_t[]){ 1, 7 }, 2);
}

static int unique_id(struct lpc *lpc, UNUSED const uint32_t *arg)
{
	return reply(lpc, CMD_SUCCESS, (const uint32_t[]){ 1, 2, 3, 4 }, 4);
}

#define FROM_CRP2 (BIT(LOCK_CRP2) | BIT(LOCK_CRP3))
#define FROM_CRP1 (BIT(LOCK_CRP1) | FROM_CRP2)

static const struct rom_command {
	const char *name;
	const char *parameters; /* n is a number, and T stands for itself */
	int (*run)(struct lpc *lpc, const uint32_t *arg);
	unsigned int barred; /* under these locks */
	bool needs_unlock;
} commands[] = {
	{ "U", "n", unlock, 0, false },
	{ "B", "nn", set_baud, 0, false },
	{ "A", "n", set_echo, 0, false },
	{ "W", "nn", write_ram, FROM_CRP2, false },
	{ "R", "nn", read_memory, FROM_CRP1, false },
	{ "P", "nn", prepare, 0, false },
	{ "C", "nnn", copy, FROM_CRP2, true },
	{ "G", "nT", go, FROM_CRP1, true },
	{ "E", "nn", erase, 0, true },
	{ "I", "nn", blank_check, FROM_CRP1, false },
	{ "J", "", part_id, 0, false },
	{ "K", "", rom_version, 0, false },
	{ "M", "nnn", compare, FROM_CRP1, false },
	{ "N", "", unique_id, 0, false },
};

static int run_command(struct lpc *lpc, const struct rom_command *command, char *rest)
{
	uint32_t arg[MAX_PARAMETERS];

	for (int i = 0; command->parameters[i]; i++) {
		const char *word = strsep(&rest, " ") ?: "";
		unsigned long long number = strtoull(word, NULL, 10);

		if (command->parameters[i] == 'T' ?
			    strcmp(word, "T") != 0 :
			    !*word || word[strspn(word, "0123456789")] || number > UINT32_MAX)
			return PARAM_ERROR;
		arg[i] = number;
	}
	if (rest)
		return PARAM_ERROR;
	if (command->barred & BIT(lpc->lock))
		return CODE_READ_PROTECTION_ENABLED;
	if (command->needs_unlock && !lpc->session.unlocked)
		return CMD_LOCKED;
	return command->run(lpc, arg);
}

void lpc_command(struct lpc *lpc, char *line)
{
	int code = INVALID_COMMAND;
	const char *name;

	log_line(&lpc->dev, "command %s", line);
	lpc->dev.requests++;
	name = strsep(&line, " ");
	for (size_t i = 0; i < ARRAY_SIZE(commands); i++)
		if (!strcmp(name, commands[i].name))
			code = run_command(lpc, &commands[i], line);
	if (code != REPLIED)
		reply(lpc, code, NULL, 0);
}
