// SPDX-License-Identifier: GPL-2.0-only
/* Turning a section's keys into the arguments of an attach, which judges their values. */
#include <ctype.h>
#include <string.h>
#include <sys/stat.h>

#include "cli/text.h"
#include "conf/conf.h"
#include "kernel/attach.h"

const char *section_name(const struct section *section)
{
	return section->lines->header && !section->lines->mistake ? section->lines->name : NULL;
}

const struct conf_line *section_find(const struct section *section, const char *key)
{
	for (size_t i = 0; i < section->count; i++) {
		const struct conf_line *line = &section->lines[i];

		if (!line->header && !line->mistake && !strcmp(line->name, key))
			return line;
	}
	return NULL;
}

bool section_has_port(const struct section *section, const char *port)
{
	const struct conf_line *line = section_find(section, "port");
	struct stat ours, theirs;

	if (!line)
		return false;
	if (!strcmp(line->value, port))
		return true;
	return *port == '/' && !stat(port, &theirs) && S_ISCHR(theirs.st_mode) &&
	       !stat(line->value, &ours) && S_ISCHR(ours.st_mode) && ours.st_rdev == theirs.st_rdev;
}

static bool is_secret(const struct type *type, const char *key)
{
	bool from_file;
	const struct property_option *option = property_option_find(type->options, key, &from_file);

	return option && option->rule.secret && !from_file;
}

void section_describe(const struct section *section, bool secrets, char *out, size_t size)
{
	for (size_t i = 0; i < section->args.option_count; i++) {
		const char *key = section->args.options[i].name;
		const char *value = section->args.options[i].value;

		if (!secrets && is_secret(section->port.type, key))
			value = "****";
		text_append(out, size, "%s%s=%s", i ? " " : "", key, *value ? value : "yes");
	}
}

/* The header gives the name, and the other two are not the file's to choose. */
static bool is_key(const struct opt *opt)
{
	return strcmp(opt->name, "name") != 0 && strcmp(opt->name, "wait") != 0 &&
	       strcmp(opt->name, "foreground") != 0;
}

static const struct opt *find_option(const struct type *type, const char *key, bool *from_file)
{
	const struct property_option *option = property_option_find(type->options, key, from_file);
	char known[400] = "type, port";

	if (option)
		return &option->opt;
	*from_file = false;
	for (const struct opt *opt = attach_options; opt->name; opt++) {
		if (!is_key(opt))
			continue;
		if (!strcmp(opt->name, key))
			return opt;
		text_append(known, sizeof(known), ", %s", opt->name);
	}
	for (option = type->options; option && option->opt.name; option++)
		text_append(known, sizeof(known), ", %s", option->opt.name);
	notice(NULL, "unknown key '%.64s'; a %s takes %s", key, type->name, known);
	return NULL;
}

static int try_attach(struct section *section, const struct conf_line *address, const char *name)
{
	struct args args = section->args;

	return (address ? args_add(&args, "address", address->value) : 0) ?:
		       (name ? args_add(&args, "name", name) : 0)	  ?:
		       attach_check(&args, &section->port, &section->addresses);
}

/* Keys are tried one at a time, so that a refusal has its line. */
static int add_key(const struct conf *conf, struct section *section, const struct conf_line *line)
{
	const struct type *type = type_find(section->words[0]);
	struct value on = { .number = 1 };
	bool from_file;
	const struct opt *opt = find_option(type, line->name, &from_file);
	int status;

	if (!opt)
		return STATUS_FAILED;
	if (conf->public && is_secret(type, line->name))
		return fail(NULL, "every user can read this %s; run 'chmod 600 %s'", line->name,
			    conf->path);
	if (from_file && *line->value != '/')
		return fail(NULL, "bad %s; give a path that starts with /", line->name);
	if (!opt->value && value_parse(&(struct value_rule){ .kind = VALUE_BOOL }, NULL, line->name,
				       line->value, &on))
		return STATUS_FAILED;
	if (!on.number)
		return 0;

	if (args_add(&section->args, line->name, opt->value ? line->value : ""))
		return STATUS_FAILED;
	status = try_attach(section, section_find(section, "address"), NULL);
	if (status)
		section->args.option_count--;
	return status;
}

static int check_syntax(const struct conf *conf, const struct section *section)
{
	int status = 0;

	for (size_t i = 0; i < section->count; i++) {
		const struct conf_line *line = &section->lines[i];

		conf_blame(conf, line);
		if (line->mistake)
			status = fail(NULL, "%s", line->mistake);
		else if (!i && !line->header)
			status = fail(NULL, "a key outside any section; put [NAME] above it");
		else if (i && section_find(section, line->name) != line)
			status = fail(NULL, "%.64s is at line %u too; remove one, or add a [NAME]",
				      line->name, section_find(section, line->name)->number);
	}
	return status;
}

/* Without these no other key can be judged. */
static bool is_basic(const char *key)
{
	return !strcmp(key, "type") || !strcmp(key, "port") || !strcmp(key, "address");
}

static int check_basics(const struct conf *conf, struct section *section)
{
	const struct conf_line *type_line = section_find(section, "type");
	const struct conf_line *port = section_find(section, "port");
	const struct conf_line *address = section_find(section, "address");
	const struct type *type;

	conf_blame(conf, section->lines);
	if (!type_line || !port)
		return fail(section_name(section), "the section needs a line '%s'",
			    type_line ? "port = PORT" : "type = TYPE");

	conf_blame(conf, type_line);
	for (char *c = type_line->value; *c; c++)
		*c = tolower((unsigned char)*c);
	if (type_parse(type_line->value, &type))
		return STATUS_FAILED;

	conf_blame(conf, port);
	if (type->can ? !!strpbrk(port->value, "/ ") : *port->value != '/')
		return fail(port->value, "bad port; give %s",
			    type->can ? "a CAN interface, such as can0" :
					"a tty's whole path, such as one in /dev/serial/by-id");

	section->words[0] = type_line->value;
	section->words[1] = port->value;
	section->args = (struct args){ .count = 2, .words = section->words };
	conf_blame(conf, address ?: section->lines);
	return try_attach(section, address, NULL);
}

bool section_check(const struct conf *conf, struct section *section)
{
	const struct conf_line *address = section_find(section, "address");
	bool good = true;

	if (check_syntax(conf, section) || check_basics(conf, section))
		return false;

	for (size_t i = 1; i < section->count; i++) {
		const struct conf_line *line = &section->lines[i];

		conf_blame(conf, line);
		if (!is_basic(line->name) && add_key(conf, section, line))
			good = false;
	}

	conf_blame(conf, section->lines);
	return !try_attach(section, address, section_name(section)) && good &&
	       !attach_check_required(&section->args, &section->port);
}
