// SPDX-License-Identifier: GPL-2.0-only
/*
 * What each output should be, so that on_return=restore can tell a restart and
 * undo it. None of this is ever served as a reading. All of it needs the turn.
 *
 *                  any report                 the device has
 *                ------------->               returned (1)
 *        UNKNOWN                 CONFIRMED  --------------->  TO_RESTORE
 *                <-------------    |   ^    <---------------      |
 *           ^     forgotten, or    |   |     it reads as its      |
 *           |     settled (2)      |   |     level, or the        |
 *           |                      |   |     policy changes       |
 *           |          settled (3) |   | it reads as              |
 *           |                      v   | its level                |
 *           |                     LAGGING                         |
 *           +---------------------- forgotten --------------------+
 *
 * A write that the device answers leads from any state to CONFIRMED, at the
 * level that was reported.
 *
 * In any state an output can also be settling: a pulse or a delayed switch is
 * acting on it. Until that time is up, no report but a write's counts for it.
 *
 * (1) Under on_return=restore: it was offline, or a CONFIRMED output that only
 *     the host can switch has changed.
 * (2) Where a pulse leaves an output is the device's business.
 * (3) Also from UNKNOWN, and only where nobody else switches. The device may
 *     just be late, and its next step would then pass for a restart.
 */

#include <linux/bitops.h>
#include <linux/jiffies.h>
#include <linux/sysfs.h>

#include "bank.h"

/* A pulse or a delayed switch is acting on these outputs, for @ms at most. */
void fieldio_state_unsettle(struct fieldio_bank *bank, u64 mask, unsigned int ms)
{
	u64 end = get_jiffies_64() + msecs_to_jiffies(ms);
	unsigned int line;

	fieldio_for_each_line(line, mask) {
		struct fieldio_output *out = &bank->outputs[line];

		out->settling = true;
		out->settles_at = max(out->settles_at, end);
	}
}

u64 fieldio_state_settling(const struct fieldio_bank *bank)
{
	unsigned int line;
	u64 mask = 0;

	fieldio_for_each_line(line, fieldio_bank_all(bank))
		mask |= (u64)bank->outputs[line].settling << line;

	return mask;
}

/* These outputs are not restored to what they were. */
void fieldio_state_forget(struct fieldio_bank *bank, u64 mask)
{
	unsigned int i;

	for (i = 0; mask && i < bank->n_outputs; i++)
		if ((mask & BIT_ULL(i)) && bank->outputs[i].state != FIELDIO_OUTPUT_LAGGING)
			bank->outputs[i].state = FIELDIO_OUTPUT_UNKNOWN;
}

/* Returns the outputs in @state that are not settling, and their levels in @levels. */
static u64 fieldio_state_find(const struct fieldio_bank *bank, enum fieldio_output_state state,
			      u64 *levels)
{
	unsigned int i;
	u64 mask = 0;

	*levels = 0;
	for (i = 0; i < bank->n_outputs; i++) {
		const struct fieldio_output *out = &bank->outputs[i];

		if (out->state != state || out->settling)
			continue;

		mask |= BIT_ULL(i);
		*levels |= (u64)out->level << i;
	}

	return mask;
}

/* Returns the outputs that can be restored now, and in @levels to what. */
u64 fieldio_state_to_restore(const struct fieldio_bank *bank, u64 *levels)
{
	return fieldio_state_find(bank, FIELDIO_OUTPUT_TO_RESTORE, levels);
}

static bool fieldio_has_returned(const struct fieldio_bank *bank,
				 const struct fieldio_bank_state *seen, u64 written)
{
	u64 levels, confirmed = fieldio_state_find(bank, FIELDIO_OUTPUT_CONFIRMED, &levels);

	if (bank->returns != bank->fdev->returns)
		return true;

	return bank->ops->exclusive &&
	       ((seen->outputs ^ levels) & confirmed & seen->valid & ~written);
}

static void fieldio_output_apply_policy(struct fieldio_output *out, bool restores, bool returned)
{
	if (out->state == FIELDIO_OUTPUT_TO_RESTORE && !restores)
		out->state = FIELDIO_OUTPUT_CONFIRMED;
	else if (out->state == FIELDIO_OUTPUT_CONFIRMED && restores && returned)
		out->state = FIELDIO_OUTPUT_TO_RESTORE;
}

static void fieldio_output_settle(struct fieldio_output *out, bool exclusive)
{
	out->settling = false;
	if (out->state != FIELDIO_OUTPUT_TO_RESTORE)
		out->state = exclusive ? FIELDIO_OUTPUT_LAGGING : FIELDIO_OUTPUT_UNKNOWN;
}

static bool fieldio_output_believes(const struct fieldio_output *out, bool level)
{
	if (out->settling)
		return false;

	switch (out->state) {
	case FIELDIO_OUTPUT_LAGGING:
	case FIELDIO_OUTPUT_TO_RESTORE:
		return level == out->level;
	default:
		return true;
	}
}

/* Takes in what the device said in answer to a read, or to a write of @written. */
void fieldio_state_observe(struct fieldio_bank *bank, const struct fieldio_bank_state *seen,
			   u64 written)
{
	bool returned, restores = READ_ONCE(bank->on_return) == FIELDIO_RETURN_RESTORE;
	u64 changed = (bank->last_seen ^ seen->outputs) & seen->valid;
	u64 now = get_jiffies_64();
	unsigned int i;

	spin_lock(&bank->lock);
	fieldio_state_forget(bank, bank->abandoned);
	bank->abandoned = 0;
	spin_unlock(&bank->lock);

	returned = fieldio_has_returned(bank, seen, written);
	bank->returns = bank->fdev->returns;

	for (i = 0; i < bank->n_outputs; i++) {
		struct fieldio_output *out = &bank->outputs[i];
		bool level = seen->outputs & BIT_ULL(i);

		fieldio_output_apply_policy(out, restores, returned);
		if (out->settling && now > out->settles_at)
			fieldio_output_settle(out, bank->ops->exclusive);

		if ((seen->valid & BIT_ULL(i)) &&
		    ((written & BIT_ULL(i)) || fieldio_output_believes(out, level))) {
			out->state = FIELDIO_OUTPUT_CONFIRMED;
			out->level = level;
		}
	}

	bank->last_seen ^= changed;
	if (changed)
		sysfs_notify(&bank->fdev->dev.kobj, NULL, "outputs");
}
