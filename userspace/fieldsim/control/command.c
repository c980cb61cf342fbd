// SPDX-License-Identifier: GPL-2.0-only
/* The commands that a running simulator takes. */
#include <string.h>

#include "control/control.h"

#define MAX_WORDS 300

static FILE *output;
static void (*on_quit)(void);

void commands_init(void (*release)(void))
{
	on_quit = release;
}

static int do_get(struct device *dev, char **args)
{
	return setting_get(dev, args[0]);
}

static int do_set(struct device *dev, char **args)
{
	return setting_set(dev, args[0], args[1]);
}

static int do_state(struct device *dev, UNUSED char **args)
{
	settings_show(dev);
	return 0;
}

static int do_restart(struct device *dev, UNUSED char **args)
{
	device_restart(dev);
	return 0;
}

static int do_fault(struct device *dev, char **args)
{
	if (fault_command(dev, args))
		return -1;
	if (!strcmp(args[0], "babble"))
		babble_for(0);
	return 0;
}

static int do_clear(struct device *dev, UNUSED char **args)
{
	faults_clear(dev);
	babble_for(0);
	return 0;
}

static int do_inject(UNUSED struct device *dev, char **args)
{
	struct buf bytes = { 0 };

	for (; *args; args++)
		if (parse_hex(*args, &bytes))
			return -1;
	if (sim_type->can && (bytes.len < 2 || bytes.len > 10))
		return fail("a CAN frame is two bytes of identifier and up to eight of data");
	link_send(NULL, bytes.data, bytes.len);
	return 0;
}

static int do_unplug(UNUSED struct device *dev, UNUSED char **args)
{
	endpoint_close();
	return 0;
}

static int do_plug(UNUSED struct device *dev, UNUSED char **args)
{
	endpoint_close();
	return endpoint_open();
}

static int do_mark(UNUSED struct device *dev, UNUSED char **args)
{
	/* Every command that changes something is logged, and so was this. */
	return 0;
}

static int do_help(UNUSED struct device *dev, UNUSED char **args)
{
	commands_help(output);
	return 0;
}

static int do_quit(UNUSED struct device *dev, UNUSED char **args)
{
	/* Before the answer, so that the caller can use the same paths at once. */
	on_quit();
	loop_quit();
	return 0;
}

static const struct command common[] = {
	{ "get", "KEY", "print a setting, a line for each device", 1, 1, do_get, false },
	{ "set", "KEY VALUE", "change a setting", 2, 2, do_set, false },
	{ "state", "", "print every setting", 0, 0, do_state, false },
	{ "restart", "", "cycle the power", 0, 0, do_restart, false },
	{ "fault", "KIND [VALUE] ...", "start a fault; 'fault KIND off' ends it", 1, 12, do_fault,
	  true },
	{ "clear", "", "end all faults", 0, 0, do_clear, true },
	{ "inject", "HEX...", "send these bytes to the host", 1, MAX_WORDS, do_inject, true },
	{ "unplug", "", "close the link; a pty hangs up", 0, 0, do_unplug, true },
	{ "plug", "", "open the link again", 0, 0, do_plug, true },
	{ "mark", "TEXT...", "put a line in the log", 1, MAX_WORDS, do_mark, true },
	{ "help", "", "list the commands and faults", 0, 0, do_help, true },
	{ "quit", "", "end the simulator", 0, 0, do_quit, true },
	{ 0 }
};

static void list(FILE *out, const struct command *command)
{
	for (; command && command->name; command++)
		fprintf(out, "  %s %-*s %s\n", command->name, 26 - (int)strlen(command->name),
			command->usage, command->help);
}

void commands_help(FILE *out)
{
	fputs("Commands, for every device unless @ADDRESS or %POSITION (from 1) comes first;\n"
	      "';' separates several:\n",
	      out);
	list(out, common);
	list(out, sim_type ? sim_type->commands : NULL);
	faults_help(out);
}

static const struct command *find(const struct command *command, const char *name)
{
	for (; command && command->name; command++)
		if (!strcmp(command->name, name))
			return command;
	return NULL;
}

static int run_on(const char *target, const struct command *command, char **args)
{
	int64_t number = 0;
	bool found = false;

	if (!target && command->once)
		return command->run(NULL, args);
	if (target && parse_number(target + 1, 0, MAX_DEVICES, &number))
		return -1;
	for (int i = 0; i < device_count; i++) {
		if (target && number != (*target == '@' ? devices[i]->address : i + 1))
			continue;
		if (command->run(devices[i], args))
			return -1;
		found = true;
	}
	return found ? 0 : fail("no device %s", target);
}

static int run_one(char *text)
{
	char *words[MAX_WORDS + 1] = { 0 }, **args = words, *target = NULL, *rest, copy[256];
	const struct command *command;
	int count = 0;

	snprintf(copy, sizeof(copy), "%s", text + strspn(text, " \t"));
	for (char *w = strtok_r(text, " \t\r", &rest); w; w = strtok_r(NULL, " \t\r", &rest)) {
		if (count == MAX_WORDS)
			return fail("too many words");
		words[count++] = w;
	}
	if (!count)
		return 0;
	if (count > 1 && strchr("@%", words[0][0])) {
		target = *args++;
		count--;
	}

	command = find(sim_type->commands, args[0]);
	if (!command)
		command = find(common, args[0]);
	if (!command)
		return fail("no command '%s'; try help", args[0]);
	if (count - 1 < command->min_args || count - 1 > command->max_args)
		return fail("usage: %s %s", command->name, command->usage);
	if (command->run != do_get && command->run != do_state)
		log_line(NULL, "control %s", copy);
	return run_on(target, command, args + 1);
}

int command_run(char *line, FILE *out)
{
	int result = 0;

	output = out;
	answer_to(out);
	for (char *text; !result && (text = strsep(&line, ";"));)
		result = run_one(text);
	/* Whoever ends a stall finds its traffic delivered when the answer comes. */
	transit_resume();
	return result;
}
