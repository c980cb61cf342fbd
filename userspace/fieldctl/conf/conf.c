// SPDX-License-Identifier: GPL-2.0-only
/* Reading the file, and checking its sections against each other. */
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "conf/conf.h"
#include "kernel/attach.h"

#define FILE_MAX_KIB 256

static int read_text(struct conf *conf, FILE *file)
{
	const size_t most = FILE_MAX_KIB * 1024;
	char *bytes = must(malloc(most + 1));
	size_t len = fread(bytes, 1, most + 1, file);
	struct stat st;
	int status = 0;

	if (ferror(file) || fstat(fileno(file), &st))
		status = fail(conf->path, "cannot read it: %m; check the path");
	else if (len > most)
		status = fail(conf->path, "larger than %d KiB; check the path", FILE_MAX_KIB);
	else if (!conf_parse(&conf->text, bytes, len))
		status = fail(conf->path, "out of memory");
	else
		conf->public = st.st_mode & S_IROTH;
	free(bytes);
	return status;
}

int conf_load(struct conf *conf, const struct args *args)
{
	FILE *file;
	int status;

	*conf = (struct conf){ .path = args_value(args, "file") ?: CONF_PATH };
	file = fopen(conf->path, "re");
	if (!file && errno == ENOENT && !args_flag(args, "file"))
		return 0;
	if (!file)
		return fail(conf->path, "cannot read it: %m; %s",
			    errno == EACCES ? "run it as root" : "check the path");
	status = read_text(conf, file);
	fclose(file);

	for (size_t i = 0; i < conf->text.count; i++) {
		const struct conf_line *line = &conf->text.lines[i];

		if (!i || line->header) {
			conf->sections = must(reallocarray(conf->sections, conf->count + 1,
							   sizeof(*conf->sections)));
			conf->sections[conf->count++] = (struct section){ .lines = line };
		}
		conf->sections[conf->count - 1].count++;
	}
	return status;
}

void conf_free(struct conf *conf)
{
	free(conf->sections);
	conf_text_free(&conf->text);
}

void conf_blame(const struct conf *conf, const struct conf_line *line)
{
	static char place[PATH_MAX];

	snprintf(place, sizeof(place), "%s:%u", conf->path, line->number);
	report_context(line->number ? place : NULL);
}

static bool has_device(const struct section *section, const char *name)
{
	for (size_t i = 0; i < section->addresses.count; i++)
		if (!strcmp(attach_label(section_name(section), &section->addresses, i), name))
			return true;
	return false;
}

/* Then it does not matter which of them is attached first. */
static bool agree(const struct port_plan *a, const struct port_plan *b)
{
	return a->type == b->type && a->timeout_ms == b->timeout_ms && a->rs485 == b->rs485 &&
	       a->gap_us == b->gap_us && a->always_sync == b->always_sync &&
	       a->reconnect == b->reconnect && properties_equal(&a->properties, &b->properties);
}

static int check_pair(const struct section *section, const struct section *earlier)
{
	const char *name = section_name(section), *port = section->port.path;
	bool shared = section_has_port(earlier, port);
	unsigned int line = earlier->lines->number;

	if (!strcmp(name, section_name(earlier)))
		return fail(name, "line %u has that name too; choose another", line);
	if (shared && !earlier->port.type->address_max)
		return fail(port, "the section at line %u has this port, and a %s cannot share it",
			    line, earlier->port.type->name);
	if (shared && !agree(&section->port, &earlier->port))
		return fail(
			port,
			"the section at line %u has this port; give both the same type, line settings and type options",
			line);

	for (size_t i = 0; i < section->addresses.count; i++) {
		unsigned int address = section->addresses.values[i];
		char label[FIELDIO_NAME_SIZE];

		if (shared && number_listed(&earlier->addresses, address))
			return fail(port, "the section at line %u has address %u too; remove one",
				    line, address);
		snprintf(label, sizeof(label), "%s", attach_label(name, &section->addresses, i));
		if (has_device(earlier, label))
			return fail(label, "the section at line %u gives that name too; rename one",
				    line);
	}
	return 0;
}

int conf_check(struct conf *conf)
{
	int status = 0;

	for (size_t i = 0; i < conf->count; i++) {
		struct section *section = &conf->sections[i];

		section->good = section_check(conf, section);
		conf_blame(conf, section->lines);
		for (size_t j = 0; j < i && section->good; j++)
			if (conf->sections[j].good && check_pair(section, &conf->sections[j]))
				section->good = false;
		if (!section->good)
			status = STATUS_FAILED;
	}
	report_context(NULL);
	return status;
}
