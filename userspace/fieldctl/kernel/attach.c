// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <errno.h>
#include <string.h>
#include <strings.h>
#include <sys/ioctl.h>

#include "cli/interrupt.h"
#include "cli/output.h"
#include "cli/text.h"
#include "kernel/attach.h"
#include "kernel/holder.h"
#include "kernel/rules.h"

#define POLL_MAX_MS 3600000

const struct opt attach_options[] = {
	{ "name", "NAME",
	  "up to 23 letters, digits, - and _; with several addresses each device is NAME-ADDRESS" },
	{ "address", "LIST", "addresses on a shared cable, such as 64 or 1,5-7" },
	{ "serial-number", "ID",
	  "use only the device that has this one, as scan and info show it; any other gets no command" },
	PORT_OPTIONS,
	{ "wait", NULL,
	  "if a device is silent, keep the port and add the device when it first answers" },
	{ "reconnect", NULL,
	  "keep the devices, offline, while PORT is missing or busy, and take it again when it is back" },
	{ "foreground", NULL, "hold the port in this process, for service managers" },
	{ "poll-ms", "TIME", "how often to read the device in the background; 0 for never" },
	{ "on-release", "POLICY",
	  "keep (the default), or off: switch a line off when the program that drove it lets go" },
	{ "on-return", "POLICY",
	  "adopt (the default), or restore: drive the last confirmed state again when the device comes back" },
	RULE_OPTIONS,
	{},
};

static const struct property_option device_options[] = {
	{ .opt.name = "poll-ms",
	  .property = "fieldio,poll-ms",
	  .rule = { .kind = VALUE_MS, .max = POLL_MAX_MS } },
	{ .opt.name = "on-release",
	  .property = "fieldio,on-release",
	  .rule = { .kind = VALUE_CHOICE,
		    .choices = (const char *const[]){ "keep", "off", NULL } } },
	{ .opt.name = "on-return",
	  .property = "fieldio,on-return",
	  .rule = { .kind = VALUE_CHOICE,
		    .choices = (const char *const[]){ "adopt", "restore", NULL } } },
	{},
};

struct plan {
	struct port_plan port;
	/* One 0 for a point-to-point device. */
	struct number_list addresses;
	const char *name;
	bool foreground;
	/* The port is attached already. */
	bool joins;
	struct properties properties;
	struct rules rules;
};

const char *attach_label(const char *name, const struct number_list *addresses, size_t i)
{
	static char text[80];

	if (addresses->count == 1)
		return name;
	snprintf(text, sizeof(text), "%.64s-%u", name, addresses->values[i]);
	return text;
}

static const char *label(const struct plan *plan, size_t i)
{
	return attach_label(plan->name, &plan->addresses, i);
}

/* The kernel's rule, applied here so that a bad name never opens the port. */
static const char *name_fault(const char *name)
{
	if (!isalnum((unsigned char)*name))
		return "start it with a letter or a digit";
	for (const char *c = name; *c; c++)
		if (!isalnum((unsigned char)*c) && !strchr("-_", *c))
			return "use only A to Z, a to z, digits, - and _";
	if (strlen(name) >= FIELDIO_NAME_SIZE)
		return "keep it to 23 characters";
	if (!name[strspn(name, "0123456789")])
		return "GPIO tools would take it for a chip's number, so add a letter";
	if (strstr(name, "gpiochip") == name || strstr(name, "fieldio") == name)
		return "do not start it with gpiochip or fieldio";
	if (!strcmp(name, "bind") || !strcmp(name, "unbind") || !strcmp(name, "module") ||
	    !strcmp(name, "uevent"))
		return "sysfs keeps this word for itself, so add a digit or a letter";
	return NULL;
}

static int fail_name_in_use(const char *name)
{
	return fail(name,
		    "the name is in use; choose another with --name, or run 'fieldctl detach %s'",
		    name);
}

static int check_names(const struct plan *plan)
{
	for (size_t i = 0; plan->name && i < plan->addresses.count; i++) {
		const char *name = label(plan, i), *fault = name_fault(name);

		if (fault)
			return fail_usage(plan->port.path, "bad name '%.64s'; %s", name, fault);
	}
	return 0;
}

static int check_names_are_free(const struct plan *plan)
{
	struct device other;

	for (size_t i = 0; plan->name && i < plan->addresses.count; i++)
		if (inventory_find_device(label(plan, i), &other))
			return fail_name_in_use(label(plan, i));
	return 0;
}

