// SPDX-License-Identifier: GPL-2.0-only
/* The part around the ROM: its pins, how it starts, its memories and its processor. */
#include <string.h>

#include "lpc.h"

#define LOCK_ADDRESS 0x2fc

/* The ROM keeps its variables below the first, and its stack from the second. */
#define RAM_FREE_START 0x25c
#define RAM_FREE_END (RAM_SIZE - 32 - 256)

#define AIRCR 0xe000ed0c
#define AIRCR_RESET 0x05fa0004

static const uint32_t lock_words[] = {
	[LOCK_CRP1] = 0x12345678,
	[LOCK_CRP2] = 0x87654321,
	[LOCK_CRP3] = 0x43218765,
	[LOCK_NO_ISP] = 0x4e697370,
};

static void run(struct lpc *lpc, enum running running)
{
	static const char *const names[] = { "rom", "firmware", "reset", "crashed", "off" };

	lpc->running = running;
	log_line(&lpc->dev, "event running %s", names[running]);
}

void lpc_stop(struct lpc *lpc, enum running running)
{
	timer_stop(&lpc->boot_timer);
	timer_stop(&lpc->xon_timer);
	lpc->session = (struct session){ 0 };
	run(lpc, running);
}

static void read_lock(struct lpc *lpc)
{
	lpc->lock = LOCK_NONE;
	for (int lock = LOCK_CRP1; lock <= LOCK_NO_ISP; lock++)
		if (get_le(lpc->flash + LOCK_ADDRESS, 4) == lock_words[lock])
			lpc->lock = lock;
}

static void boot(void *arg)
{
	struct lpc *lpc = arg;
	uint32_t sum = 0;
	bool asked;

	if (lpc->lock_on_reset)
		read_lock(lpc);
	asked = (lpc->rts || lpc->jumper) && lpc->lock != LOCK_CRP3 && lpc->lock != LOCK_NO_ISP;
	for (int vector = 0; vector < 8; vector++)
		sum += get_le(lpc->flash + 4 * vector, 4);
	run(lpc, sum || asked ? RUNNING_ROM : RUNNING_FIRMWARE);
}

void lpc_reset(struct lpc *lpc)
{
	lpc_stop(lpc, RUNNING_RESET);
	if (!lpc->dtr)
		boot(lpc);
}

void lpc_power_on(struct lpc *lpc)
{
	memset(lpc->ram, 0xa5, sizeof(lpc->ram));
	read_lock(lpc);
	lpc_reset(lpc);
}

void lpc_set_pins(struct lpc *lpc, bool dtr, bool rts)
{
	bool was_held = lpc->dtr;

	if (!lpc->wired)
		return;
	lpc->dtr = dtr;
	lpc->rts = rts;
	if (lpc->running == RUNNING_OFF || dtr == was_held)
		return;
	if (dtr)
		lpc_stop(lpc, RUNNING_RESET);
	else
		timer_after(&lpc->boot_timer, lpc->sample_ms, boot, lpc);
}

bool lpc_in_flash(uint32_t address, uint32_t len)
{
	return (uint64_t)address + len <= FLASH_SIZE;
}

bool lpc_in_ram(uint32_t address, uint32_t len)
{
	return address >= RAM_BASE && (uint64_t)address + len <= RAM_BASE + RAM_SIZE;
}

uint8_t lpc_peek(const struct lpc *lpc, uint32_t address)
{
	if (address >= RAM_BASE)
		return lpc->ram[address - RAM_BASE];
	/* Stands for the ROM's own vectors and code. */
	return address < lpc->rom_window ? address % 251 : lpc->flash[address];
}

void lpc_poke(struct lpc *lpc, uint32_t address, uint8_t byte)
{
	uint32_t offset = address - RAM_BASE;

	lpc->ram[offset] = byte;
	if (lpc->running == RUNNING_ROM && (offset < RAM_FREE_START || offset >= RAM_FREE_END))
		run(lpc, RUNNING_CRASHED);
}

/* Erases if @data is NULL. Programming can only clear bits. */
void lpc_change_flash(struct lpc *lpc, uint32_t address, const uint8_t *data, uint32_t len)
{
	bool cut = lpc->cut_write && !--lpc->cut_write;

	lpc->writes++;
	for (uint32_t i = 0; i < (cut ? len / 2 : len); i++) {
		uint8_t *cell = lpc->flash + address + i;

		*cell = data ? *cell & data[i] : 0xff;
		if (address + i == lpc->bad_cell)
			*cell = lpc->bad_value;
	}
	if (cut)
		lpc_stop(lpc, RUNNING_OFF);
}

/*
 * Code in flash is taken to be the firmware. Code in RAM is run, with just the
 * Thumb instructions that it takes to ask for a reset: any other is a crash.
 */
void lpc_go(struct lpc *lpc, uint32_t address)
{
	uint32_t regs[8] = { 0 };

	if (lpc_in_flash(address, 2)) {
		lpc_stop(lpc, RUNNING_FIRMWARE);
		return;
	}

	for (uint32_t pc = address; lpc_in_ram(pc, 2); pc += 2) {
		unsigned int op = get_le(lpc->ram + (pc - RAM_BASE), 2);
		uint32_t literal = ((pc + 4) & ~3U) + 4 * (op & 0xff);

		/* LDR Rt, [PC, #imm] */
		if (op >> 11 == 0x09 && lpc_in_ram(literal, 4)) {
			regs[op >> 8 & 7] = get_le(lpc->ram + (literal - RAM_BASE), 4);
			continue;
		}
		/* STR Rt, [Rn, #imm] */
		if (op >> 11 == 0x0c && regs[op >> 3 & 7] + 4 * (op >> 6 & 31) == AIRCR &&
		    regs[op & 7] == AIRCR_RESET) {
			lpc_reset(lpc);
			return;
		}
		break;
	}
	lpc_stop(lpc, RUNNING_CRASHED);
}
