// SPDX-License-Identifier: GPL-2.0-only
/* The board's loader, and dumps of its memories. */
#include <string.h>

#include "board.h"

#define APP_BLOCKS 96
#define LAGGING_PAGE 2 /* blocks */

int pi_enter_loader(struct board *board, UNUSED const uint8_t *data, UNUSED struct reply *reply)
{
	log_line(&board->dev, "event loader");
	if (!board->loader_keeps)
		pi_drop_relays(board, "loader");
	board->loader = true;
	board->reason = REASON_COMMAND;
	board->last_block = 0;
	return 0;
}

int pi_write_block(struct board *board, const uint8_t *data, struct reply *reply)
{
	size_t block = get_le(data + 1, 2);

	if (data[0] || !block || block > APP_BLOCKS || block > board->last_block + 1)
		return BAD_PARAMETER;
	memcpy(board->program + (block - 1) * BLOCK, data + 3, BLOCK);
	board->last_block = block;
	board->app_broken = true;
	log_line(&board->dev, "event block %zu", block);
	if (board->block_reply == BLOCK_LAGGING)
		block -= block % LAGGING_PAGE;
	if (board->block_reply != BLOCK_SHORT)
		put_le(&reply->body, block, 2);
	return 0;
}

int pi_finish_flash(struct board *board, UNUSED const uint8_t *data, struct reply *reply)
{
	if (board->last_block) {
		board->app_broken = board->bad_image;
		if (board->next_firmware)
			board->firmware = board->next_firmware;
	}
	reply->then = device_restart;
	return 0;
}

int pi_get_mode(struct board *board, UNUSED const uint8_t *data, struct reply *reply)
{
	put_byte(&reply->body, board->loader);
	put_byte(&reply->body, board->loader ? board->reason : REASON_NONE);
	return 0;
}

static size_t find_memory(struct board *board, uint8_t code, const uint8_t **memory)
{
	switch (code) {
	case 0x30:
		*memory = board->ram;
		return sizeof(board->ram);
	case 0x31:
		*memory = board->program;
		return sizeof(board->program);
	case 0x32:
		*memory = board->eeprom;
		return sizeof(board->eeprom);
	default:
		return 0;
	}
}

int pi_dump_size(struct board *board, const uint8_t *data, struct reply *reply)
{
	const uint8_t *memory;
	size_t size = find_memory(board, data[0], &memory);

	put_le(&reply->body, size / BLOCK, 2);
	return size ? 0 : BAD_PARAMETER;
}

int pi_dump_block(struct board *board, const uint8_t *data, struct reply *reply)
{
	uint64_t index = get_le(data + 1, 2) - board->dump_base;
	const uint8_t *memory = NULL;

	if (index >= find_memory(board, data[0], &memory) / BLOCK)
		return BAD_PARAMETER;
	put_bytes(&reply->body, data + 1, 2);
	put_bytes(&reply->body, memory + index * BLOCK, BLOCK);
	return 0;
}

static int do_save(struct device *dev, char **args)
{
	static const char *const names[] = { "data", "program", "eeprom" };
	const uint8_t *memory = NULL;
	size_t size = 0;

	for (size_t i = 0; i < ARRAY_SIZE(names); i++)
		if (!strcmp(args[0], names[i]))
			size = find_memory(to_board(dev), 0x30 + i, &memory);
	if (!size)
		return fail("the memories are program, data and eeprom, not '%s'", args[0]);
	return save_file(args[1], memory, size);
}

const struct command pi_commands[] = {
	{ "save", "MEMORY FILE", "write program, data or eeprom to a file", 2, 2, do_save, false },
	{ 0 }
};
