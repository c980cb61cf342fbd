// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "kernel/inventory.h"
#include "kernel/port.h"

/* The parser lets every type's options through. */
static int check_foreign_options(const struct port_plan *plan, const struct args *args)
{
	for (size_t i = 0; i < args->option_count; i++) {
		const char *name = args->options[i].name;
		bool from_file;

		if (property_option_find(plan->type->options, name, &from_file))
			continue;
		for (const struct type *t = types; t; t = t->next)
			if (property_option_find(t->options, name, &from_file))
				return fail_usage(plan->path,
						  "--%s is for a %s, not a %s; leave it out", name,
						  t->name, plan->type->name);
	}
	return 0;
}

static int plan_serial(struct port_plan *plan, const struct args *args)
{
	const struct value_rule speeds = { .kind = VALUE_LISTED, .numbers = plan->type->speeds };
	const struct value_rule parities = { .kind = VALUE_CHOICE, .choices = parity_names };
	const char *baud = args_value(args, "baud");
	const char *parity = args_value(args, "parity");
	const char *gap = args_value(args, "gap");
	long long gap_us = -1;
	struct value value;

	plan->rs485 = args_flag(args, "rs485");
	plan->always_sync = args_flag(args, "always-sync");
	if (plan->type->can && (baud || parity || gap || plan->rs485 || plan->always_sync))
		return fail_usage(
			plan->path,
			"--baud, --parity, --gap, --rs485 and --always-sync are for serial ports; set a CAN bit rate with 'ip link'");

	if (gap && !number_parse_us(gap, 0, FIELDIO_GAP_MAX_US, &gap_us))
		return fail_usage(plan->path,
				  "bad --gap '%.64s'; give 0 to 1s, such as 500us or 5ms", gap);
	plan->gap_us = (int)gap_us;
	if (baud) {
		if (value_parse(&speeds, plan->path, "--baud", baud, &value))
			return STATUS_USAGE;
		plan->baud = value.number;
		properties_add_number(&plan->properties, "current-speed", plan->baud);
	}
	if (parity) {
		if (value_parse(&parities, plan->path, "--parity", parity, &value))
			return STATUS_USAGE;
		if (value.number && !plan->type->has_parity)
			return fail_usage(plan->path, "a %s uses no parity; leave out --parity",
					  plan->type->name);
		plan->parity = value.number;
		properties_add_string(&plan->properties, "parity", value.text);
	}
	return 0;
}

int port_plan(struct port_plan *plan, const struct args *args)
{
	const char *timeout = args_value(args, "reply-timeout");
	long long ms = 0;
	int status;

	*plan = (struct port_plan){ .path = args->words[1], .wait = args_flag(args, "wait") };
	plan->reconnect = args_flag(args, "reconnect");
	status = type_parse(args->words[0], &plan->type);
	if (!status)
		status = check_foreign_options(plan, args);
	if (!status)
		status = plan_serial(plan, args);
	if (status)
		return status;

	if (plan->reconnect &&
	    strlen(inventory_whole_path(plan->type->can, plan->path)) >= FIELDIO_PATH_SIZE)
		return fail_usage(plan->path, "--reconnect takes a path of up to %d bytes",
				  FIELDIO_PATH_SIZE - 1);
	if (timeout && !number_parse_ms(timeout, 1, FIELDIO_TIMEOUT_MAX_MS, &ms))
		return fail_usage(plan->path, "bad --reply-timeout '%.64s'; give 1ms to %dms",
				  timeout, FIELDIO_TIMEOUT_MAX_MS);
	plan->timeout_ms = ms;
	return properties_add_options(&plan->properties, plan->type->options, false, args,
				      plan->path);
}

int port_plan_addresses(const struct port_plan *plan, const struct args *args,
			struct number_list *addresses)
{
	const char *text = args_value(args, "address");
	const struct type *type = plan->type;

	addresses->count = 0;
	if (!text)
		return 0;
	if (!type->address_max)
		return fail_usage(plan->path, "a %s has no address; leave out --address",
				  type->name);
	if (!number_parse_list(text, type->address_min, type->address_max, addresses))
		return fail_usage(
			plan->path,
			"bad --address '%.64s'; give addresses from %u to %u, each once, as in 2,5-7",
			text, type->address_min, type->address_max);
	return 0;
}
