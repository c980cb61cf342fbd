// SPDX-License-Identifier: GPL-2.0-only
#include <strings.h>

#include "cli/interrupt.h"
#include "types/pos2/pos2.h"
#include "usage/verb.h"

#define KEY_ZERO 0x12
#define KEY_TARE 0x13
#define KEY_LONG 0x80

static const struct key {
	const char *name;
	long long code;
	int presses;
} keys[] = {
	{ "zero", KEY_ZERO, 1 },
	{ "tare", KEY_TARE, 1 },
	{ "on", KEY_ZERO | KEY_LONG, 1 },
	{ "off", KEY_ZERO | KEY_LONG, 2 },
};

static bool parse_key(const char *word, struct key *key)
{
	for (size_t i = 0; i < ARRAY_SIZE(keys); i++) {
		if (!strcasecmp(word, keys[i].name)) {
			*key = keys[i];
			return true;
		}
	}
	key->presses = 1;
	return number_parse(word, 0, UINT8_MAX, &key->code);
}

static int run(const struct args *args)
{
	struct fieldio_user_command cmd = { POS2_SIGNED(0x08, 0) };
	struct device dev;
	struct key key;
	int status;

	if (!parse_key(args->words[1], &key))
		return fail_usage(args->words[0],
				  "bad key '%.64s'; give zero, tare, on, off or a code up to 0xff",
				  args->words[1]);
	cmd.request[POS2_PASSWORD_END] = key.code | (args_flag(args, "long") ? KEY_LONG : 0);

	status = pos2_open(&dev, args, &cmd.unit);
	/* Nothing may come between two presses. */
	if (!status && key.presses > 1)
		status = command_hold(&dev);
	status = status ?: interrupt_begin(dev.name);
	if (status)
		return status;
	while (!status && key.presses--)
		status = pos2_run(&dev, &cmd, "press the key");
	interrupt_allow();
	return status;
}

static const struct opt options[] = {
	{ "long", NULL, "a long press" },
	POS2_CHANNEL_OPTION,
	{},
};

static struct verb key_verb = {
	.name = "key",
	.usage = "NAME KEY [--long] [--channel N]",
	.summary = "press a key of a scale",
	.help = "KEY is zero, tare or a key's code. 'on' is a long press of zero, "
		"which wakes a scale, and 'off' is two of them. This works with "
		"the keypad locked too. Success means that the key was pressed, "
		"not that the scale acted on it.",
	.example = "fieldctl key counter tare",
	.options = options,
	.min_words = 2,
	.max_words = 2,
	.run = run,
};
REGISTER_VERB(key_verb)
