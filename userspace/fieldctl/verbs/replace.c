// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <string.h>
#include <sys/ioctl.h>

#include "cli/clock.h"
#include "cli/confirm.h"
#include "cli/interrupt.h"
#include "conf/live.h"
#include "kernel/command.h"
#include "usage/verb.h"

/* Longer than the driver's pauses between pings. */
#define RETURN_MS 15000
#define RETURN_STEP_MS 100

struct job {
	struct device dev;
	/* What the name runs at, or 0 if it has yet to find a speed. */
	unsigned int baud;
	enum fieldio_parity parity;
	struct port_info port;
	struct conf conf;
	/* The new device's. */
	char serial_number[24];
};

/* Also tells the driver that whatever is there now is the name's. */
static int point_name_at(const struct job *job, unsigned int baud, enum fieldio_parity parity)
{
	struct fieldio_move move = { job->dev.address, job->dev.address, baud, parity, {} };

	return ioctl(job->dev.fd, FIELDIO_IOC_MOVE, &move) ?
		       device_fail(&job->dev, "move it", -errno) :
		       0;
}

static bool is_online(const struct device *dev)
{
	char text[32];

	/* Using a device pings it. */
	device_read(dev, "outputs", text, sizeof(text));
	return device_number(dev, "online") == 1;
}

static int await_return(struct job *job)
{
	long long end = now_ms() + RETURN_MS;

	device_close(&job->dev);
	while (!is_online(&job->dev)) {
		if (now_ms() > end)
			return fail(
				job->dev.name,
				"the new device is set up, but not online yet; see the kernel log");
		if (!interrupt_sleep(RETURN_STEP_MS))
			return interrupt_check(job->dev.name);
	}
	return 0;
}

/* Leaves the only device that has no name in @fresh. Its speed stays 0 if there is none. */
static int find_at(struct job *job, unsigned int baud, struct device *fresh)
{
	const struct type *type = job->dev.type;
	struct scan scan;

	scan_init(&scan, &job->dev, baud);
	/* A run that broke off may have given the address already. */
	if (type->has_default_address)
		scan.addresses =
			(struct number_list){ 1 + (job->dev.address != type->default_address),
					      { type->default_address, job->dev.address } };
	live_find_owners(&scan, &job->conf);
	if (scan_survey(&scan))
		return STATUS_FAILED;

	for (unsigned int address = 0; address <= type->address_max; address++) {
		const struct scan_place *place = &scan.places[address];
		bool named = address != job->dev.address && scan_owner(&scan, address) &&
			     (baud == job->baud || !job->baud);

		if (named || !(place->found || place->unclear))
			continue;
		if (place->unclear || fresh->baud)
			return fail(
				job->dev.name,
				"several devices on the cable have no name; connect one new one at a time");
		fresh->address = address;
		fresh->baud = baud;
		memcpy(job->serial_number, place->serial_number, sizeof(job->serial_number));
	}
	return 0;
}

static int fail_none(const struct job *job)
{
	return fail(
		job->dev.name,
		"no new %s answers on %s; check its power and wiring, and that it has its factory settings",
		job->dev.type->name, job->port.link);
}

static int replace_on_shared_cable(struct job *job)
{
	const struct type *type = job->dev.type;
	size_t count = type->factory_speeds ?: 1;
	struct device fresh = job->dev;
	int status = 0;

	for (size_t i = 0; i < count && !status; i++)
		status = find_at(job, type->speeds[i], &fresh);
	if (!status && !fresh.baud && job->baud && number_index(type->speeds, job->baud) >= count)
		status = find_at(job, job->baud, &fresh);
	if (status || !fresh.baud)
		return status ?: fail_none(job);
	return type->adopt(&fresh, job->dev.address, job->baud ?: fresh.baud) ?:
		       point_name_at(job, 0, FIELDIO_PARITY_NONE);
}

static unsigned int find_lone_speed(const struct job *job)
{
	struct device fresh = job->dev;

	for (const unsigned int *baud = fresh.type->speeds; *baud && !interrupted(); baud++) {
		fresh.baud = *baud;
		if (command_is_answered(&fresh, 0))
			return *baud;
	}
	return 0;
}

