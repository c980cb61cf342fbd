// SPDX-License-Identifier: GPL-2.0-only
/* Settings: the named values of a device, from tables. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "model/model.h"

#define AT(field) offsetof(struct device, field)

static const struct setting common[] = {
	{ "boot-ms", AT(boot_ms), NUMBER, "0", "deaf for this long after a restart",
	  RANGE(0, 600000) },
	{ "latency-ms", AT(latency_ms), NUMBER, "0", "pause before every reply", RANGE(0, 600000) },
	{ "requests", AT(requests), COUNTER, .help = "requests executed" },
	{ "transitions", AT(transitions), COUNTER, .help = "output transitions" },
	{ "restarts", AT(restarts), COUNTER, .help = "restarts, whatever the cause" },
	{ 0 }
};

/* Walks the type's settings and then the common ones. NULL starts and ends. */
static const struct setting *next(const struct setting *setting)
{
	if (!setting)
		return sim_type->settings ? sim_type->settings : common;
	if (setting[1].name)
		return setting + 1;
	return setting == &common[ARRAY_SIZE(common) - 2] ? NULL : common;
}

static void *field(struct device *dev, const struct setting *setting, int channel)
{
	return (char *)dev + setting->offset + channel * setting->stride;
}

/* KEY is NAME or NAME.CHANNEL. The channel is -1 if there is none. */
const struct setting *setting_find(const char *key, int *channel)
{
	size_t len = strcspn(key, ".");
	int64_t number = -1;

	for (const struct setting *s = next(NULL); s; s = next(s)) {
		if (strlen(s->name) != len || strncmp(s->name, key, len) != 0)
			continue;
		if (key[len] &&
		    (!s->stride || parse_number(key + len + 1, 0, s->count - 1, &number)))
			break;
		*channel = (int)number;
		return s;
	}
	fail("no setting '%s'; see fieldsim %s --help", key, sim_type->name);
	return NULL;
}

static const char *choice_at(const char *choices, int64_t index, int *len)
{
	for (; index > 0; index--) {
		choices = strchr(choices, '|');
		if (!choices)
			return NULL;
		choices++;
	}
	*len = (int)strcspn(choices, "|");
	return choices;
}

static int parse(const struct setting *setting, const char *text, int64_t *value)
{
	const char *choice;
	uint64_t bits;
	char *end;
	int len;

	switch (setting->kind) {
	case NUMBER:
		return parse_number(text, setting->min, setting->max, value);
	case HEX:
		errno = 0;
		bits = strtoull(text, &end, 16);
		if (errno || !isxdigit((uint8_t)*text) || *end)
			return fail("%s: '%s' is not a hex number", setting->name, text);
		if (setting->max && bits > (uint64_t)setting->max)
			return fail("%s is at most 0x%" PRIx64, setting->name, setting->max);
		*value = (int64_t)bits;
		return 0;
	case CHOICE:
		for (*value = 0; (choice = choice_at(setting->choices, *value, &len)); ++*value)
			if (!strncmp(choice, text, len) && !text[len])
				return 0;
		return fail("%s is one of %s, not '%s'", setting->name, setting->choices, text);
	case TEXT:
		if (strlen(text) < (size_t)setting->min || strlen(text) > (size_t)setting->max)
			return fail("%s takes %" PRId64 " to %" PRId64 " characters", setting->name,
				    setting->min, setting->max);
		return 0;
	default:
		return fail("%s can only be read", setting->name);
	}
}

static int store(struct device *dev, const struct setting *setting, int channel, const char *text,
		 bool notify)
{
	int last = channel < 0 && setting->stride ? setting->count - 1 : channel;
	int64_t value = 0;

	if (parse(setting, text, &value))
		return -1;
	for (int i = channel < 0 ? 0 : channel; i <= last || !i; i++) {
		int64_t *place = field(dev, setting, i), old = 0;

		if (setting->kind == TEXT) {
			snprintf((char *)place, setting->max + 1, "%s", text);
		} else {
			old = *place;
			*place = value;
		}
		if (notify && setting->changed)
			setting->changed(dev, i, old);
	}
	return 0;
}

int setting_set(struct device *dev, const char *key, const char *text)
{
	int channel;
	const struct setting *setting = setting_find(key, &channel);

	return setting ? store(dev, setting, channel, text, true) : -1;
}

void settings_reset(struct device *dev)
{
	for (const struct setting *s = next(NULL); s; s = next(s))
		if (s->initial && store(dev, s, -1, s->initial, false))
			die("%s", last_failure());
}

static void show(struct device *dev, const struct setting *setting, int channel)
{
	const int64_t *place = field(dev, setting, channel);
	int len = 0;

	if (setting->kind == TEXT) {
		answer("%s\n", (const char *)place);
	} else if (setting->kind == HEX) {
		answer("0x%" PRIx64 "\n", *place);
	} else if (setting->kind == CHOICE) {
		const char *choice = choice_at(setting->choices, *place, &len);

		answer("%.*s\n", len, choice ? choice : "");
	} else {
		answer("%" PRId64 "\n", *place);
	}
}

int setting_get(struct device *dev, const char *key)
{
	int channel;
	const struct setting *setting = setting_find(key, &channel);

	if (!setting)
		return -1;
	show(dev, setting, channel < 0 ? 0 : channel);
	return 0;
}

void settings_show(struct device *dev)
{
	for (const struct setting *s = next(NULL); s; s = next(s)) {
		for (int i = 0; i < (s->stride ? dev->channels : 1); i++) {
			answer("@%" PRId64 " %s", dev->address, s->name);
			if (i)
				answer(".%d", i);
			answer(" ");
			show(dev, s, i);
		}
	}
}

void settings_help(void)
{
	static const char *const forms[] = {
		[NUMBER] = "N", [HEX] = "HEX", [TEXT] = "TEXT", [COUNTER] = "(read only)"
	};

	for (const struct setting *s = next(NULL); s; s = next(s)) {
		int width = printf("  %s%s %s", s->name, s->stride ? "[.CHANNEL]" : "",
				   s->kind == CHOICE ? s->choices : forms[s->kind]);

		printf("%s%*s%s", width > 29 ? "\n" : "", width > 29 ? 30 : 30 - width, "",
		       s->help);
		if (s->initial && *s->initial)
			printf(" [%s]", s->initial);
		putchar('\n');
	}
}
