// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <string.h>
#include <strings.h>

#include "types/power8/power8.h"

/* A setting's id is one of these, or its flag among the parameters. */
enum {
	SOFT_INTERVAL = 0x100,
	ACCESS_CODE,
	BAUD,
	PARITY,
	LOCAL_MODE,
};

#define NO_CODE "none"
/* Only whether the port takes the line settings matters, not the reply. */
#define LINK_TRIAL_MS 10

const unsigned int power8_speeds[] = { 9600, 4800, 19200, 115200, 57600, 38400,
				       2400, 1200, 600,	  300,	  0 };

static int get_param(struct device *dev, const struct setting *setting, struct value *value)
{
	struct power8_params params;
	int status = power8_read_params(dev, &params);

	if (setting->id == SOFT_INTERVAL) {
		value->number = params.soft_ms;
	} else if (setting->id != ACCESS_CODE) {
		value->number = !!(params.flags & setting->id);
	} else if (!params.code[0]) {
		strcpy(value->text, NO_CODE);
	} else {
		for (int i = 0; i < POWER8_CODE_LEN && params.code[i]; i++)
			value->text[i] = (char)(params.code[i] <= 8 ? '0' + params.code[i] : '?');
	}
	return status;
}

static int get_link(struct device *dev, const struct setting *setting, struct value *value)
{
	struct power8_link link;
	int status = power8_read_link(dev, &link);

	if (!status)
		value->number = setting->id == BAUD ? link.baud : link.parity;
	return status;
}

/* An empty code unlocks the keypad for good, so it takes a word that no slip produces. */
static bool parse_code(const char *text, uint8_t *code)
{
	memset(code, 0, POWER8_CODE_LEN);
	if (!strcasecmp(text, NO_CODE))
		return true;
	for (int i = 0; i < POWER8_CODE_LEN && text[i]; i++)
		code[i] = text[i] - '0';
	return !text[strspn(text, "12345678")];
}

static int edit(const struct device *dev, struct power8_config *config,
		const struct change *changes, size_t count)
{
	for (const struct change *change = changes; change < changes + count; change++) {
		unsigned int id = change->setting->id;
		long long number = change->value.number;

		if (id == ACCESS_CODE && !parse_code(change->value.text, config->params.code))
			return fail_usage(
				dev->name,
				"bad access-code; give up to 8 of the keys 1 to 8, or " NO_CODE);
		if (id == SOFT_INTERVAL)
			config->params.soft_ms = number;
		else if (id == BAUD)
			config->link.baud = number;
		else if (id == PARITY)
			config->link.parity = number;
		else if (id <= POWER8_ALL_FLAGS)
			config->params.flags = (config->params.flags & ~id) | (number ? id : 0);
	}
	return 0;
}

static int store(struct device *dev, const struct change *changes, size_t count)
{
	struct power8_config old, wanted;
	int status = power8_read_config(dev, &old);

	if (status)
		return status;
	wanted = old;
	return edit(dev, &wanted, changes, count) ?: power8_store(dev, &old, &wanted);
}

int power8_check(struct device *dev, const struct change *changes, size_t count)
{
	struct power8_config config = {};
	struct power8_link old;
	int status = power8_read_link(dev, &old);

	if (status)
		return status;
	config.link = old;
	status = edit(dev, &config, changes, count);
	if (status || (config.link.baud == old.baud && config.link.parity == old.parity))
		return status;

	/* Otherwise the unit would go where the driver cannot follow. */
	if (power8_try_link(dev, &config.link, LINK_TRIAL_MS) == -EOPNOTSUPP)
		return fail(dev->name, "its port cannot do %u baud with parity %s; choose another",
			    config.link.baud, parity_names[config.link.parity]);
	return 0;
}

static int get_local_mode(struct device *dev, const struct setting *setting, struct value *value)
{
	long long on = device_number(dev, "local_mode");

	value->number = on;
	return on < 0 ? device_fail(dev, "read the local mode", (int)on) : 0;
}

static int set_local_mode(struct device *dev, const struct change *change)
{
	bool on = change->value.number;
	int error = device_write(dev, "local_mode", on ? "1" : "0");

	if (error == -EIO)
		return fail(dev->name, "%s",
			    on ? "the keypad stays locked; set local-control=on" :
				 "the keypad stays unlocked; set an access-code");
	return error ? device_fail(dev, "set the local mode", error) : 0;
}

#define STORED(which, getter) \
	.id = (which), .get = (getter), .set_together = store, .warning = POWER8_RESTART_WARNING

/* Local mode comes last, because a restart would undo it. */
const struct setting power8_settings[] = {
	{ "beep", "the keys beep", { .kind = VALUE_BOOL }, STORED(POWER8_BEEP, get_param) },
	{ "local-control",
	  "the keypad can be unlocked",
	  { .kind = VALUE_BOOL },
	  STORED(POWER8_LOCAL_CONTROL, get_param) },
	{ "access-code",
	  "the keys, 1 to 8, that unlock the keypad; " NO_CODE " leaves it unlocked",
	  { VALUE_TEXT, 1, POWER8_CODE_LEN, .secret = true },
	  STORED(ACCESS_CODE, get_param) },
	{ "soft-switching",
	  "a group's outputs switch one after another",
	  { .kind = VALUE_BOOL },
	  STORED(POWER8_SOFT, get_param) },
	{ "soft-interval",
	  "the time between them",
	  { VALUE_MS, .max = 255 },
	  STORED(SOFT_INTERVAL, get_param) },
	{ "state-memory",
	  "the outputs come back after a loss of power",
	  { .kind = VALUE_BOOL },
	  STORED(POWER8_MEMORY, get_param) },
	{ "baud", "the speed", { VALUE_LISTED, .numbers = power8_speeds }, STORED(BAUD, get_link) },
	{ "parity",
	  "the parity",
	  { VALUE_CHOICE, .choices = parity_names },
	  STORED(PARITY, get_link) },
	{ "local-mode",
	  "the keypad is unlocked now; this is not stored",
	  { .kind = VALUE_BOOL },
	  .id = LOCAL_MODE,
	  .get = get_local_mode,
	  .set = set_local_mode },
	{},
};
