// SPDX-License-Identifier: GPL-2.0-only
/* The keypad, its access code and local mode. */
#include <string.h>

#include "unit.h"

#define CODE_GAP_MS 5000

static void local_expired(void *arg)
{
	power8_set_local(arg, false);
}

void power8_set_local(struct unit *unit, bool local)
{
	local = local && unit->local_control;
	if (local != unit->local)
		log_line(&unit->dev, "event local %s", local ? "on" : "off");
	unit->local = local;
	unit->typed[0] = '\0';
	timer_stop(&unit->local_timer);
	/* With no access code, local mode is permanent. */
	if (local && unit->code[0])
		timer_after(&unit->local_timer, unit->local_ms, local_expired, unit);
}

static void toggle(struct unit *unit, int64_t output)
{
	unit->queued &= (int64_t)~BIT(output - 1);
	outputs_set(&unit->dev, ~unit->dev.outputs, BIT(output - 1), "keypad");
}

static void type_digit(struct unit *unit, int digit)
{
	size_t len = now() - unit->typed_at > CODE_GAP_MS * NS_PER_MS ? 0 : strlen(unit->typed);

	unit->typed_at = now();
	unit->typed[len++] = (char)('0' + digit);
	unit->typed[len] = '\0';
	if (len >= strlen(unit->code))
		power8_set_local(unit, !unit->code[0] || !strcmp(unit->typed, unit->code));
}

static int do_press(struct device *dev, char **args)
{
	struct unit *unit = to_unit(dev);
	int64_t key;

	for (char **arg = args; *arg; arg++)
		if (parse_number(*arg, 1, dev->output_count, &key))
			return -1;
	for (; *args && !unit->blocked; args++) {
		parse_number(*args, 1, dev->output_count, &key);
		if (unit->local) {
			toggle(unit, key);
			power8_set_local(unit, true);
		} else {
			type_digit(unit, (int)(key - 1) % KEYS + 1);
		}
	}
	return 0;
}

static int do_toggle(struct device *dev, char **args)
{
	int64_t output;

	if (parse_number(args[0], 1, dev->output_count, &output))
		return -1;
	if (to_unit(dev)->blocked)
		return fail("the unit is blocked, and so is its keypad");
	toggle(to_unit(dev), output);
	return 0;
}

const struct command power8_commands[] = {
	{ "press", "KEY...", "keys, from 1: the access code, or in local mode outputs", 1, 64,
	  do_press, false },
	{ "toggle", "OUTPUT", "switch at the keypad without the access code", 1, 1, do_toggle,
	  false },
	{ 0 }
};