const char *attach_serial_number(const struct args *args)
{
	const char *id = args_value(args, "serial-number");

	return id && !strncasecmp(id, "0x", 2) ? id + 2 : id;
}

static int plan_serial_number(struct plan *plan, const char *id)
{
	const struct type *type = plan->port.type;

	if (!id)
		return 0;
	if (!type->serial_digits)
		return fail_usage(plan->port.path,
				  "a %s has no serial number; leave out --serial-number",
				  type->name);
	if (plan->addresses.count > 1)
		return fail_usage(plan->port.path,
				  "--serial-number is for one device; give one address at a time");
	if (strlen(id) != type->serial_digits || id[strspn(id, "0123456789abcdefABCDEF")])
		return fail_usage(
			plan->port.path,
			"bad --serial-number '%.64s'; give %zu hex digits, as 'fieldctl scan' shows them",
			id, type->serial_digits);
	properties_add_string(&plan->properties, "fieldio,serial-number", id);
	return 0;
}

static int make_plan(struct plan *plan, const struct args *args)
{
	int status = port_plan(&plan->port, args);
	const struct type *type = plan->port.type;

	if (!status)
		status = port_plan_addresses(&plan->port, args, &plan->addresses);
	if (status)
		return status;
	if (!plan->addresses.count) {
		if (type->address_max && !type->has_default_address)
			return fail_usage(
				plan->port.path,
				"a %s has no default address; give --address, which 'fieldctl scan' can find",
				type->name);
		plan->addresses.values[plan->addresses.count++] = type->default_address;
	}

	plan->name = args_value(args, "name");
	plan->foreground = args_flag(args, "foreground");
	plan->properties = plan->port.properties;
	status =
		properties_add_options(&plan->properties, device_options, false, args, plan->port.path) ?:
			properties_add_options(&plan->properties, type->options, true, args,
					       plan->port.path);
	if (!status && plan->addresses.count > 1 && args_value(args, "line-names"))
		return fail_usage(plan->port.path,
				  "--line-names is for one device; give one address at a time");
	if (!status)
		status = rules_plan(&plan->rules, &plan->properties, type, args, plan->port.path);
	return status ?: plan_serial_number(plan, attach_serial_number(args)) ?: check_names(plan);
}

int attach_check(const struct args *args, struct port_plan *port, struct number_list *addresses)
{
	struct plan plan;
	int status = make_plan(&plan, args);

	if (!status) {
		*port = plan.port;
		*addresses = plan.addresses;
	}
	return status;
}

int attach_check_required(const struct args *args, const struct port_plan *port)
{
	for (const struct property_option *o = port->type->options; o && o->opt.name; o++)
		if (o->required && !args_value(args, o->opt.name))
			return fail_usage(port->path, "a %s needs --%s %s; see 'fieldctl scan'",
					  port->type->name, o->opt.name, o->opt.value);
	return 0;
}

static int fail_silent(const struct plan *plan, const char *name, unsigned int address)
{
	const struct type *type = plan->port.type;
	bool detected = !type->can && (plan->joins || address != plan->addresses.values[0]);
	char where[64] = "";

	if (type->address_max)
		text_append(where, sizeof(where), " from address %u", address);
	if (plan->port.baud)
		text_append(where, sizeof(where), " at %u baud", plan->port.baud);
	else if (detected)
		text_append(where, sizeof(where), " at the cable's speed");
	else if (!type->can)
		text_append(where, sizeof(where), " at any speed");
	return fail(
		name,
		"no answer on %s%s; check the power, the %s, the type%s%s ('fieldctl %s' finds what is there), raise --reply-timeout on a slow link, or use --wait",
		plan->port.path, where, type->can ? "bit rate" : "wiring",
		type->has_parity ? ", the parity" : "", type->address_max ? ", the address" : "",
		plan->joins || type->can ? "scan" : "probe");
}

