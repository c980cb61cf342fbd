// SPDX-License-Identifier: GPL-2.0-only
/*
 * What the bank does later: the ends of pulses and cycles, and the limit on the
 * time on. A timer that runs out only makes a switch due, which owed.c delivers.
 *
 * The clock goes on during a suspend. It is an hrtimer because the timer wheel
 * may be late by an eighth of the time.
 */

#include <linux/reboot.h>
#include <linux/suspend.h>

#include "bank.h"

/* A cycle's time starts when its off is confirmed. */
static u64 fieldio_timers_running(const struct fieldio_bank *bank)
{
	return bank->pulsing | (bank->cycling & ~bank->owed);
}

static void fieldio_timers_arm(struct fieldio_bank *bank)
{
	ktime_t next = bank->resume_at ?: KTIME_MAX;
	unsigned int line;

	lockdep_assert_held(&bank->lock);

	fieldio_for_each_line(line, fieldio_timers_running(bank))
		next = min(next, bank->outputs[line].ends_at);
	fieldio_for_each_line(line, bank->expiring)
		next = min(next, bank->outputs[line].expires_at);

	if (next != KTIME_MAX && !bank->stopping)
		hrtimer_start(&bank->timer, next, HRTIMER_MODE_ABS);
}

/* @kind is the bank's mask of pulses or of cycles. */
void fieldio_timers_start(struct fieldio_bank *bank, u64 *kind, u64 mask, unsigned int ms)
{
	ktime_t end = ktime_add_ms(ktime_get_boottime(), ms);
	unsigned int line;

	spin_lock(&bank->lock);
	bank->pulsing &= ~mask;
	bank->cycling &= ~mask;
	bank->due_on &= ~mask;
	*kind |= mask;
	fieldio_for_each_line(line, mask) {
		bank->outputs[line].ends_at = end;
		bank->outputs[line].timer_ms = ms;
	}
	fieldio_timers_arm(bank);
	spin_unlock(&bank->lock);
}

/* Offs that were due have been confirmed. */
void fieldio_timers_paid(struct fieldio_bank *bank, u64 mask)
{
	ktime_t now = ktime_get_boottime();
	unsigned int line;

	spin_lock(&bank->lock);
	fieldio_for_each_line(line, mask & bank->cycling)
		bank->outputs[line].ends_at = ktime_add_ms(now, bank->outputs[line].timer_ms);
	fieldio_timers_arm(bank);
	spin_unlock(&bank->lock);
}

static void fieldio_timers_limit(struct fieldio_bank *bank, u64 mask)
{
	unsigned int line;

	if (!mask)
		return;

	bank->expiring |= mask;
	fieldio_for_each_line(line, mask)
		bank->outputs[line].expires_at = ktime_add_ms(ktime_get_boottime(),
							      bank->ruling->max_on_ms[line]);
	fieldio_timers_arm(bank);
}

/* The device has confirmed a caller's write, which takes the place of the lines' timers. */
void fieldio_timers_written(struct fieldio_bank *bank, u64 mask, u64 value)
{
	spin_lock(&bank->lock);
	bank->pulsing &= ~mask;
	bank->cycling &= ~mask;
	bank->due_on &= ~mask;
	bank->expiring &= ~mask;
	fieldio_timers_limit(bank, mask & value & bank->watched);
	spin_unlock(&bank->lock);
}

/*
 * With the turn, when more is known of the loads. The limit holds whoever
 * switched a line on, and a line that is restored keeps the time that it had.
 */
void fieldio_timers_watch(struct fieldio_bank *bank)
{
	u64 restored, on = bank->ruling->loads.on;

	fieldio_state_to_restore(bank, &restored);

	spin_lock(&bank->lock);
	bank->expiring &= on | restored;
	fieldio_timers_limit(bank, on & bank->watched & ~bank->expiring & ~bank->owed);
	spin_unlock(&bank->lock);
}

/* Has the bank catch up at this time, when the rules let it go on. */
void fieldio_timers_resume_at(struct fieldio_bank *bank, ktime_t time)
{
	spin_lock(&bank->lock);
	bank->resume_at = min_not_zero(bank->resume_at, time);
	fieldio_timers_arm(bank);
	spin_unlock(&bank->lock);
}

