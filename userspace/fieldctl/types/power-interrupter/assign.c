// SPDX-License-Identifier: GPL-2.0-only
/* fieldctl scan --assign */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>

#include "cli/interrupt.h"
#include "kernel/inventory.h"
#include "types/power-interrupter/search.h"
#include "types/scan.h"

/* Twice through every way of reading the search's answers. */
#define SETBACKS_IN_A_ROW 8

struct assignment {
	struct scan *scan;
	/* The board with ids[i] has been given the address scan->first + i. */
	uint8_t ids[PI_ADDRESSES][PI_ID_SIZE];
	unsigned int count;
	/* The port's devices, and the boards that they stand for. */
	struct device *attached;
	struct pi_identity *boards;
	size_t attached_count;
};

/* Returns the address that a board has been given, or 0. */
static unsigned int address_of(const struct assignment *job, const uint8_t *id)
{
	for (unsigned int i = 0; i < job->count; i++)
		if (!memcmp(job->ids[i], id, PI_ID_SIZE))
			return job->scan->first + i;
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
		if (command_hold(dev))
			return STATUS_FAILED;
		if (dev->waiting)
			continue;
		if (pi_require_application(dev, "take part in the search"))
			return STATUS_FAILED;
		error = pi_identify(dev, 0, &job->boards[i]);
		/* Boards that share an address garble each other. That is what this is for. */
		if (error && error != -ETIMEDOUT)
			return device_fail(dev, "take part in the search", error);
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
	return error;
}

/* Gives one more board its address. Returns a negative errno. */
static int assign_next(struct assignment *job, struct pi_search *search)
{
	unsigned int address = job->scan->first + job->count;
	uint8_t *id = job->ids[job->count];
	int error = pi_search_next(search, id);

	if (error)
		return error;
	if (address_of(job, id))
		return -EEXIST;
	if (address >= PI_ADDRESSES)
		return -ENOSPC;
	if (interrupted())
		return -EINTR;
	interrupt_defer();
	error = pi_give_address(&search->cable, id, address);
	interrupt_allow();
	job->count += !error;
	return error;
}

static int assign_all(struct assignment *job)
{
	const struct device *port = &job->scan->port;
	unsigned int in_a_row = 0, repeats = 0;
	struct pi_search search;
	int error = start_search(job->scan, &search);

	if (error == -ETIMEDOUT)
		return 0;
	while (!error) {
		error = assign_next(job, &search);
		if (!error) {
			in_a_row = 0;
			repeats = 0;
			notice(port->name, "gave a board address %u",
			       job->scan->first + job->count - 1);
		} else if (error == -EEXIST && !repeats++) {
			/* One misread bit can give a neighbour's ID. */
			error = 0;
		} else if ((error == -EPROTO || error == -EHOSTDOWN) &&
			   ++in_a_row < SETBACKS_IN_A_ROW) {
			search.setbacks++;
			error = 0;
		}
	}

	switch (error) {
	case -ENOENT:
		return 0;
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
	unsigned int address = address_of(job, job->boards[i].id);

	return *job->boards[i].serial_number && address != job->attached[i].address ? address : 0;
}

/* Takes a device out of another's way, to an address that no name and no new board has. */
static void step_aside(struct assignment *job, struct device *dev)
{
	struct fieldio_move move = { .address = dev->address };

	for (move.new_address = PI_ADDRESSES - 1; move.new_address; move.new_address--) {
		if (is_attached_at(job, move.new_address) ||
		    move.new_address - job->scan->first < job->count)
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

	for (unsigned int i = 0; i < job->count; i++) {
		struct pi_identity who;

		scan->port.address = scan->first + i;
		if ((pi_list_board(scan, 0, &who) ||
		     memcmp(who.id, job->ids[i], PI_ID_SIZE) != 0) &&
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
	struct assignment job = { .scan = scan };
	int status;

	if (scan->first == PI_BROADCAST)
		return fail_usage(scan->port.name, "address 0 is for all boards; start from 1");

	status = hold_attached(&job) ?: assign_all(&job);
	interrupt_defer();
	status |= follow(&job);
	status |= list_assigned(&job, !status);
	interrupt_allow();
	free(job.attached);
	free(job.boards);
	return status;
}
