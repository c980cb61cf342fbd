// SPDX-License-Identifier: GPL-2.0-only
/*
 * Ruling out silent addresses without a timeout for each.
 *
 * Every address gets just the time that a prompt reply takes. A slower device is
 * still heard, as bytes that answer nothing, even if a later request damages
 * its reply. It is among those asked within the last timeout, so these are
 * swept again, in halves, until few are left.
 */
#include <errno.h>
#include <stdlib.h>

#include "cli/clock.h"
#include "cli/interrupt.h"
#include "cli/progress.h"
#include "kernel/command.h"
#include "kernel/inventory.h"
#include "types/scan.h"

#define BITS_PER_CHAR 11
#define TURNAROUND_MS 2
/* Asking so many in full takes no longer than sweeping their halves. */
#define FEW 3

struct sweep {
	struct device port;
	unsigned int prompt_ms, late_ms;
	/* By address: it is worth asking in full. */
	bool kept[NUMBER_LIST_MAX];
};

static int ask(struct sweep *sweep, unsigned int address)
{
	struct fieldio_user_command cmd = command_ping(sweep->port.type);
	int error;

	cmd.flags |= FIELDIO_COMMAND_SWEEP;
	cmd.timeout_ms = sweep->prompt_ms;
	sweep->port.address = address;
	error = command_try(&sweep->port, &cmd);
	sweep->kept[address] |= !error || error == -EREMOTEIO || error == -EBUSY;
	return error == -EREMOTEIO || error == -EBUSY || error == -ETIMEDOUT ? 0 : error;
}

/* Leaves in @late those that may have answered late. */
static int pass(struct sweep *sweep, const unsigned int *addresses, size_t count, const char *label,
		struct number_list *late)
{
	long long asked_at[NUMBER_LIST_MAX] = {}, quiet_at = now_ms();
	size_t cleared = 0;

	late->count = 0;
	/* One more, after a whole timeout, collects what has come since the last. */
	for (size_t i = 0; i <= count; i++) {
		size_t last = i < count ? i : count - 1;
		long long start = now_ms();
		int error;

		if (label)
			progress(label, i, count);
		if (i == count && !interrupt_sleep(sweep->late_ms))
			return -EINTR;
		error = ask(sweep, addresses[last]);
		asked_at[last] = now_ms();
		if (error && error != -EBADMSG)
			return error;
		for (; error && cleared <= last; cleared++)
			if (asked_at[cleared] + sweep->late_ms >= quiet_at)
				late->values[late->count++] = addresses[cleared];
		quiet_at = start;
	}
	return 0;
}

/* Every call has half as many addresses as the last. NOLINTNEXTLINE(misc-no-recursion) */
static int narrow(struct sweep *sweep, const unsigned int *addresses, size_t count,
		  const char *label)
{
	struct number_list late;
	size_t left = 0;
	int error = pass(sweep, addresses, count, label, &late);

	if (error)
		return error;
	for (size_t i = 0; i < late.count; i++)
		if (!sweep->kept[late.values[i]])
			late.values[left++] = late.values[i];
	if (left > FEW)
		return narrow(sweep, late.values, left / 2, NULL) ?:
			       narrow(sweep, late.values + left / 2, left - left / 2, NULL);
	while (left--)
		sweep->kept[late.values[left]] = true;
	return 0;
}

int scan_sweep(const struct device *port, const char *label, struct number_list *list)
{
	struct sweep sweep = { .port = *port };
	struct number_list unknown = {};
	struct port_info info;
	size_t count, left = 0;
	struct device *attached;
	int error;

	inventory_port(port->port, &info);
	/* Modules from before an upgrade tell no timeout, and cannot sweep. */
	if (list->count <= FEW || !port->baud || !info.timeout_ms)
		return 0;
	sweep.prompt_ms = TURNAROUND_MS +
			  port->type->ping.reply_chars * BITS_PER_CHAR * 1000 / port->baud;
	sweep.late_ms = info.timeout_ms + sweep.prompt_ms;

	attached = inventory_devices(port->port, &count);
	for (size_t i = 0; i < count; i++)
		sweep.kept[attached[i].address] = true;
	free(attached);
	for (size_t i = 0; i < list->count; i++)
		if (!sweep.kept[list->values[i]])
			unknown.values[unknown.count++] = list->values[i];

	error = unknown.count ? narrow(&sweep, unknown.values, unknown.count, label) : 0;
	for (size_t i = 0; i < list->count; i++)
		if (sweep.kept[list->values[i]])
			list->values[left++] = list->values[i];
	list->count = left;
	return error;
}
