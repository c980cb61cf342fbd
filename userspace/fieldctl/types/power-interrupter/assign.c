// SPDX-License-Identifier: GPL-2.0-only
/* Giving boards addresses, and having their names follow. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/ioctl.h>

#include "cli/interrupt.h"
#include "cli/output.h"
#include "kernel/inventory.h"
#include "types/power-interrupter/assign.h"
#include "types/power-interrupter/search.h"

/* Twice through every way of reading the search's answers. */
#define SETBACKS_IN_A_ROW 8

struct assignment {
	struct scan *scan;
	/* By address: the serial number of the board that has been given it, or nothing. */
	char given[PI_ADDRESSES][2 * PI_ID_SIZE + 1];
	/* No address below this one is free. */
	unsigned int next;
	/* The port's devices, and the boards that they stand for. */
	struct device *attached;
	struct pi_identity *boards;
	size_t attached_count;
};

/* Returns the address that a board has been given, or 0. */
static unsigned int address_of(const struct assignment *job, const char *serial_number)
{
	for (unsigned int address = 1; *serial_number && address < PI_ADDRESSES; address++)
		if (!strcasecmp(job->given[address], serial_number))
			return address;
	return 0;
}

/* While addresses change, a name may stand for any board, so nobody may use one. */
static int hold_attached(struct assignment *job)
{
	job->attached = inventory_devices(job->scan->port.port, &job->attached_count);
	job->boards = must(calloc(job->attached_count + 1, sizeof(*job->boards)));

	for (size_t i = 0; i < job->attached_count; i++) {
		struct device *dev = &job->attached[i];
		int error;

		dev->fd = job->scan->port.fd;
		if (job->scan->only_new && !pi_must_leave(job->scan, dev->address))
			continue;
		if (command_hold(dev))
			return STATUS_FAILED;
		if (dev->waiting || device_is_mistaken(dev))
			continue;
		if (pi_require_application(dev, "take part in the search"))
			return STATUS_FAILED;
		error = pi_identify(dev, 0, &job->boards[i]);
		/* Boards that share an address garble each other. That is what this is for. */
		if (error && error != -ETIMEDOUT)
			return device_fail(dev, "take part in the search", error);
		if (error)
			device_read(dev, "serial_number", job->boards[i].serial_number,
				    sizeof(job->boards[i].serial_number));
	}
	return 0;
}

static int start_search(struct scan *scan, struct pi_search *search)
{
	int error = -ETIMEDOUT;

	for (size_t i = 0; i < scan->speeds.count; i++) {
		scan->port.baud = scan->speeds.values[i];
		*search = (struct pi_search){ .cable = scan->port };
		error = pi_search_start(search);
		if (error != -ETIMEDOUT && error != -EOPNOTSUPP)
			break;
	}
	scan->speeds = (struct number_list){ 1, { scan->port.baud } };
	return error;
}

/* Whether --assign-new may hand an address out. A silent name's is kept for 'replace'. */
static bool is_free(const struct scan *scan, unsigned int address)
{
	const struct scan_place *place = &scan->places[address];
	struct device there = scan->port;
	struct pi_mode mode;

	if (place->found || place->unclear || address == there.type->default_address)
		return false;
	if (scan_owner(scan, address)) {
		notice(there.name, "address %u stays with %s; 'fieldctl replace' gives it a board",
		       address, scan_owner(scan, address));
		return false;
	}
	there.address = address;
	return pi_get_mode(&there, 1, &mode) == -EHOSTDOWN;
}

/* Under --assign-new most boards are given their own again, to take them out of the search. */
static unsigned int choose_address(struct assignment *job, const char *serial_number)
{
	const struct scan *scan = job->scan;

	for (unsigned int address = 1; scan->only_new && address < PI_ADDRESSES; address++)
		if (!pi_must_leave(scan, address) &&
		    !strcmp(scan->places[address].serial_number, serial_number))
			return address;
	while (job->next < PI_ADDRESSES && !interrupted() &&
	       (*job->given[job->next] || (scan->only_new && !is_free(scan, job->next))))
		job->next++;
	return job->next;
}

/* Returns a negative errno. */
static int give(struct assignment *job, const uint8_t *id)
{
	char serial_number[sizeof(*job->given)];
	unsigned int address;
	int error;

	pi_format_id(id, serial_number);
	if (address_of(job, serial_number))
		return -EEXIST;
	address = choose_address(job, serial_number);
	if (address >= PI_ADDRESSES)
		return -ENOSPC;
	if (interrupted())
		return -EINTR;

	interrupt_defer();
	error = pi_give_address(&job->scan->port, id, address);
	interrupt_allow();
	if (error)
		return error;
	memcpy(job->given[address], serial_number, sizeof(serial_number));
	if (address == job->next)
		notice(job->scan->port.name, "gave a board address %u", address);
	return 0;
}

