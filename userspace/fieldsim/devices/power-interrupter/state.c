// SPDX-License-Identifier: GPL-2.0-only
/* The board's settings, and its state at power-on. */
#include "board.h"

#define VECTORS 19

void pi_init(struct device *dev)
{
	struct board *board = to_board(dev);

	dev->output_count = RELAYS;
	board->id = 0x1122334455660001 + dev->index;
	board->last_sequence = -1;
	for (int i = 0; i < RELAYS; i++)
		board->relays[i].board = board;
	/* Every block differs from every other, so that a misplaced one shows. */
	for (size_t i = 0; i < sizeof(board->program); i++)
		board->program[i] = i + i / BLOCK;
	/* An AVR's program starts with its vectors: each an RJMP, here to the word after them. */
	for (size_t i = 0; i < VECTORS; i++) {
		board->program[2 * i] = VECTORS - 1 - i;
		board->program[2 * i + 1] = 0xc0;
	}
	for (size_t i = 0; i < sizeof(board->ram); i++)
		board->ram[i] = 0x30 + i + i / BLOCK;
	for (size_t i = 0; i < sizeof(board->eeprom); i++)
		board->eeprom[i] = 0x32 + i + i / BLOCK;
}

void pi_drop_relays(struct board *board, const char *cause)
{
	for (int i = 0; i < RELAYS; i++)
		timer_stop(&board->relays[i].pulse);
	outputs_set(&board->dev, 0, 0xf, cause);
}

void pi_apply_speed(struct device *dev)
{
	struct board *board = to_board(dev);

	if (board->next_baud)
		dev->baud = board->next_baud;
	board->next_baud = 0;
}

void pi_restart(struct device *dev)
{
	struct board *board = to_board(dev);

	pi_drop_relays(board, "restart");
	pi_apply_speed(dev);
	board->last_sequence = -1;
	board->muted = 0;
	board->numbered = false;
	board->last_block = 0;
	board->loader = board->app_broken;
	board->reason = board->app_broken ? REASON_CHECKSUM : REASON_NONE;
}

static void mode_changed(struct device *dev, UNUSED int channel, UNUSED int64_t old)
{
	struct board *board = to_board(dev);

	board->reason = board->loader ? REASON_JUMPER : REASON_NONE;
	board->last_block = 0;
	if (board->loader)
		pi_drop_relays(board, "loader");
	else
		board->app_broken = false;
}

#define AT(field) offsetof(struct board, field)

const struct setting pi_settings[] = {
	{ "address", AT(dev.address), NUMBER, "64", "address on the cable", RANGE(0, 255) },
	{ "baud", AT(dev.baud), NUMBER, "19200", "line speed", RANGE(2400, 230400) },
	OUTPUT_SETTINGS(0xf),
	{ "id", AT(id), HEX, .help = "serial number, sent low byte first [unique]" },
	{ "name", AT(name), TEXT, "Power_Interrupter", "name; \\xHH gives any byte", RANGE(0, 64) },
	{ "firmware", AT(firmware), HEX, "0x102", "version and subversion", .max = 0xffff },
	{ "next-firmware", AT(next_firmware), HEX, "0", "version after flashing; 0 keeps it",
	  .max = 0xffff },
	{ "timeout-ms", AT(timeout_ms), NUMBER, "200", "byte timeout", RANGE(0, UINT32_MAX) },
	{ "mode", AT(loader), CHOICE, "normal", "what is running", .choices = "normal|loader",
	  .changed = mode_changed },
	{ "reason", AT(reason), NUMBER, "0", "why the loader runs, as 13h gives it", RANGE(0, 3) },
	{ "bad-image", AT(bad_image), CHOICE, "no", "new firmware fails its checksum", YES_NO },
	{ "address-zero", AT(address_zero), CHOICE, "search",
	  "what is obeyed at 0; all-own replies as itself", .choices = "search|all|all-own" },
	{ "set-reply", AT(long_set_reply), CHOICE, "3", "length of the 77h reply",
	  .choices = "3|4" },
	{ "pulse", AT(pulse_inverts), CHOICE, "on", "what 78h does", .choices = "on|invert" },
	{ "replay", AT(replays), CHOICE, "yes", "a repeated number repeats the reply", YES_NO },
	{ "drops-out", AT(drops_out), CHOICE, "yes", "08h takes it out of the search", YES_NO },
	{ "ragged", AT(ragged), CHOICE, "no", "search answers have random outer bits", YES_NO },
	{ "block-reply", AT(block_reply), CHOICE, "number", "form of the 11h reply",
	  .choices = "number|short|lagging" },
	{ "dump-base", AT(dump_base), NUMBER, "1", "number of a dump's first block", RANGE(0, 1) },
	{ "speed-change", AT(speed_on_reset), CHOICE, "now", "when 03h takes effect",
	  .choices = "now|reset" },
	{ "loader-keeps", AT(loader_keeps), CHOICE, "no", "10h leaves the relays alone", YES_NO },
	{ "pulses", AT(pulses), COUNTER, .help = "pulses run" },
	{ "blinks", AT(blinks), COUNTER, .help = "16h commands run" },
	{ 0 }
};