static int fail_add(const struct plan *plan, const struct fieldio_add *add, unsigned int address,
		    int error)
{
	const struct type *type = plan->port.type;
	struct device dev = {};

	snprintf(dev.name, sizeof(dev.name), "%s", *add->name ? add->name : plan->port.path);
	if (type->explain_attach && type->explain_attach(error))
		return fail(dev.name, "%s", type->explain_attach(error));
	switch (error) {
	case EEXIST:
		return fail_name_in_use(dev.name);
	case ENXIO:
		return fail(
			dev.name,
			"the device at address %u on %s has another serial number; check the port, or see 'fieldctl scan'",
			address, plan->port.path);
	case EADDRINUSE:
		return fail(plan->port.path, "address %u is attached already; see 'fieldctl list'",
			    address);
	case EILSEQ:
	case ENAMETOOLONG:
		return fail(plan->port.path, "no name can be made from this port's; give --name");
	case EOPNOTSUPP:
		if (!*add->name)
			return fail(
				dev.name,
				"the cable is attached with other stop bits; set the new device to those");
		return fail(dev.name, "%s cannot do that speed or parity; choose another",
			    plan->port.path);
	case EINVAL:
		return fail(dev.name, "the driver refused an option; see the kernel log");
	case EDOM:
		return fail(
			dev.name,
			"a rule or a name is for line %u, and the device has fewer; correct it, or check the device",
			plan->rules.highest);
	case EMEDIUMTYPE:
		return fail(dev.name, "%s has a cash register, not a scale; give the scale's port",
			    plan->port.path);
	case EHOSTDOWN:
	case ETIMEDOUT:
		return fail_silent(plan, dev.name, address);
	default:
		return device_fail(&dev, "attach", -error);
	}
}

static int add_device(const struct plan *plan, const struct port *port, size_t i, char *name)
{
	struct properties props = plan->properties;
	struct fieldio_add add = { .flags = plan->port.wait ? FIELDIO_ADD_WAIT : 0 };
	unsigned int address = plan->addresses.values[i];

	if (plan->name)
		properties_add_string(&props, "label", label(plan, i));
	if (plan->port.type->address_max)
		properties_add_number(&props, "reg", address);
	add.options = (uintptr_t)props.list;
	add.n_options = props.count;

	if (ioctl(port->fd, FIELDIO_IOC_ADD, &add) < 0) {
		int error = errno;

		return interrupt_check(plan->port.path) ?: fail_add(plan, &add, address, error);
	}
	memcpy(name, add.name, sizeof(add.name));
	return 0;
}

/* All of them or none. */
static int add_devices(const struct plan *plan, const struct port *port)
{
	char names[NUMBER_LIST_MAX][FIELDIO_NAME_SIZE];
	int status = interrupt_check(plan->port.path);
	struct device dev;
	size_t added = 0;

	while (!status && added < plan->addresses.count) {
		status = add_device(plan, port, added, names[added]);
		if (!status) {
			added++;
			status = interrupt_check(plan->port.path);
		}
	}

	if (!status) {
		out_table();
		for (size_t i = 0; i < added; i++) {
			if (!inventory_find_device(names[i], &dev))
				continue;
			out_row();
			inventory_print(&dev);
		}
		status = out_end();
	}
	while (status && added--)
		ioctl(port->fd, FIELDIO_IOC_REMOVE, &plan->addresses.values[added]);
	return status;
}

static int check_join(const struct plan *plan, const struct port_info *info)
{
	const struct port_plan *port = &plan->port;
	enum fieldio_parity parity;
	unsigned int baud;

	if (strcmp(info->type, port->type->name) != 0 || !port->type->address_max ||
	    plan->foreground || info->from_firmware)
		return inventory_fail_attached(port->path, info);

	if (inventory_line(info, &baud, &parity) &&
	    ((port->baud && port->baud != baud) || (port->parity && port->parity != parity)))
		return fail(
			port->path,
			"the cable is attached at %u baud, parity %s; set the new device to that",
			baud, parity_names[parity]);
	return 0;
}

static int keep(const struct plan *plan, struct port *port)
{
	int status = 0;

	if (plan->foreground)
		return holder_run(port, &plan->port);
	if (port->tty >= 0 || (port->owned && plan->port.reconnect))
		return holder_spawn(port, &plan->port);
	if (port->owned && ioctl(port->fd, FIELDIO_IOC_KEEP))
		status = fail(plan->port.path, "cannot keep the port: %m; try --foreground");
	port_close(port);
	return status;
}

int attach(const struct args *args)
{
	struct plan plan;
	struct port port;
	int status = make_plan(&plan, args) ?: attach_check_required(args, &plan.port);

	if (status)
		return status;
	port_await_trial(plan.port.path);
	if (check_names_are_free(&plan))
		return STATUS_FAILED;
	plan.joins = inventory_find_port(plan.port.path, &port.info);
	if (plan.joins && check_join(&plan, &port.info))
		return STATUS_FAILED;

	interrupt_catch();
	status = port_acquire(&port, &plan.port);
	if (status)
		return status;
	status = add_devices(&plan, &port);
	if (status) {
		port_release(&port);
		return status;
	}
	return keep(&plan, &port);
}