/* Returns -ENOENT once every board has its address, or another negative errno. */
static int search_all(struct assignment *job, struct pi_search *search)
{
	unsigned int in_a_row = 0, repeats = 0;
	uint8_t id[PI_ID_SIZE];
	int error = 0;

	while (!error) {
		error = pi_search_next(search, id) ?: give(job, id);
		if (!error) {
			in_a_row = 0;
			repeats = 0;
		} else if (error == -EEXIST && !repeats++) {
			/* One misread bit can give a neighbour's ID. */
			error = 0;
		} else if ((error == -EPROTO || error == -EHOSTDOWN) &&
			   ++in_a_row < SETBACKS_IN_A_ROW) {
			search->setbacks++;
			error = 0;
		}
	}
	return error;
}

/* A board that is alone at its address tells its ID without a search. */
static int assign_lone(struct assignment *job)
{
	struct device factory = job->scan->port;
	struct pi_identity who;

	factory.address = factory.type->default_address;
	if (!job->scan->places[factory.address].found)
		return -EALREADY;
	return pi_identify(&factory, 0, &who) ?: give(job, who.id) ?: -ENOENT;
}

static int assign_all(struct assignment *job, struct pi_search *search)
{
	const struct device *port = &job->scan->port;
	bool searches = !job->scan->only_new || pi_has_shared(job->scan);
	int error = searches ? search_all(job, search) : assign_lone(job);

	switch (error) {
	case -ENOENT:
		return 0;
	case -EALREADY:
		return fail(
			port->name,
			"no board is at address %u or shares one at %u baud; check the new board's power and speed",
			port->type->default_address, port->baud);
	case -EEXIST:
		return fail(
			port->name,
			"boards stay in the search once addressed; connect and address them one at a time");
	case -ENOSPC:
		return fail(port->name, "the addresses ran out at 255; give a lower first one");
	case -EPROTO:
	case -EHOSTDOWN:
		return fail(
			port->name,
			"the boards' answers make no sense; check the cable's termination and run it again");
	default:
		return device_fail(port, "finish the search", error);
	}
}

static bool is_attached_at(const struct assignment *job, unsigned int address)
{
	for (size_t i = 0; i < job->attached_count; i++)
		if (job->attached[i].address == address)
			return true;
	return false;
}

/* Returns where an attached device's board has gone, or 0 if it has not moved. */
static unsigned int destination(const struct assignment *job, size_t i)
{
	unsigned int address = address_of(job, job->boards[i].serial_number);

	return address != job->attached[i].address ? address : 0;
}

/* Takes a device out of another's way, to an address that no name and no new board has. */
static void step_aside(struct assignment *job, struct device *dev)
{
	struct fieldio_move move = { .address = dev->address };

	for (move.new_address = PI_ADDRESSES - 1; move.new_address; move.new_address--) {
		if (is_attached_at(job, move.new_address) || *job->given[move.new_address])
			continue;
		if (!ioctl(dev->fd, FIELDIO_IOC_MOVE, &move))
			dev->address = move.new_address;
		return;
	}
}

/* Has every name follow its board. Names may swap addresses. */
static int follow(struct assignment *job)
{
	int status = 0;

	for (size_t i = 0; i < job->attached_count; i++) {
		unsigned int address = destination(job, i);

		if (!address)
			continue;
		for (size_t j = 0; j < job->attached_count; j++)
			if (job->attached[j].address == address && destination(job, j))
				step_aside(job, &job->attached[j]);
		status |= command_move(&job->attached[i], address, 0, FIELDIO_PARITY_NONE);
	}
	return status;
}

/* Only now is each address sure to have one board. */
static int list_assigned(struct assignment *job, bool complete)
{
	struct scan *scan = job->scan;
	int status = 0;

	out_table();
	for (unsigned int address = 1; address < PI_ADDRESSES; address++) {
		struct pi_identity who;

		if (!*job->given[address] || (scan->only_new && scan->places[address].found))
			continue;
		scan->port.address = address;
		if ((pi_list_board(scan, 0, &who) ||
		     strcmp(who.serial_number, job->given[address]) != 0) &&
		    complete)
			status = fail(
				scan->port.name,
				"no clear answer at address %u; a board in its loader may share it",
				scan->port.address);
	}
	return status;
}

int pi_assign(struct scan *scan)
{
	struct assignment job = { .scan = scan, .next = scan->first };
	struct pi_search search;
	int status, error;

	if (scan->first == PI_BROADCAST)
		return fail_usage(scan->port.name, "address 0 is for all boards; start from 1");

	error = start_search(scan, &search);
	if (error)
		return error == -ETIMEDOUT ? 0 : device_fail(&scan->port, "search", error);
	status = pi_plan_assignment(scan);
	if (status)
		return status;

	status = hold_attached(&job) ?: assign_all(&job, &search);
	interrupt_defer();
	status |= follow(&job);
	status |= list_assigned(&job, !status);
	interrupt_allow();
	free(job.attached);
	free(job.boards);
	return status;
}
