// SPDX-License-Identifier: GPL-2.0-only
/* What new addresses would do to the names on a cable. */
#include <stdlib.h>
#include <string.h>

#include "cli/confirm.h"
#include "cli/text.h"
#include "types/power-interrupter/assign.h"

bool pi_must_leave(const struct scan *scan, unsigned int address)
{
	const struct scan_place *place = &scan->places[address];

	return place->unclear || (place->found && address == scan->port.type->default_address);
}

/* The search reads an ID from its first byte's lowest bit on, and takes a 1 before a 0. */
static bool is_found_before(const char *id, const char *other)
{
	for (size_t i = 0; i < 2 * PI_ID_SIZE; i += 2) {
		unsigned long ours = strtoul((char[]){ id[i], id[i + 1], 0 }, NULL, 16);
		unsigned long differ = ours ^
				       strtoul((char[]){ other[i], other[i + 1], 0 }, NULL, 16);

		if (differ)
			return ours & differ & -differ;
	}
	return false;
}

/* Boards that share an address hide their IDs, and then any board may move. */
static bool keeps_its_board(const struct scan *scan, unsigned int address)
{
	const struct scan_place *place = &scan->places[address];
	unsigned int next = scan->first;

	if (scan->only_new)
		return !pi_must_leave(scan, address);
	for (const struct scan_place *p = scan->places; p < scan->places + PI_ADDRESSES; p++) {
		if (p->unclear)
			return false;
		next += p->found &&
			(!place->found || is_found_before(p->serial_number, place->serial_number));
	}
	return place->found ? next == address : address < scan->first || address >= next;
}

static void list_names(const struct scan *scan, char *names, size_t size)
{
	for (unsigned int address = 0; address < PI_ADDRESSES; address++) {
		const struct scan_place *place = &scan->places[address];

		if (!scan_owner(scan, address) || keeps_its_board(scan, address))
			continue;
		text_append(names, size, "%s%s", *names ? ", " : "", scan_owner(scan, address));
		if (*place->attached && *place->configured &&
		    strcmp(place->attached, place->configured) != 0)
			text_append(names, size, ", %s", place->configured);
	}
}

static bool has_names(const struct scan *scan)
{
	for (unsigned int address = 0; address < PI_ADDRESSES; address++)
		if (scan_owner(scan, address))
			return true;
	return false;
}

bool pi_has_shared(const struct scan *scan)
{
	for (unsigned int address = 0; address < PI_ADDRESSES; address++)
		if (scan->places[address].unclear)
			return true;
	return false;
}

int pi_plan_assignment(struct scan *scan)
{
	char names[320] = "";
	int status = scan->only_new || has_names(scan) ? scan_survey(scan) : 0;

	/* The search would take a board that has missed its one request for a new one. */
	if (!status && scan->only_new && pi_has_shared(scan))
		status = scan_survey(scan);
	if (status)
		return status;

	list_names(scan, names, sizeof(names));
	if (scan->only_new && !*names)
		return 0;
	if (scan->only_new)
		return confirm(
			scan->port.name,
			"the board of %s gets a new address, which its configuration must follow",
			names);
	if (!*names)
		return confirm(scan->port.name,
			       "every device on the cable gets a new address, from %u up",
			       scan->first);
	return confirm(
		scan->port.name,
		"every device on the cable gets a new address, from %u up, so %s would have other boards when next attached; --assign-new keeps them",
		scan->first, names);
}
