// SPDX-License-Identifier: GPL-2.0-only
/*
 * A change of address or speed, a reboot and a factory reset may be answered
 * under the old settings, under the new ones or not at all. So each is sent
 * once, and then the supply is looked for by its controller ID.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "cli/confirm.h"
#include "cli/interrupt.h"
#include "cli/progress.h"
#include "kernel/inventory.h"
#include "types/bytes.h"
#include "types/lna-psu/lna-psu.h"
#include "types/scan.h"

#define FACTORY_BAUD 115200
/* The manual does not give the factory address. This one is only tried first. */
#define LIKELY_ADDRESS 1
/* Each try costs this pause, and a reply timeout for every silent place. */
#define PAUSE_MS 200
#define MOVE_TRIES 4
#define BOOT_TRIES 20

/* Register 43 counts these from 1. */
const unsigned int lna_settable_speeds[] = { 9600,   19200,  38400,  57600,  115200, 230400,
					     460800, 500000, 576000, 921600, 0 };

struct move {
	struct device *dev;
	const char *what;
	uint32_t id;
	/* Copies of the device, each with an address and a speed. */
	struct device from, to;
	bool acknowledged;
};

static struct device place_of(const struct device *dev)
{
	struct device place = *dev;
	long long baud = device_number(dev, "baud");

	place.baud = baud > 0 ? baud : 0;
	return place;
}

static int read_id(const struct device *dev, uint32_t *id)
{
	struct fieldio_user_command cmd = lna_read(LNA_REG_ID, 4);
	int status = command_run(dev, &cmd, "read the controller ID");

	*id = lna_value(&cmd);
	return status;
}

static bool is_at(const struct move *move, const struct device *place)
{
	uint32_t id;

	return !lna_ask(place, LNA_REG_ID, 4, &id) && id == move->id;
}

/* Counts the other devices on the port: those at @address, or for 0 those online. */
static unsigned int neighbours(const struct device *dev, unsigned int address)
{
	unsigned int found = 0;
	size_t count;
	struct device *all = inventory_devices(dev->port, &count);

	for (size_t i = 0; i < count; i++) {
		if (all[i].address == dev->address)
			continue;
		if (address)
			found += all[i].address == address;
		else
			found += device_number(&all[i], "online") == 1;
	}
	free(all);
	return found;
}

static int check_free(const struct device *place, uint32_t own_id)
{
	struct fieldio_user_command address = lna_read(LNA_REG_ADDRESS, 1);
	int error = command_try(place, &address);
	uint32_t id;

	if (command_unanswered(error))
		return 0;
	if (error == -EOPNOTSUPP)
		return fail(place->name, "its port cannot run at %u baud; choose another speed",
			    place->baud);
	if (error && error != -EREMOTEIO)
		return device_fail(place, "check that the address is free", error);

	/* Behind a converter that keeps its own speed, the supply itself answers. */
	if (!lna_ask(place, LNA_REG_ID, 4, &id) && id == own_id)
		return command_check_reach(place, place->baud);
	return fail(place->name, "address %u is in use at %u baud; 'fieldctl scan' shows which are",
		    place->address, place->baud);
}

static int check_reach(const struct device *place, unsigned int baud)
{
	if (!command_may_not_reach(place, baud))
		return 0;
	return confirm(place->name,
		       "if this UART cannot run at %u baud, the supply will be out of its reach",
		       baud);
}

static int check_step(struct device *place, const struct change *change, uint32_t id)
{
	unsigned int value = change->value.number;

	if (change->setting->id == LNA_REG_SPEED) {
		if (value == place->baud)
			return 0;
		if (check_reach(place, value))
			return STATUS_FAILED;
		place->baud = value;
	} else {
		if (value == place->address)
			return 0;
		if (value == device_number(place, "host_address"))
			return fail(place->name, "address %u is the host's own; choose another",
				    value);
		if (neighbours(place, value))
			return fail(place->name,
				    "address %u is in use; 'fieldctl list' shows by what", value);
		place->address = value;
	}
	return check_free(place, id);
}

