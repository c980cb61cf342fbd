// SPDX-License-Identifier: GPL-2.0-only
/*
 * Every change of a setting ends in a restart. The unit is held throughout, and
 * if it is still blocked when the hold ends, however that comes, the driver
 * resets it.
 */
#include <errno.h>
#include <string.h>

#include "cli/clock.h"
#include "cli/interrupt.h"
#include "kernel/command.h"
#include "types/power8/power8.h"

/* The unit saves its outputs 15 s after they change. Its clock may be slow. */
#define SAVE_MS 16000
#define SAVE_PATIENCE_MS 120000
/* The manual does not say how long a restart takes. */
#define BOOT_MS 10000
#define RESET_TRIES 3
#define WATCH_MS 200

static bool same_params(const struct power8_config *a, const struct power8_config *b)
{
	return !memcmp(&a->params, &b->params, sizeof(a->params));
}

static bool same_link(const struct power8_config *a, const struct power8_config *b)
{
	return a->link.baud == b->link.baud && a->link.parity == b->link.parity;
}

/* A speed that the unit has stored is not in use until it restarts. */
static bool is_in_use(const struct device *dev, const struct power8_link *link)
{
	return device_runs_at(dev, link->baud, link->parity);
}

/* An earlier restart would bring back an older state, and so switch loads on. */
static int wait_until_saved(const struct device *dev, unsigned long long *outputs)
{
	long long start = now_ms(), changed = start;

	notice(dev->name, "waiting %d s for the unit to save its outputs", SAVE_MS / 1000);
	while (now_ms() - changed < SAVE_MS) {
		unsigned long long before = *outputs;
		int status;

		interrupt_sleep(WATCH_MS);
		status = power8_read_outputs(dev, outputs);
		if (status)
			return status;
		if (*outputs != before)
			changed = now_ms();
		if (changed - start > SAVE_PATIENCE_MS)
			return fail(dev->name,
				    "its outputs keep changing; try again when the keypad is idle");
	}
	return 0;
}

static int wait_for_boot(const struct device *dev, const struct power8_link *link)
{
	long long end = now_ms() + BOOT_MS;
	int error;

	do {
		/* It replies first and restarts afterwards. */
		interrupt_sleep(WATCH_MS);
		error = power8_try_link(dev, link, 0);
	} while (command_unanswered(error) && now_ms() < end);
	return error;
}

static int restart(struct device *dev, const struct power8_link *link)
{
	bool moving = !is_in_use(dev, link);
	int error = power8_try_reset(dev), status;

	/* After a lost reply, only a new speed can show whether it has restarted. */
	for (int i = 1; moving && error == -ETIMEDOUT && i < RESET_TRIES; i++)
		error = wait_for_boot(dev, link) ? power8_try_reset(dev) : 0;
	if (error == -EREMOTEIO)
		return fail(dev->name, "it refused to restart; cycle its power");
	if (error)
		return device_fail(dev, "restart it", error);

	status = command_move(dev, 0, link->baud, link->parity);
	if (!status && wait_for_boot(dev, link))
		return fail(dev->name, "it has not come back after the restart; check its power");
	return status;
}

static int write_and_restart(struct device *dev, const struct power8_config *old,
			     const struct power8_config *wanted)
{
	int status = 0;

	if (!same_params(old, wanted))
		status = power8_block(dev) ?: power8_write_params(dev, &wanted->params);
	if (!status && !same_link(old, wanted))
		status = power8_write_link(dev, &wanted->link);
	return status ?: restart(dev, &wanted->link);
}

/* Outputs may drop. None may come on, and those in @kept must come back. */
static int check_outputs(const struct device *dev, const struct power8_params *params,
			 unsigned long long before, unsigned long long kept)
{
	long long count = device_number(dev, "output_count");
	bool staggered = (params->flags & POWER8_SOFT) && (params->flags & POWER8_MEMORY);
	long long end = now_ms() + (staggered ? count * params->soft_ms : 0);
	unsigned long long after;
	int status;

	while (now_ms() < end && interrupt_sleep(WATCH_MS))
		;
	status = power8_read_outputs(dev, &after);
	if (status || (!(after & ~before) && !(kept & ~after)))
		return status;
	return fail(
		dev->name,
		"its state memory has changed the outputs from 0x%llx to 0x%llx; check the loads",
		before, after);
}

static int reconfigure(struct device *dev, const struct power8_config *old,
		       const struct power8_config *wanted)
{
	bool remembers = old->params.flags & wanted->params.flags & POWER8_MEMORY;
	unsigned long long outputs;
	struct power8_config now;
	int status = power8_read_outputs(dev, &outputs);

	if (!status && (old->params.flags & POWER8_MEMORY))
		status = wait_until_saved(dev, &outputs);
	if (!status)
		status = interrupt_begin(dev->name);
	if (status)
		return status;

	status = write_and_restart(dev, old, wanted) ?: power8_read_config(dev, &now);
	interrupt_allow();
	if (status)
		return status;
	if (!same_params(&now, wanted) || !same_link(&now, wanted))
		return fail(dev->name, "it has not kept the settings; see 'fieldctl config %s'",
			    dev->name);
	return check_outputs(dev, &now.params, outputs, remembers ? outputs : 0);
}

/* The hold has a descriptor of its own, so that it ends here and not with the program. */
static int reconfigure_held(const struct device *dev, const struct power8_config *old,
			    const struct power8_config *wanted)
{
	struct device held;
	char outputs[32];
	int status = device_open(&held, dev->name, NULL);

	if (status)
		return status;
	/* The driver's reads: on_return=restore learns of the keypad's changes, then acts. */
	device_read(dev, "outputs", outputs, sizeof(outputs));
	status = command_hold(&held) ?: reconfigure(&held, old, wanted);
	device_close(&held);
	device_read(dev, "outputs", outputs, sizeof(outputs));
	return status;
}

int power8_store(struct device *dev, const struct power8_config *old,
		 const struct power8_config *wanted)
{
	if (same_params(old, wanted) && same_link(old, wanted) && is_in_use(dev, &old->link))
		return 0;
	return reconfigure_held(dev, old, wanted);
}

int power8_reset(struct device *dev)
{
	struct power8_config config;

	return power8_read_config(dev, &config) ?: reconfigure_held(dev, &config, &config);
}
