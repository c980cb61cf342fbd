// SPDX-License-Identifier: GPL-2.0-only
/* A supply judges a user key only once that has replaced the old one. */
#include <errno.h>

#include "cli/interrupt.h"
#include "types/lna-psu/lna-psu.h"

#define KEY_SIZE 4

/* Returns a negative errno, and leaves the last command in @cmd. */
static int store(const struct device *dev, uint32_t key, struct fieldio_user_command *cmd)
{
	int error;

	*cmd = lna_write(LNA_REG_KEY, key, KEY_SIZE);
	cmd->flags = FIELDIO_COMMAND_IDEMPOTENT;
	error = command_try(dev, cmd);
	if (error || lna_value(cmd) != key)
		return error ?: -EIO;

	*cmd = lna_read(LNA_REG_KEY_INVALID, 1);
	return command_try(dev, cmd) ?: (lna_value(cmd) ? -EKEYREJECTED : 0);
}

static bool put_back(const struct device *dev, uint32_t key)
{
	struct fieldio_user_command cmd = lna_read(LNA_REG_KEY, KEY_SIZE);

	return (!command_try(dev, &cmd) && lna_value(&cmd) == key) || !store(dev, key, &cmd);
}

/* @valid is the old key, or NULL if that was invalid too. */
static int replace(const struct device *dev, uint32_t key, const uint32_t *valid)
{
	struct fieldio_user_command cmd;
	int error = store(dev, key, &cmd);

	if (!error)
		return 0;
	/* This may be the last copy, which matters more than its secrecy. */
	if (valid && !put_back(dev, *valid))
		return fail(
			dev->name,
			"the new key failed and the valid one may be lost; check the cable, then set key=0x%08x again",
			*valid);
	if (error != -EKEYREJECTED)
		return command_fail(dev, &cmd, "store the key", error);
	return fail(dev->name, "%s; check the key, and write hex with 0x",
		    valid ? "it finds that key invalid, so the old one is back" :
			    "it has stored the key but finds it invalid");
}

int lna_set_key(struct device *dev, const struct change *change)
{
	struct fieldio_user_command invalid = lna_read(LNA_REG_KEY_INVALID, 1);
	struct fieldio_user_command stored = lna_read(LNA_REG_KEY, KEY_SIZE);
	int status = command_run(dev, &invalid, "check the old key");
	uint32_t old;

	status = status ?: command_run(dev, &stored, "read the old key");
	status = status ?: interrupt_begin(dev->name);
	if (status)
		return status;

	old = lna_value(&stored);
	status = replace(dev, change->value.number, lna_value(&invalid) ? NULL : &old);
	interrupt_allow();
	return status;
}
