// SPDX-License-Identifier: GPL-2.0-only
/* The freezer waits for callers and for work items, and gives up after 20 s. */

#include <linux/freezer.h>
#include <linux/suspend.h>

#include "core.h"

/* From just before the freezer runs until it has finished. */
static bool fieldio_freezing;

/**
 * fieldio_must_give_way() - whether a suspend is waiting for the current task
 *
 * Return: true if it should spend no more time on a device that has just been silent.
 */
bool fieldio_must_give_way(void)
{
	return freezing(current) || (READ_ONCE(fieldio_freezing) && current_work());
}
EXPORT_SYMBOL_GPL(fieldio_must_give_way);

static int fieldio_pm_event(struct notifier_block *block, unsigned long event, void *unused)
{
	WRITE_ONCE(fieldio_freezing, event == PM_SUSPEND_PREPARE ||
		   event == PM_HIBERNATION_PREPARE || event == PM_RESTORE_PREPARE);

	return NOTIFY_DONE;
}

struct notifier_block fieldio_pm_notifier = { .notifier_call = fieldio_pm_event };

/* Consumers may switch lines as they suspend, from work items too, and get all their tries. */
static int fieldio_pm_prepare(struct device *dev)
{
	WRITE_ONCE(fieldio_freezing, false);

	return 0;
}

const struct dev_pm_ops fieldio_pm_ops = { .prepare = fieldio_pm_prepare };