/* The name goes to the new device, and 'config' brings both back. */
static int replace_lone(struct job *job)
{
	char name[sizeof(job->dev.name)], baud[32], parity[32];
	struct args args = { .count = 2 + !!job->parity,
			     .words = (char *[]){ name, baud, parity, NULL } };
	const struct verb *config = verb_find("config");
	unsigned int found = find_lone_speed(job);
	int status;

	if (!found)
		return interrupt_check(job->dev.name) ?: fail_none(job);
	if (!job->baud || (found == job->baud && !job->parity))
		return 0;
	if (!job->dev.type->settings)
		return fail(
			job->dev.name,
			"the new device runs at %u baud and cannot be set; attach it at that speed",
			found);
	status =
		confirm(job->dev.name, "setting the device at %u baud to %u may restart it", found, job->baud) ?:
			point_name_at(job, found, FIELDIO_PARITY_NONE) ?:
									 await_return(job);
	if (status)
		return status;
	snprintf(name, sizeof(name), "%s", job->dev.name);
	snprintf(baud, sizeof(baud), "baud=%u", job->baud);
	snprintf(parity, sizeof(parity), "parity=%s", parity_names[job->parity]);
	confirm_assume_yes();
	return config->run(&args);
}

/* A device that has not answered yet has no attributes, and the file stands in for them. */
static const struct section *find_section(const struct job *job)
{
	const struct conf *conf = &job->conf;

	for (const struct section *s = conf->sections; s < conf->sections + conf->count; s++)
		if (s->good && !strcmp(section_name(s), job->dev.name))
			return s;
	return NULL;
}

static int expect_new_device(struct job *job)
{
	const struct section *section = find_section(job);
	const struct conf_line *line = section ? section_find(section, "serial-number") : NULL;
	struct device *dev = &job->dev;
	long long end = now_ms() + RETURN_MS;
	char expected[64];
	int error;

	device_close(dev);
	while (dev->waiting && now_ms() < end && interrupt_sleep(RETURN_STEP_MS))
		dev->waiting = device_number(dev, "online") < 0;
	if (device_read(dev, "expected_serial_number", expected, sizeof(expected)) || !*expected) {
		error = await_return(job);
		if (!error)
			printf("%s: replaced; no line of the configuration needs changing\n",
			       dev->name);
		return error;
	}

	error = device_write(dev, "expected_serial_number", job->serial_number);
	if (error)
		return device_fail(dev, "expect the new serial number", error);
	if (line)
		printf("%s: replaced; change line %u of %s to 'serial-number = %s'\n", dev->name,
		       line->number, job->conf.path, job->serial_number);
	else
		printf("%s: replaced; change its serial number to %s in %s\n", dev->name,
		       job->serial_number,
		       job->port.from_firmware ? "the device tree or ACPI table" :
						 "the attach command");
	return await_return(job);
}

static int replace(struct job *job)
{
	const struct section *section = find_section(job);
	struct device *dev = &job->dev;
	unsigned int unused;

	if (is_online(dev))
		return fail(dev->name, "it still answers; disconnect it, and connect the new one");
	if (device_is_mistaken(dev)) {
		device_read(dev, "serial_number", job->serial_number, sizeof(job->serial_number));
		return confirm(dev->name,
			       "the device in its place, %s, takes its name and its loads",
			       job->serial_number);
	}
	if (dev->type->can)
		return fail(dev->name,
			    "nothing is at address %u; set the new module's jumpers to it",
			    dev->address);
	if (dev->type->address_max && !dev->type->adopt)
		return fail(
			dev->name,
			"nothing is at address %u; give the new device that and the cable's speed with its maker's tool",
			dev->address);

	job->baud = dev->waiting ? job->port.baud : device_number(dev, "baud");
	if (!inventory_line(&job->port, &unused, &job->parity))
		job->parity = section ? section->port.parity : FIELDIO_PARITY_NONE;
	return command_hold(dev) ?:
				   (dev->type->adopt ? replace_on_shared_cable : replace_lone)(job);
}

static int run(const struct args *args)
{
	struct job job = {};
	int status = device_find(&job.dev, args->words[0]);

	if (status)
		return status;
	if (!job.dev.type)
		return device_find_ready(&job.dev, args->words[0], NULL);
	interrupt_catch();
	status = port_open_node(job.dev.name, job.dev.port, &job.dev.fd);
	if (status)
		return status;
	inventory_port(job.dev.port, &job.port);
	live_load(&job.conf);
	status = replace(&job) ?: expect_new_device(&job);
	conf_free(&job.conf);
	return status;
}

static struct verb replace_verb = {
	.name = "replace",
	.usage = "NAME",
	.summary = "put a new device in the place of a dead one",
	.help = "Connect one device with its factory settings, and run this. It "
		"gets NAME's address and line settings, while the others on the "
		"cable keep working and programs keep their lines. Under "
		"on-return=restore it then gets the old outputs too.\n"
		"If NAME has a serial number, this says which line of the "
		"configuration to change.",
	.example = "fieldctl replace rack-3",
	.min_words = 1,
	.max_words = 1,
	.asks = true,
	.run = run,
};
REGISTER_VERB(replace_verb)
