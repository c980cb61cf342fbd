// SPDX-License-Identifier: GPL-2.0-only
/*
 * One protocol's frames can, by chance, be valid in another. So all types are
 * asked at one speed before the next, and a cable's many addresses only after
 * the lone devices that would hear them have had their turn.
 */
#include <errno.h>
#include <string.h>

#include "cli/interrupt.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "cli/text.h"
#include "kernel/command.h"
#include "kernel/port.h"
#include "types/scan.h"
#include "usage/verb.h"

/* More than any lone device needs for a request that changes nothing. */
#define PING_MS 400

struct probe {
	const struct args *args;
	/* Its port has the type, speed and parity that are being tried. */
	struct scan scan;
	/* All else has failed, so a type with no roll call is asked at every address. */
	bool thorough;
	bool found;
};

static bool answers(const struct probe *probe)
{
	return command_is_answered(&probe->scan.port,
				   args_flag(probe->args, "reply-timeout") ? 0 : PING_MS);
}

/* Some devices answer no broadcast, so where new ones are, it does not have the last word. */
static bool is_worth_a_scan(struct probe *probe)
{
	struct scan *scan = &probe->scan;
	const struct type *type = scan->port.type;
	struct fieldio_user_command cmd = command_ping(type);

	if (!type->roll_call) {
		scan->port.address = type->address_min;
		return probe->thorough || answers(probe);
	}
	if (type->roll_call(&scan->port))
		return true;
	if (number_index(type->speeds, scan->port.baud) >= (type->factory_speeds ?: 1))
		return false;
	scan->port.address = type->default_address;
	return !type->has_default_address || command_try(&scan->port, &cmd) != -EHOSTDOWN;
}

static int ask(struct probe *probe)
{
	struct scan *scan = &probe->scan;
	const struct type *type = scan->port.type;
	int status = 0;

	if (!type->address_max) {
		probe->found = answers(probe);
		return 0;
	}
	if (type->can)
		status = type->scan(scan);
	else if (is_worth_a_scan(probe))
		status = scan_survey(scan);
	out_drop();
	for (unsigned int address = 0; address <= type->address_max; address++)
		probe->found |= scan->places[address].found || scan->places[address].unclear;
	return status;
}

static int try_type(struct probe *probe, const struct type *type, unsigned int baud,
		    enum fieldio_parity parity)
{
	struct device cable = { .type = type, .baud = baud, .parity = parity };
	struct args args = *probe->args;
	char name[FIELDIO_TYPE_SIZE];
	struct port_plan plan;
	struct port port;
	int status;

	snprintf(name, sizeof(name), "%s", type->name);
	args.words = (char *[]){ name, probe->args->words[0], NULL };
	status = interrupt_check(args.words[1]) ?: port_plan(&plan, &args);
	plan.optional = !type->can;
	status = status ?: port_acquire(&port, &plan);
	if (status)
		return status == PORT_UNSUITED ? 0 : status;

	snprintf(cable.name, sizeof(cable.name), "%s", plan.path);
	cable.port = port.info.index;
	cable.fd = port.fd;
	scan_init(&probe->scan, &cable, baud);
	status = ask(probe);
	port_release(&port);
	return status;
}

static int try_speed(struct probe *probe, unsigned int baud, enum fieldio_parity parity)
{
	int status = 0;

	for (int shared = 0; shared <= 1; shared++)
		for (const struct type *t = types; t && !status && !probe->found; t = t->next)
			if (t->speeds && t->speeds[number_index(t->speeds, baud)] &&
			    shared == !!t->address_max && (!parity || t->has_parity))
				status = try_type(probe, t, baud, parity);
	return status;
}

/* Each type's likeliest speed, then each one's second, and so on. */
static void list_speeds(struct number_list *list)
{
	for (size_t rank = 0; rank < NUMBER_LIST_MAX; rank++)
		for (const struct type *t = types; t; t = t->next)
			if (t->speeds && rank < number_index(t->speeds, 0) &&
			    !number_listed(list, t->speeds[rank]))
				list->values[list->count++] = t->speeds[rank];
}

/* With the usual parities, and at the speeds that new devices have. */
static int search_every_address(struct probe *probe)
{
	int status = 0;

	probe->thorough = true;
	for (const struct type *t = types; t; t = t->next) {
		size_t count = t->address_max && !t->can && !t->roll_call ? t->factory_speeds : 0;

		for (size_t i = 0; i < 2 * count && !status && !probe->found; i++)
			status = try_type(probe, t, t->speeds[i < count ? i : i - count],
					  i < count ? FIELDIO_PARITY_NONE : FIELDIO_PARITY_EVEN);
	}
	return status;
}

