// SPDX-License-Identifier: GPL-2.0-only
/* fieldsim's command line. */
#include <stdlib.h>
#include <string.h>

#include "control/control.h"

static const char usage[] =
	"Usage: fieldsim TYPE LINK [OPTION]... [--SETTING VALUE]...\n"
	"       fieldsim ctl SOCKET [@ADDRESS] COMMAND...\n"
	"       fieldsim ctl SOCKET [@ADDRESS] wait KEY VALUE [SECONDS]\n"
	"Simulate the devices on one cable. 'fieldsim TYPE --help' lists a type's settings.\n"
	"\n"
	"LINK is one of:\n"
	"  --pty LINK                  a new pty, and a symlink to it\n"
	"  --socket PATH               a listening Unix socket\n"
	"  --port PATH                 an existing tty or virtio port\n"
	"  --can IFACE                 SocketCAN; on the others a CAN bus speaks slcan\n"
	"\n"
	"Options:\n"
	"  --control SOCKET            take commands here, as well as on standard input\n"
	"  --log FILE                  append the log here, not to standard output\n"
	"  --log-skip HEX[,HEX]...     do not log the frames of these commands\n"
	"  --log-taken                 log when each request left the host\n"
	"  --background                detach, and return once the link is ready\n"
	"  --pid-file FILE             write the process ID here\n"
	"  --do COMMAND                run a command before the first byte; repeatable\n"
	"  --count N                   at least N devices on the cable\n"
	"  --wire-time                 take as long as the bytes would on a real cable\n"
	"  --ignore-termios            on a pty, hear the host at any speed and framing\n"
	"\n"
	"Example:\n"
	"  fieldsim pos2 --pty /tmp/scale --control /tmp/scale.ctl --background\n"
	"  fieldsim ctl /tmp/scale.ctl set load 1350\n"
	"  fieldsim ctl /tmp/scale.ctl fault corrupt count=2 cmd=3A\n"
	"  fieldsim ctl /tmp/scale.ctl quit\n";

static _Noreturn void help(void)
{
	const struct device_type *type;

	puts(usage);
	commands_help(stdout);
	if (sim_type) {
		printf("\n%s: %s\n%s", sim_type->name, sim_type->summary,
		       sim_type->notes ? sim_type->notes : "");
		puts("\nSettings, as --KEY VALUE or through set and get. On a shared cable\n"
		     "--KEY A,B,C gives each device its own, and --address also takes 2-63:");
		settings_help();
	} else {
		puts("\nTypes:");
		for (int i = 0; (type = device_type_at(i)); i++)
			printf("  %-27s %s\n", type->name, type->summary);
	}
	exit(0);
}

_Noreturn void bad_usage(UNUSED int failed)
{
	fprintf(stderr, "fieldsim: %s\n", last_failure());
	exit(2);
}

struct assignment {
	const char *key;
	char *values[MAX_DEVICES];
	int count;
};

static void add_value(struct assignment *to, const char *value)
{
	if (to->count == MAX_DEVICES)
		bad_usage(fail("more than %d devices", MAX_DEVICES));
	to->values[to->count++] = strdup(value);
}

static void split_values(struct assignment *to, char *list)
{
	if (!sim_type->max_address) {
		add_value(to, list);
		return;
	}
	for (char *item; (item = strsep(&list, ","));) {
		char *dash = strchr(item, '-'), text[8];
		int64_t first, last;

		if (!dash || strcmp(to->key, "address") != 0) {
			add_value(to, item);
			continue;
		}
		*dash = '\0';
		if (parse_number(item, 0, 255, &first) || parse_number(dash + 1, first, 255, &last))
			bad_usage(-1);
		for (; first <= last; first++) {
			snprintf(text, sizeof(text), "%d", (int)first);
			add_value(to, text);
		}
	}
}

static void make_devices(struct assignment *list, int len, int64_t count)
{
	for (int i = 0; i < len; i++)
		if (list[i].count > count)
			count = list[i].count;
	while (device_count < count)
		device_add();

	for (struct assignment *a = list; a < list + len; a++) {
		if (a->count != 1 && a->count != count)
			bad_usage(fail("--%s has %d values for %d devices", a->key, a->count,
				       device_count));
		for (int i = 0; i < device_count; i++)
			if (setting_set(devices[i], a->key, a->values[i % a->count]))
				bad_usage(-1);
		for (int i = 0; i < a->count; i++)
			free(a->values[i]);
	}
	devices_start();
}

static bool take_option(const char *name, char *value)
{
	const struct {
		const char *name, **place;
	} paths[] = {
		{ "pty", &options.pty },	   { "socket", &options.socket },
		{ "port", &options.port },	   { "can", &options.can },
		{ "control", &options.control },   { "log", &options.log },
		{ "pid-file", &options.pid_file },
	};

	for (size_t i = 0; i < ARRAY_SIZE(paths); i++) {
		if (!strcmp(name, paths[i].name)) {
			*paths[i].place = value;
			return true;
		}
	}
	if (!strcmp(name, "log-skip")) {
		if (log_skip(value))
			bad_usage(-1);
	} else if (!strcmp(name, "do")) {
		if (options.command_count == ARRAY_SIZE(options.commands))
			bad_usage(fail("too many --do options"));
		options.commands[options.command_count++] = value;
	} else {
		return false;
	}
	return true;
}

bool options_take_flag(const char *arg)
{
	if (!strcmp(arg, "--help") || !strcmp(arg, "-h"))
		help();
	if (!strcmp(arg, "--background"))
		options.background = true;
	else if (!strcmp(arg, "--log-taken"))
		options.log_taken = true;
	else if (!strcmp(arg, "--wire-time"))
		options.wire_time = true;
	else if (!strcmp(arg, "--ignore-termios"))
		options.ignore_termios = true;
	else
		return false;
	return true;
}

/* Not getopt_long: most options come from the type's table, with a channel suffix. */
void options_parse(int argc, char **argv)
{
	struct assignment *list = allocate(argc * sizeof(*list));
	int64_t count = 1;
	int len = 0, channel;

	for (int i = 2; i < argc; i++) {
		char *name, *value;

		if (options_take_flag(argv[i]))
			continue;
		if (strncmp(argv[i], "--", 2) != 0)
			bad_usage(fail("unexpected '%s'; see fieldsim --help", argv[i]));
		value = argv[i] + 2;
		name = strsep(&value, "=");
		if (!value && ++i == argc)
			bad_usage(fail("--%s is unknown or needs a value", name));
		if (!value)
			value = argv[i];

		if (!strcmp(name, "count")) {
			if (parse_number(value, 1, sim_type->max_address ? MAX_DEVICES : 1, &count))
				bad_usage(-1);
		} else if (!take_option(name, value)) {
			if (!setting_find(name, &channel))
				bad_usage(-1);
			list[len].key = name;
			split_values(&list[len++], value);
		}
	}
	if (!!options.pty + !!options.socket + !!options.port + !!options.can != 1)
		bad_usage(fail("give one of --pty, --socket, --port and --can"));
	if (options.can && !sim_type->can)
		bad_usage(fail("%s is not a CAN device", sim_type->name));
	make_devices(list, len, count);
	free(list);
}
