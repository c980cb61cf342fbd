// SPDX-License-Identifier: GPL-2.0-only
#include "cli/interrupt.h"
#include "cli/output.h"
#include "conf/live.h"
#include "kernel/port.h"
#include "types/scan.h"
#include "usage/verb.h"

/* Bytes at a wrong speed are noise, so a working cable keeps to its own. */
static void choose_speeds(struct scan *scan, const struct port *port, const struct port_plan *plan)
{
	const unsigned int *speeds = plan->type->speeds;
	struct number_list *list = &scan->speeds;
	enum fieldio_parity parity;

	list->count = 1;
	list->values[0] = plan->baud;
	if (plan->baud || !speeds)
		return;
	if (inventory_line(&port->info, &list->values[0], &parity)) {
		scan->port.parity = plan->parity ?: parity;
		return;
	}
	for (list->count = 0; speeds[list->count]; list->count++)
		list->values[list->count] = speeds[list->count];
}

/* Returns NULL if neither is given. */
static const char *assign_option(const struct args *args)
{
	if (args_flag(args, "assign-new"))
		return "assign-new";
	return args_flag(args, "assign") ? "assign" : NULL;
}

static int search(struct scan *scan, const struct port *port, const struct port_plan *plan,
		  const struct args *args)
{
	const struct type *type = plan->type;
	int status;

	scan->port = (struct device){
		.type = type, .port = port->info.index, .fd = port->fd, .parity = plan->parity
	};
	snprintf(scan->port.name, sizeof(scan->port.name), "%s", plan->path);

	choose_speeds(scan, port, plan);

	out_table();
	if (assign_option(args)) {
		struct conf conf;

		live_load(&conf);
		live_find_owners(scan, &conf);
		conf_free(&conf);
		status = type->assign(scan);
	} else {
		status = type->scan ? type->scan(scan) : scan_walk(scan);
	}

	if (!scan->found)
		return status ?:
				fail(plan->path,
				     "no %s answered; check the power, the wiring and the speed, or try 'fieldctl probe'",
				     type->name);
	/* A run that broke off may have changed addresses: show them. */
	return out_end() ?: status;
}

static int plan_assign(struct scan *scan, const struct port_plan *plan, const struct args *args)
{
	const struct type *type = plan->type;
	const char *option = assign_option(args);
	long long first = 0;
	int status;

	scan->only_new = args_flag(args, "assign-new");
	if (!type->assign)
		return fail_usage(plan->path,
				  "a %s cannot be given an address this way; leave out --%s",
				  type->name, option);
	if (scan->only_new && args_flag(args, "assign"))
		return fail_usage(plan->path, "give --assign or --assign-new, not both");
	if (args_flag(args, "address"))
		return fail_usage(plan->path, "--%s takes in the whole cable; leave out --address",
				  option);
	status = args_number(args, option, type->address_min, type->address_max, &first);
	scan->first = first;
	return status;
}

static bool can_scan(const struct type *type)
{
	return type->probe || type->scan;
}

static int run(const struct args *args)
{
	struct port_plan plan;
	struct scan scan = {};
	struct port port;
	int status = port_plan(&plan, args);
	const struct type *type = plan.type;

	if (!status)
		status = port_plan_addresses(&plan, args, &scan.addresses);
	if (!status && assign_option(args))
		status = plan_assign(&scan, &plan, args);
	else if (!status && !can_scan(type))
		status = fail_usage(
			plan.path,
			"a %s cannot be scanned for; 'fieldctl attach' finds its speed, and 'fieldctl probe' its parity",
			type->name);
	if (status)
		return status;
	if (!scan.addresses.count)
		for (unsigned int a = type->address_min; a <= type->address_max; a++)
			scan.addresses.values[scan.addresses.count++] = a;

	interrupt_catch();
	status = port_acquire(&port, &plan);
	if (status)
		return status;
	status = search(&scan, &port, &plan, args);
	port_release(&port);
	return status;
}

static const struct opt options[] = {
	{ "address", "LIST", "ask only these addresses, such as 1-16,64" },
	{ "assign-new", "FIRST",
	  "give free addresses, from FIRST up, to devices that are at the factory address or share one" },
	{ "assign", "FIRST", "give every device on the cable a new address, from FIRST up" },
	PORT_OPTIONS,
	{},
};

static struct verb scan_verb = {
	.name = "scan",
	.usage = "TYPE PORT [--address LIST] [OPTION...]\n"
		 "TYPE PORT --assign-new FIRST [OPTION...]\n"
		 "TYPE PORT --assign FIRST [OPTION...]",
	.summary = "find the devices on a cable, or give them addresses",
	.help = "Only --assign-new and --assign change anything. The port need not be "
		"attached; if it is, its devices keep working. It fails if "
		"nothing answers.\n"
		"Without --baud it keeps to the speed in use on an attached "
		"port. On any other it goes through the type's speeds until one "
		"gets an answer. Each speed takes some seconds.\n"
		"--assign-new leaves working devices where they are, and skips "
		"addresses that are attached or configured. --assign can put a "
		"name on another device, and first says which names.",
	.example = "fieldctl scan power-interrupter /dev/ttyUSB0 --address 1-16,64\n"
		   "fieldctl scan power-interrupter /dev/ttyUSB0 --assign-new 1",
	.options = options,
	.min_words = 2,
	.max_words = 2,
	.prints = true,
	.asks = true,
	.typed = true,
	.whole_cable = true,
	.suits = can_scan,
	.run = run,
};
REGISTER_VERB(scan_verb)