static int search_tty(struct probe *probe)
{
	const size_t parities = FIELDIO_PARITY_SPACE + 1;
	struct number_list speeds = {};
	int status = 0;

	list_speeds(&speeds);
	for (size_t i = 0; i < parities * speeds.count && !status && !probe->found; i++) {
		status = try_speed(probe, speeds.values[i % speeds.count], i / speeds.count);
		if (!status && !probe->found)
			progress("Probing", i + 1, parities * speeds.count);
	}
	return status ?: search_every_address(probe);
}

static int search_can(struct probe *probe)
{
	int status = 0;

	for (const struct type *t = types; t && !status && !probe->found; t = t->next)
		if (t->can)
			status = try_type(probe, t, 0, FIELDIO_PARITY_NONE);
	return status;
}

/* An attach gives all its devices the same number, so this is the least. N if any is unknown. */
static void append_outputs(const struct scan *scan, char *command, size_t size)
{
	unsigned int least = NUMBER_LIST_MAX;
	bool from_file;

	if (!property_option_find(scan->port.type->options, "outputs", &from_file))
		return;
	for (size_t a = 0; a < NUMBER_LIST_MAX; a++)
		if (scan->places[a].found && scan->places[a].outputs < least)
			least = scan->places[a].outputs;
	text_append(command, size, least ? " --outputs %u" : " --outputs N", least);
}

static void print_result(const struct probe *probe)
{
	const struct scan *scan = &probe->scan;
	const struct device *cable = &scan->port;
	const char *timeout = args_value(probe->args, "reply-timeout");
	char addresses[4 * NUMBER_LIST_MAX + 1] = "", command[sizeof(addresses) + 512] = "";

	for (unsigned int a = 0; cable->type->address_max && a < NUMBER_LIST_MAX; a++) {
		if (scan->places[a].found)
			text_append(addresses, sizeof(addresses), "%s%u", *addresses ? "," : "", a);
		else if (scan->places[a].unclear)
			notice(cable->name,
			       "devices seem to share address %u; see 'fieldctl scan --help'", a);
	}
	text_append(command, sizeof(command), "fieldctl attach %s %s", cable->type->name,
		    probe->args->words[0]);
	if (cable->baud)
		text_append(command, sizeof(command), " --baud %u", cable->baud);
	if (cable->parity)
		text_append(command, sizeof(command), " --parity %s", parity_names[cable->parity]);
	if (*addresses)
		text_append(command, sizeof(command), " --address %s", addresses);
	append_outputs(scan, command, sizeof(command));
	if (args_flag(probe->args, "rs485"))
		text_append(command, sizeof(command), " --rs485");
	if (timeout)
		text_append(command, sizeof(command), " --reply-timeout %s", timeout);

	out_string("type", cable->type->name);
	if (cable->baud)
		out_number("baud", cable->baud);
	else
		out_string("baud", NULL);
	out_string("parity", cable->baud ? parity_names[cable->parity] : NULL);
	out_string("address", *addresses ? addresses : NULL);
	out_string("attach", *addresses || !cable->type->address_max ? command : NULL);
}

static int run(const struct args *args)
{
	struct probe probe = { .args = args };
	const char *path = args->words[0];
	struct port_info port;
	int status;

	if (inventory_find_port(path, &port))
		return inventory_fail_attached(path, &port);
	interrupt_catch();
	status = strchr(path, '/') ? search_tty(&probe) : search_can(&probe);
	if (status)
		return status;
	if (!probe.found)
		return fail(
			path,
			"nothing answered; check the power and the wiring, and on RS-485 swap A and B");
	print_result(&probe);
	return 0;
}

static const struct opt options[] = {
	{ "rs485", NULL, "as for attach" },
	{ "reply-timeout", "TIME", "as for attach" },
	{},
};

static struct verb probe_verb = {
	.name = "probe",
	.usage = "PORT [OPTION...]",
	.summary = "find out what is on a port, and how to attach it",
	.help = "Tries every type, speed and parity with commands that only read, "
		"until something answers. A new device takes up to half a minute, "
		"and a silent port over two minutes. A Modbus board that is not "
		"at address 1 is found last, and only at 9600 or 19200 baud with "
		"no or even parity.\n"
		"Keep it off ports with other equipment, which may take these "
		"bytes for commands, and off an MDO-601's USB port, which resets "
		"the module when it is opened.",
	.example = "fieldctl probe /dev/ttyUSB0",
	.options = options,
	.min_words = 1,
	.max_words = 1,
	.prints = true,
	.run = run,
};
REGISTER_VERB(probe_verb)
