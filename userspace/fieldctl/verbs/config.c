// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>
#include <strings.h>

#include "cli/confirm.h"
#include "cli/interrupt.h"
#include "cli/output.h"
#include "cli/text.h"
#include "kernel/type.h"
#include "usage/help.h"
#include "usage/verb.h"

#define KEYS_MAX 64

struct request {
	struct device dev;
	/* In table order. */
	struct change changes[KEYS_MAX];
	size_t change_count;
	const struct setting *reads[KEYS_MAX];
	size_t read_count;
};

static bool is_writable(const struct setting *setting)
{
	return setting->set || setting->set_together;
}

static bool is_key(const char *name, const char *key, size_t len)
{
	return strlen(name) == len && !strncasecmp(name, key, len);
}

/* Each type has one of these two keys, and takes either. */
static bool is_speed(const char *key, size_t len)
{
	return is_key("baud", key, len) || is_key("speed", key, len);
}

static const struct setting *find_setting(const struct type *type, const char *key, size_t len)
{
	for (const struct setting *s = type->settings; s->key; s++)
		if (is_key(s->key, key, len) ||
		    (is_speed(key, len) && is_speed(s->key, strlen(s->key))))
			return s;
	return NULL;
}

static int parse_value(struct device *dev, const struct setting *setting, char *word,
		       struct value *value)
{
	const struct value_rule *rule = &setting->rule;
	const char *text = rule->secret ? args_hide(word) : word;

	if (setting->parse)
		return setting->parse(dev, setting, text, value);
	if (rule->secret && *text == '@')
		return value_read(rule, dev->name, setting->key, text + 1, value);
	return value_parse(rule, dev->name, setting->key, text, value);
}

static int take_change(struct request *req, const struct setting *setting, char *text)
{
	struct change *change = req->changes + req->change_count;

	if (!is_writable(setting))
		return fail_usage(req->dev.name, "%s is read-only; leave out the value",
				  setting->key);
	for (; change > req->changes && change[-1].setting >= setting; change--) {
		if (change[-1].setting == setting)
			return fail_usage(req->dev.name, "%s is given twice; give it once",
					  setting->key);
		*change = change[-1];
	}
	req->change_count++;
	*change = (struct change){ .setting = setting };
	return parse_value(&req->dev, setting, text, &change->value);
}

static int take_word(struct request *req, char *word)
{
	size_t len = strcspn(word, "=");
	const struct setting *setting = find_setting(req->dev.type, word, len);

	if (!setting)
		return fail_usage(req->dev.name,
				  "a %s has no setting '%.*s'; see 'fieldctl config --help'",
				  req->dev.type->name, (int)len, word);
	if (word[len])
		return take_change(req, setting, word + len + 1);
	if (!setting->get)
		return fail_usage(req->dev.name, "%s cannot be read; give it as %s=VALUE",
				  setting->key, setting->key);

	for (size_t i = 0; i < req->read_count; i++)
		if (req->reads[i] == setting)
			return 0;
	req->reads[req->read_count++] = setting;
	return 0;
}

static int approve(struct request *req)
{
	char warnings[400] = "";
	int status = 0;

	if (req->dev.type->check)
		status = req->dev.type->check(&req->dev, req->changes, req->change_count);
	for (size_t i = 0; i < req->change_count; i++) {
		const char *warning = req->changes[i].setting->warning;

		if (warning && !strstr(warnings, warning))
			text_append(warnings, sizeof(warnings), "%s%s", *warnings ? "; " : "",
				    warning);
	}
	if (!status && *warnings)
		status = confirm(req->dev.name, "%s", warnings);
	return status;
}

/* Moves the first change, and those that go with it, from @req to @step. */
static size_t next_step(struct request *req, struct change *step)
{
	const struct setting *first = req->changes[0].setting;
	size_t taken = 0, left = 0;

	for (size_t i = 0; i < req->change_count; i++) {
		const struct change *change = &req->changes[i];

		if (!i ||
		    (first->set_together && first->set_together == change->setting->set_together))
			step[taken++] = *change;
		else
			req->changes[left++] = *change;
	}
	req->change_count = left;
	return taken;
}

static int apply(struct request *req)
{
	struct change step[KEYS_MAX];
	char done[256] = "";
	int status = 0;

	while (req->change_count && !status) {
		const struct setting *setting = req->changes[0].setting;
		size_t count = next_step(req, step);

		status = interrupt_check(req->dev.name);
		if (!status && setting->set_together)
			status = setting->set_together(&req->dev, step, count);
		else if (!status)
			status = setting->set(&req->dev, step);
		for (size_t i = 0; i < count && !status; i++)
			text_append(done, sizeof(done), "%s%s", *done ? ", " : "",
				    step[i].setting->key);
	}
	if (status && *done)
		notice(req->dev.name, "already changed before that: %s", done);
	return status;
}

static int show(struct device *dev, const struct setting *setting, bool named)
{
	struct value value = {};
	int status = interrupt_check(dev->name);

	if (!status)
		status = setting->get(dev, setting, &value);
	if (!status)
		value_print(&setting->rule, setting->key, &value);
	if (status != SETTING_ABSENT)
		return status;
	if (!named)
		return 0;
	return fail(dev->name, "this unit has no %s; 'fieldctl config %s' shows what it has",
		    setting->key, dev->name);
}

static int show_all(struct device *dev)
{
	int status = 0;

	for (const struct setting *s = dev->type->settings; s->key && !status; s++)
		if (s->get && !s->rule.secret)
			status = show(dev, s, false);
	return status;
}

static int run(const struct args *args)
{
	struct request req = {};
	int status = device_open(&req.dev, args->words[0], NULL);

	if (status)
		return status;
	if (!req.dev.type->settings)
		return device_unsupported(&req.dev, "config");
	if (args->count == 1)
		return show_all(&req.dev);

	for (int i = 1; i < args->count && !status; i++)
		status = take_word(&req, args->words[i]);
	if (!status && req.change_count)
		status = approve(&req) ?: apply(&req);
	for (size_t i = 0; i < req.read_count && !status; i++)
		status = show(&req.dev, req.reads[i], true);
	return status;
}

static void setting_help(const struct setting *setting)
{
	char valid[256] = "read-only";

	if (setting->parse) {
		help_item(setting->key, "%s", setting->help);
		return;
	}
	if (is_writable(setting))
		value_describe(&setting->rule, valid, sizeof(valid));
	help_item(setting->key, "%s (%s%s)", setting->help, valid,
		  setting->get ? "" : "; write-only");
}

static void more_help(void)
{
	for (const struct type *type = types; type; type = type->next) {
		if (!type->settings)
			continue;
		help_heading("Keys for %s", type->name);
		for (const struct setting *s = type->settings; s->key; s++)
			setting_help(s);
	}
}

static struct verb config_verb = {
	.name = "config",
	.usage = "NAME [KEY[=VALUE]...]",
	.summary = "read or change the settings that a device stores",
	.help = "KEY reads a setting and KEY=VALUE changes it. With no key it "
		"reads all but the secret ones. Every word is checked before the "
		"first change, and it asks before one that can drop outputs or "
		"erase settings. After a change of speed or address the device "
		"stays attached under its name. 'baud' and 'speed' are the same key.\n"
		"To keep a secret off the command line, give KEY=@FILE, or "
		"KEY=@- for standard input.",
	.example = "fieldctl config rack\n"
		   "fieldctl config rack address=5",
	.min_words = 1,
	.max_words = KEYS_MAX + 1,
	.prints = true,
	.asks = true,
	.more_help = more_help,
	.run = run,
};
REGISTER_VERB(config_verb)
