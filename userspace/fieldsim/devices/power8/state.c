// SPDX-License-Identifier: GPL-2.0-only
/* The unit's settings, and its state at power-on. */
#include "unit.h"

void power8_apply_params(struct unit *unit)
{
	const uint8_t *params = unit->next_params.data;

	if (!unit->next_params.len)
		return;
	unit->next_params.len = 0;
	unit->beep = params[0] & 1;
	unit->local_control = params[0] >> 1 & 1;
	unit->soft = params[0] >> 2 & 1;
	unit->memory = params[0] >> 3 & 1;
	unit->soft_ms = params[1];
	for (int i = 0; i < CODE_LEN; i++)
		unit->code[i] = params[2 + i] ? '0' + params[2 + i] : '\0';
	power8_set_local(unit, unit->local);
}

void power8_restart(struct device *dev)
{
	struct unit *unit = to_unit(dev);

	power8_apply_params(unit);
	if (unit->next_baud) {
		dev->baud = unit->next_baud;
		dev->parity = unit->next_parity;
		unit->next_baud = 0;
	}
	outputs_set(dev, 0, ~0ULL, "restart");
	if (unit->memory)
		outputs_set(dev, unit->saved, ~0ULL, "memory");
	power8_halt(unit);
	unit->blocked = false;
	unit->leds = 0;
	power8_set_local(unit, !unit->code[0]);
}

static void modules_changed(struct device *dev, UNUSED int channel, UNUSED int64_t old)
{
	struct unit *unit = to_unit(dev);
	uint64_t present = ~0ULL >> (64 - 8 * unit->modules);

	outputs_set(dev, 0, ~present, "control");
	dev->outputs &= (int64_t)present;
	dev->output_count = 8 * (int)unit->modules;
}

static void local_changed(struct device *dev, UNUSED int channel, int64_t old)
{
	struct unit *unit = to_unit(dev);
	bool local = unit->local;

	unit->local = old;
	power8_set_local(unit, local);
}

static void access_changed(struct device *dev, UNUSED int channel, UNUSED int64_t old)
{
	power8_set_local(to_unit(dev), !to_unit(dev)->code[0]);
}

void power8_start(struct device *dev)
{
	struct unit *unit = to_unit(dev);

	modules_changed(dev, 0, 0);
	if (unit->memory && !unit->saved)
		unit->saved = dev->outputs;
}

#define AT(field) offsetof(struct unit, field)

const struct setting power8_settings[] = {
	{ "modules", AT(modules), NUMBER, "1", "modules of eight outputs", RANGE(1, 8),
	  .changed = modules_changed },
	OUTPUT_SETTINGS(0),
	{ "baud", AT(dev.baud), NUMBER, NULL, "line speed [9600; 4800 for power8-ke]",
	  RANGE(300, 115200) },
	{ "parity", AT(dev.parity), CHOICE, "none", "parity",
	  .choices = "none|mark|space|even|odd" },
	{ "leds", AT(leds), HEX, "0", "the master module's LEDs", .max = 0x7f },
	{ "beep", AT(beep), CHOICE, "yes", "keys beep", YES_NO },
	{ "local-control", AT(local_control), CHOICE, "yes", "local mode is allowed", YES_NO,
	  .changed = access_changed },
	{ "code", AT(code), TEXT, "1234", "access code, of keys 1 to 8", RANGE(0, CODE_LEN),
	  .changed = access_changed },
	{ "local", AT(local), CHOICE, "no", "in local mode", YES_NO, .changed = local_changed },
	{ "local-ms", AT(local_ms), NUMBER, "20000", "idle time that ends local mode",
	  RANGE(0, 600000) },
	{ "soft", AT(soft), CHOICE, "no", "soft switching", YES_NO },
	{ "soft-ms", AT(soft_ms), NUMBER, "100", "its interval", RANGE(0, 255) },
	{ "queued", AT(queued), COUNTER, .help = "mask of the outputs that wait for their turn" },
	{ "memory", AT(memory), CHOICE, "no", "state memory", YES_NO },
	{ "save-ms", AT(save_ms), NUMBER, "15000", "from a change to its saving",
	  RANGE(0, 600000) },
	{ "saved", AT(saved), HEX, "0", .help = "the state in memory" },
	{ "blocked", AT(blocked), CHOICE, "no", "blocked by 04h", YES_NO },
	{ "blocked-reply", AT(blocked_reply), CHOICE, "silent", "answer to a switch while blocked",
	  .choices = "silent|ok|refuse" },
	{ "params-apply", AT(params_on_reset), CHOICE, "now", "when 41h takes effect",
	  .choices = "now|reset" },
	{ "soft-singles", AT(soft_singles), CHOICE, "yes", "single switches are soft too", YES_NO },
	{ "strict-masks", AT(strict_masks), CHOICE, "no",
	  "refuse even 0 bits past the last channel", YES_NO },
	{ 0 }
};