/* Makes due what the timers that have run out were for. */
void fieldio_timers_expire(struct fieldio_bank *bank)
{
	u64 ended = 0, expired = 0, cycled;
	ktime_t now = ktime_get_boottime();
	unsigned int line;

	spin_lock(&bank->lock);
	fieldio_for_each_line(line, fieldio_timers_running(bank))
		ended |= (u64)(bank->outputs[line].ends_at <= now) << line;
	fieldio_for_each_line(line, bank->expiring)
		expired |= (u64)(bank->outputs[line].expires_at <= now) << line;
	if (bank->resume_at <= now)
		bank->resume_at = 0;

	cycled = ended & bank->cycling;
	bank->cycling &= ~cycled;
	bank->due_on |= cycled;
	fieldio_owe_locked(bank, (ended & ~cycled) | expired);
	fieldio_timers_arm(bank);
	spin_unlock(&bank->lock);

	if (expired)
		dev_warn_ratelimited(&bank->fdev->dev,
				     "outputs %#llx have been on for too long; switching them off\n",
				     expired);
}

static void fieldio_timers_work(struct work_struct *work)
{
	struct fieldio_bank *bank = container_of(work, struct fieldio_bank, timer_work);
	struct fieldio_device *fdev = bank->fdev;
	u64 owed;
	int ret;

	ret = fieldio_begin(fdev);
	if (ret)
		fieldio_timers_expire(bank);
	else
		ret = fieldio_end(fdev, fieldio_bank_catch_up(bank, U64_MAX));

	owed = fieldio_owed(bank);
	if (owed && ret != -ENODEV)
		dev_err_ratelimited(&fdev->dev,
				    "cannot switch outputs %#llx off in time; it stays due\n",
				    owed);
	if (ret || owed)
		fieldio_poll_now(fdev);
}

static enum hrtimer_restart fieldio_timers_fire(struct hrtimer *timer)
{
	struct fieldio_bank *bank = container_of(timer, struct fieldio_bank, timer);

	queue_work(system_freezable_wq, &bank->timer_work);

	return HRTIMER_NORESTART;
}

/* None of these events switches anything, so the log must tell what they cut short. */
static void fieldio_timers_warn(struct fieldio_bank *bank, const char *event)
{
	struct device *dev = &bank->fdev->dev;
	u64 on, off;

	spin_lock(&bank->lock);
	on = bank->owed | bank->pulsing | bank->expiring;
	off = bank->due_on | bank->cycling;
	spin_unlock(&bank->lock);

	if (on)
		dev_warn(dev, "%s: outputs %#llx were due to go off, and may be on\n", event, on);
	if (off)
		dev_warn(dev, "%s: outputs %#llx were due to come on, and may be off\n", event,
			 off);
}

static int fieldio_timers_on_reboot(struct notifier_block *block, unsigned long event, void *unused)
{
	fieldio_timers_warn(container_of(block, struct fieldio_bank, reboot), "shutdown");

	return NOTIFY_DONE;
}

static int fieldio_timers_on_sleep(struct notifier_block *block, unsigned long event, void *unused)
{
	if (event == PM_SUSPEND_PREPARE || event == PM_HIBERNATION_PREPARE)
		fieldio_timers_warn(container_of(block, struct fieldio_bank, sleep), "suspend");

	return NOTIFY_DONE;
}

/* Sends away the callers who wait, or removing the chip would wait for them. */
void fieldio_timers_stop(void *data)
{
	struct fieldio_bank *bank = data;

	spin_lock(&bank->lock);
	WRITE_ONCE(bank->stopping, true);
	spin_unlock(&bank->lock);

	wake_up_all(&bank->wait);
	hrtimer_cancel(&bank->timer);
	cancel_work_sync(&bank->timer_work);
}

static void fieldio_timers_exit(void *data)
{
	struct fieldio_bank *bank = data;

	/* If the probe failed, nobody has. */
	fieldio_timers_stop(bank);
	unregister_pm_notifier(&bank->sleep);
	fieldio_timers_warn(bank, "detach");
	fieldio_poll_insist(bank->fdev, false);
}

int fieldio_timers_init(struct fieldio_bank *bank)
{
	struct device *dev = &bank->fdev->dev;

	compat_hrtimer_setup(&bank->timer, fieldio_timers_fire, CLOCK_BOOTTIME, HRTIMER_MODE_ABS);
	INIT_WORK(&bank->timer_work, fieldio_timers_work);
	bank->reboot.notifier_call = fieldio_timers_on_reboot;
	bank->sleep.notifier_call = fieldio_timers_on_sleep;

	return register_pm_notifier(&bank->sleep) ?:
	       devm_add_action_or_reset(dev, fieldio_timers_exit, bank) ?:
	       devm_register_reboot_notifier(dev, &bank->reboot);
}