/* Every place that the supply will pass through must be free. */
int lna_check_move(struct device *dev, const struct change *changes, size_t count)
{
	struct device place = place_of(dev);
	int status = 0;
	uint32_t id;

	for (size_t i = 0; i < count && !status; i++) {
		unsigned int reg = changes[i].setting->id;

		if (reg == LNA_REG_SPEED || reg == LNA_REG_ADDRESS)
			status = read_id(dev, &id) ?: check_step(&place, &changes[i], id);
	}
	return status;
}

static int prepare(struct move *move, struct device *dev, const char *what)
{
	*move = (struct move){ .dev = dev, .what = what, .from = place_of(dev) };
	move->to = move->from;
	return command_hold(dev) ?: read_id(dev, &move->id);
}

static int send_once(struct move *move, enum lna_register reg, uint8_t value)
{
	struct fieldio_user_command cmd = lna_write(reg, value, 1);
	int error;

	/* Not all of these registers can be read back. */
	cmd.reply_min = LNA_HEAD_SIZE;
	error = command_try(move->dev, &cmd);
	move->acknowledged = !error;
	if (error && error != -ETIMEDOUT)
		return command_fail(move->dev, &cmd, move->what, error);
	return 0;
}

static int follow(struct move *move)
{
	return command_move(move->dev, move->to.address,
			    move->to.baud == move->from.baud ? 0 : move->to.baud,
			    FIELDIO_PARITY_NONE);
}

static int fail_lost(const struct move *move)
{
	return fail(move->dev->name,
		    "told to %s, it no longer answers; check its power, then run 'fieldctl scan'",
		    move->what);
}

static int await_move(struct move *move)
{
	for (int try = 0; try < MOVE_TRIES; try++) {
		if (is_at(move, &move->to))
			return follow(move);
		interrupt_sleep(PAUSE_MS);
	}
	if (!is_at(move, &move->from))
		return fail_lost(move);
	return fail(move->dev->name, "cannot %s: it still answers as before; %s", move->what,
		    move->acknowledged ? "it may change at its next restart" : "try again");
}

static int make_move(struct move *move, enum lna_register reg, uint8_t value)
{
	int status;

	if (move->to.address == move->from.address && move->to.baud == move->from.baud)
		return 0;
	if (interrupt_begin(move->dev->name))
		return STATUS_FAILED;
	status = send_once(move, reg, value) ?: await_move(move);
	interrupt_allow();
	return status;
}

int lna_get_speed(struct device *dev, const struct setting *setting, struct value *value)
{
	struct fieldio_user_command cmd = lna_read(LNA_REG_SPEED, 1);
	int status = command_run(dev, &cmd, "read the speed");
	uint32_t code = lna_value(&cmd);

	if (status)
		return status;
	/* The speeds below 9600 have no code. */
	if (code && code < ARRAY_SIZE(lna_settable_speeds))
		value->number = lna_settable_speeds[code - 1];
	else
		value->number = place_of(dev).baud;
	return 0;
}

int lna_set_speed(struct device *dev, const struct change *change)
{
	struct move move;
	int status = prepare(&move, dev, "change its speed");
	uint8_t code = 1 + number_index(lna_settable_speeds, change->value.number);

	move.to.baud = change->value.number;
	return status ?: make_move(&move, LNA_REG_SPEED, code);
}

int lna_set_address(struct device *dev, const struct change *change)
{
	struct move move;
	int status = prepare(&move, dev, "change its address");

	move.to.address = change->value.number;
	return status ?: make_move(&move, LNA_REG_ADDRESS, move.to.address);
}

static bool find_in_place(struct move *move)
{
	move->to = move->from;
	return is_at(move, &move->to);
}

static bool find_at_defaults(struct move *move, unsigned int address)
{
	move->to.baud = FACTORY_BAUD;
	move->to.address = address;
	return is_at(move, &move->to);
}

static bool find_where_likely(struct move *move)
{
	return find_in_place(move) || find_at_defaults(move, LIKELY_ADDRESS) ||
	       (lna_find_lone(&move->to) && is_at(move, &move->to));
}

static bool find_anywhere(struct move *move)
{
	unsigned int last = move->dev->type->address_max;

	for (unsigned int address = 1; address <= last && !interrupted(); address++) {
		progress("Looking for the supply", address, last);
		if (find_at_defaults(move, address))
			return true;
	}
	return false;
}

