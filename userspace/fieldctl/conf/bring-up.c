// SPDX-License-Identifier: GPL-2.0-only
#include <limits.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cli/interrupt.h"
#include "conf/bring-up.h"
#include "conf/live.h"
#include "conf/record.h"
#include "kernel/attach.h"
#include "kernel/link.h"
#include "kernel/sysfs.h"

/* A port takes these once, and the sections that share it agree on them. */
static bool is_for_new_port(const char *key)
{
	return !strcmp(key, "reply-timeout") || !strcmp(key, "gap") || !strcmp(key, "always-sync");
}

static int attach_device(const struct section *section, const char *name, unsigned int address)
{
	struct args args = { .count = section->args.count, .words = section->args.words };
	struct port_info port;
	bool joins = inventory_find_port(section->port.path, &port);
	char number[16];

	for (size_t i = 0; i < section->args.option_count; i++)
		if (!joins || !is_for_new_port(section->args.options[i].name))
			args.options[args.option_count++] = section->args.options[i];

	snprintf(number, sizeof(number), "%u", address);
	if (section->port.type->address_max && args_add(&args, "address", number))
		return STATUS_FAILED;
	return args_add(&args, "name", name) ?: args_add(&args, "wait", "") ?: attach(&args);
}

/* Programs would lose the device's lines, so attaching it anew is for the user to decide. */
static int check_attached(const struct section *section, size_t i, const char *name)
{
	if (record_matches(name, section))
		return live_compare(section, i);
	if (!record_section(name))
		return fail(name, "the name is in use; run 'fieldctl detach %s' first", name);
	return fail(
		name,
		"attached with its old settings; restart the service, or run 'fieldctl down %s' first",
		record_section(name));
}

static int bring_up_device(const struct section *section, size_t i)
{
	char name[FIELDIO_NAME_SIZE];
	struct device dev;
	int status;

	snprintf(name, sizeof(name), "%s",
		 attach_label(section_name(section), &section->addresses, i));
	if (inventory_find_device(name, &dev))
		return check_attached(section, i, name);

	/* In this order, 'down' also knows of a device whose 'up' was killed. */
	status = record_write(name, section) ?:
			 attach_device(section, name, section->addresses.values[i]);
	if (status)
		record_remove(name);
	return status ?: live_compare(section, i);
}

static int bring_up_port(const struct conf *conf, const char *port)
{
	int status = 0;

	port_await_trial(port);
	for (const struct section *s = conf->sections; s < conf->sections + conf->count; s++) {
		if (!s->good || !section_has_port(s, port))
			continue;
		conf_blame(conf, s->lines);
		for (size_t i = 0; i < s->addresses.count && !interrupted(); i++) {
			struct port_info info;

			if (!bring_up_device(s, i))
				continue;
			status = STATUS_FAILED;
			/* A busy port would fail every address in the same words. */
			if (!inventory_find_port(port, &info))
				break;
		}
	}
	return status;
}

/* A process for each port, as a silent device takes seconds to tell. */
static int start_port(const struct conf *conf, const char *port)
{
	pid_t child = fork();

	if (child < 0)
		return fail(port, "cannot start a process for it: %m");
	if (!child)
		_exit(freopen("/dev/null", "w", stdout) ? bring_up_port(conf, port) :
							  fail(port, "cannot open /dev/null: %m"));
	return 0;
}

static bool port_came_before(const struct conf *conf, const struct section *section)
{
	for (const struct section *s = conf->sections; s < section; s++)
		if (s->good && section_has_port(s, section->port.path))
			return true;
	return false;
}

int bring_up_sections(const struct conf *conf)
{
	int status = 0, result;

	for (const struct section *s = conf->sections; s < conf->sections + conf->count; s++)
		if (s->good && (s->port.reconnect || link_is_present(&s->port)) &&
		    !port_came_before(conf, s))
			status |= start_port(conf, s->port.path);
	while (wait(&result) > 0)
		if (result)
			status = STATUS_FAILED;
	return status;
}

static int bring_up_known_port(const struct conf *conf, const struct type *type, const char *tty)
{
	char name[64], type_name[64], path[PATH_MAX];
	struct conf_line lines[] = {
		{ .header = true, .name = name },
		{ .name = "type", .value = type_name },
		{ .name = "port", .value = path },
	};
	struct section section = { .lines = lines, .count = ARRAY_SIZE(lines) };
	struct conf implied = { .path = conf->path, .sections = &section, .count = 1 };
	struct port_info port;

	snprintf(name, sizeof(name), "%s-%s", type->name, tty);
	snprintf(type_name, sizeof(type_name), "%s", type->name);
	snprintf(path, sizeof(path), KNOWN_PORTS_DIR "/%s/%s", type->name, tty);

	/* Even a section with a mistake says that the defaults are not wanted. */
	for (size_t i = 0; i < conf->count; i++)
		if (section_has_port(&conf->sections[i], path))
			return 0;
	if (inventory_find_port(path, &port))
		return 0;
	return conf_check(&implied) ?: bring_up_sections(&implied);
}

int bring_up_known_ports(const struct conf *conf)
{
	int status = 0;

	for (const struct type *type = types; type; type = type->next) {
		char dir[128], **ttys;

		snprintf(dir, sizeof(dir), KNOWN_PORTS_DIR "/%s", type->name);
		ttys = sysfs_list(dir, "tty*");
		for (char **tty = ttys; *tty; tty++)
			status |= bring_up_known_port(conf, type, *tty);
		sysfs_list_free(ttys);
	}
	return status;
}