/* Returns the number of tries in vain: BOOT_TRIES if all were. */
static int await_boot(struct move *move, bool (*find)(struct move *move))
{
	int missed = 0;

	/* The pause comes first, since the supply may reply before it goes down. */
	while (missed < BOOT_TRIES && !(interrupt_sleep(PAUSE_MS) && find(move)))
		missed++;
	return missed;
}

static int read_outputs(const struct device *dev, unsigned int *outputs)
{
	struct fieldio_user_command cmd = lna_read(LNA_REG_STATUS, LNA_STATUS_SIZE);
	int status = command_run(dev, &cmd, "read the outputs");

	*outputs = get_le(cmd.reply + LNA_HEAD_SIZE + 3, 2);
	return status;
}

/* Without a reply, it takes a spell of silence or a change to show that it obeyed. */
static int judge_restart(struct move *move, bool was_silent, unsigned int outputs_before)
{
	unsigned int outputs;
	int status;

	if (move->to.address != move->from.address || move->to.baud != move->from.baud)
		return follow(move);
	if (move->acknowledged || was_silent)
		return 0;

	status = read_outputs(move->dev, &outputs);
	if (status || outputs != outputs_before)
		return status;
	return fail(
		move->dev->name,
		"told to %s, it gave no reply and no sign, so the outcome is unknown; see its panel",
		move->what);
}

static int restart(struct device *dev, enum lna_register reg, const char *what)
{
	bool factory = reg == LNA_REG_DEFAULTS;
	unsigned int outputs;
	struct move move;
	int status = prepare(&move, dev, what), missed = 0;

	if (!status)
		status = read_outputs(dev, &outputs) ?: interrupt_begin(dev->name);
	if (status)
		return status;

	status = send_once(&move, reg, 1);
	if (!status)
		missed = await_boot(&move, factory ? find_where_likely : find_in_place);
	if (!status && missed < BOOT_TRIES)
		status = judge_restart(&move, missed, outputs);
	interrupt_allow();

	if (missed < BOOT_TRIES)
		return status;
	return factory && find_anywhere(&move) ? follow(&move) : fail_lost(&move);
}

int lna_reboot(struct device *dev)
{
	return restart(dev, LNA_REG_REBOOT, "reboot");
}

static int check_no_other(const struct move *move, const struct device *place)
{
	uint32_t address;
	int error = lna_ask(place, LNA_REG_ADDRESS, 1, &address);

	if (command_unanswered(error) || is_at(move, place))
		return 0;
	if (error && error != -EREMOTEIO)
		return device_fail(place, "look for other supplies", error);
	return fail(
		place->name,
		"another supply answers at address %u and %u baud, and the two could end up at one address; disconnect the others first",
		place->address, place->baud);
}

static int check_alone_at(const struct move *move, unsigned int baud)
{
	struct device place = move->from;
	struct scan scan;
	int status, error;

	place.baud = baud;
	place.address = LIKELY_ADDRESS;
	status = check_no_other(move, &place);
	if (status || lna_find_lone(&place))
		return status ?: check_no_other(move, &place);

	/* At FFh a crowd sounds like nobody, and so do supplies that do not answer there. */
	scan_init(&scan, &place, baud);
	error = scan_sweep(&place, "Looking for other supplies", &scan.addresses);
	if (error)
		return device_fail(&place, "look for other supplies", error);
	for (size_t i = 0; i < scan.addresses.count && !status; i++) {
		place.address = scan.addresses.values[i];
		status = check_no_other(move, &place);
	}
	return status;
}

/* The factory address is unknown, so any other supply may have it, attached or not. */
static int check_alone(struct device *dev)
{
	struct move move = { .dev = dev, .from = place_of(dev) };

	if (neighbours(dev, 0))
		return fail(
			dev->name,
			"its factory address may be another supply's; disconnect the others first");
	if (read_id(dev, &move.id))
		return STATUS_FAILED;
	if (move.from.baud != FACTORY_BAUD && check_alone_at(&move, move.from.baud))
		return STATUS_FAILED;
	return check_alone_at(&move, FACTORY_BAUD);
}

int lna_factory_reset(struct device *dev)
{
	/* Two supplies at one address would both obey, and confirm as one. */
	return check_alone(dev) ?: restart(dev, LNA_REG_DEFAULTS, "restore its factory settings");
}
