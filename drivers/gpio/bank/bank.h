/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _FIELDIO_BANK_PRIVATE_H
#define _FIELDIO_BANK_PRIVATE_H

#include <linux/fieldio.h>
#include <linux/fieldio/bank.h>
#include <linux/gpio/driver.h>
#include <linux/hrtimer.h>
#include <linux/kfifo.h>
#include <linux/notifier.h>
#include <linux/property.h>
#include <linux/rwsem.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#include "rules.h"

#define FIELDIO_LINES_MAX	(FIELDIO_OUTPUTS_MAX + FIELDIO_FAULTS_MAX)

enum fieldio_on_release {
	FIELDIO_RELEASE_KEEP,
	FIELDIO_RELEASE_OFF,
	FIELDIO_RELEASE_POLICIES
};

enum fieldio_on_return {
	FIELDIO_RETURN_ADOPT,
	FIELDIO_RETURN_RESTORE,
	FIELDIO_RETURN_POLICIES
};

/* state.c draws the transitions. */
enum fieldio_output_state {
	FIELDIO_OUTPUT_UNKNOWN,
	FIELDIO_OUTPUT_CONFIRMED,
	FIELDIO_OUTPUT_TO_RESTORE,
	FIELDIO_OUTPUT_LAGGING,
};

struct fieldio_output {
	/* Under the bank's lock: the end and length of a pulse or cycle, and the limit's end. */
	ktime_t ends_at;
	ktime_t expires_at;
	u32 timer_ms;

	u64 settles_at;
	enum fieldio_output_state state;
	bool settling;
	/* What it was last confirmed to be. */
	bool level;
};

struct fieldio_fault_irq;

struct fieldio_debounce {
	/* The inputs that have a period, and those of them whose change is yet to be confirmed. */
	u32 enabled;
	u32 pending;
	unsigned long period[FIELDIO_FAULTS_MAX];
	u64 due[FIELDIO_FAULTS_MAX];
	struct delayed_work work;
};

struct fieldio_faults {
	spinlock_t lock; /* protects the four below */
	struct fieldio_debounce debounce;
	/* What the lines show. */
	u32 latest;
	bool reported;
	/* States whose edges are yet to be delivered. */
	DECLARE_KFIFO(queue, u32, 32);

	struct work_struct work;
	u32 delivered;
	struct fieldio_fault_irq *irqs[FIELDIO_FAULTS_MAX];
};

/* Only a bank that has one of these rules pays for this. */
struct fieldio_ruling {
	struct fieldio_rules rules;
	u32 max_on_ms[FIELDIO_OUTPUTS_MAX];
	/* The interlocks as they were given. */
	u64 groups[FIELDIO_OUTPUTS_MAX];
	unsigned int n_groups;
	/* With the turn. */
	struct fieldio_loads loads;
};

/**
 * struct fieldio_order - a write or a pulse, on its way through the rules
 * @entry: on the bank's list, where an off can cancel it
 * @mask: the lines that are yet to be sent
 * @value: their levels
 * @ms: the length of a pulse
 * @send: sends some of the lines, and returns in @achieved those that were confirmed
 * @deadline: when a first line must have come on, or 0
 * @until: when the next step is due
 * @achieved: the lines that have been confirmed
 * @failed: those that the last step has failed on
 * @cancelled: one of its lines has been switched off since
 */
struct fieldio_order {
	struct list_head entry;
	u64 mask;
	u64 value;
	unsigned int ms;
	int (*send)(struct fieldio_bank *bank, const struct fieldio_order *order, u64 mask,
		    u64 *achieved);
	ktime_t deadline;
	ktime_t until;
	u64 achieved;
	u64 failed;
	bool cancelled;
};

struct fieldio_bank {
	struct fieldio_device *fdev;
	const struct fieldio_bank_ops *ops;
	unsigned int n_outputs;
	unsigned int n_faults;
	unsigned int on_release;
	unsigned int on_return;

	/* Fixed by the probe. A rule can hold @ruled lines back, and limits @watched ones. */
	struct fieldio_ruling *ruling;
	u64 ruled;
	u64 watched;
	u64 inverted;
	u64 initial;
	u64 initial_mask;

	struct gpio_chip chip;
	struct software_node names;
	struct property_entry name_props[2];
	/* Lines that their present holder has asked to be outputs, and those that it has driven. */
	DECLARE_BITMAP(made_output, FIELDIO_OUTPUTS_MAX);
	DECLARE_BITMAP(driven, FIELDIO_OUTPUTS_MAX);
	/* Those whose drive mode cannot work. */
	DECLARE_BITMAP(mode_refused, FIELDIO_OUTPUTS_MAX);
	struct fieldio_faults faults;

	/* For older kernels; see removal.c. */
	struct rw_semaphore calls;
	bool removed;
	struct device *gdev;
	DECLARE_BITMAP(held_by_programs, FIELDIO_LINES_MAX);

	struct hrtimer timer;
	struct work_struct timer_work;
	struct notifier_block reboot;
	struct notifier_block sleep;
	/* For the callers of orders. */
	wait_queue_head_t wait;

	spinlock_t lock; /* protects this paragraph, and the requests on the list */
	struct list_head requests;
	struct list_head orders;
	/* Outputs to be forgotten by whoever has the turn next. */
	u64 abandoned;
	/* Those that are due to go off, and to come on. */
	u64 owed;
	u64 due_on;
	/* Those that will be when their pulse, their limit or their cycle ends. */
	u64 pulsing;
	u64 expiring;
	u64 cycling;
	/* When the rules let the bank go on with what is due, or 0. */
	ktime_t resume_at;
	bool stopping;

	/* With the turn. */
	u64 last_seen;
	/* Outputs that have not been written since the device began a pulse on them. */
	u64 pulsed;
	unsigned int returns;
	/* How often in a row the device has refused what the bank does by itself. */
	unsigned int refusals;
	struct fieldio_output outputs[];
};

/* Not gpiochip_get_data(), which is NULL for a call that races with removal. */
#define to_fieldio_bank(c) container_of(c, struct fieldio_bank, chip)

static inline u64 fieldio_bank_all(const struct fieldio_bank *bank)
{
	return GENMASK_ULL(bank->n_outputs - 1, 0);
}

static inline struct fieldio_bank *dev_to_bank(struct device *dev)
{
	return to_fieldio_device(dev)->bank;
}

/* The errors of a write that leave open whether it has switched anything. */
static inline bool fieldio_may_have_run(int err)
{
	return err == -ETIMEDOUT || err == -EINTR || err == -EIO || err == -ENODEV;
}

/* The errors after which nothing more can be sent in this turn. */
static inline bool fieldio_ends_turn(int err)
{
	return err == -ETIMEDOUT || err == -EHOSTDOWN || err == -EINTR || err == -ENODEV;
}

/* access.c */
int fieldio_bank_read(struct fieldio_bank *bank, u64 mask, u64 *outputs);
int fieldio_bank_drive(struct fieldio_bank *bank, u64 mask, u64 value, u64 *achieved);
int fieldio_bank_look(struct fieldio_bank *bank, u64 mask);
void fieldio_bank_observe(struct fieldio_bank *bank, struct fieldio_bank_state *seen, u64 written);
void fieldio_loads_doubt(struct fieldio_bank *bank, u64 mask, u64 value);
void fieldio_bank_restore_soon(struct fieldio_bank *bank);

/* debounce.c */
void fieldio_debounce_init(struct fieldio_faults *faults);
void fieldio_debounce_sample(struct fieldio_faults *faults, u32 state);
int fieldio_debounce_set(struct fieldio_bank *bank, unsigned int fault, unsigned int us);
void fieldio_debounce_clear(struct fieldio_faults *faults, unsigned int fault);

/* faults.c */
int fieldio_faults_init(struct fieldio_bank *bank);
int fieldio_faults_guard_removal(struct fieldio_bank *bank);
int fieldio_faults_to_irq(struct fieldio_bank *bank, unsigned int fault);
void fieldio_faults_show(struct fieldio_faults *faults, u32 mask, u32 state);
bool fieldio_faults_being_delivered(struct fieldio_bank *bank, u32 *state);
void fieldio_faults_exit(void);

/* merge.c */
int fieldio_bank_write_merged(struct fieldio_bank *bank, u64 mask, u64 value);

/* names.c */
int fieldio_bank_add_names(struct fieldio_bank *bank);
ssize_t fieldio_bank_show_names(struct fieldio_bank *bank, char *buf);

/* options.c */
int fieldio_bank_read_rules(struct fieldio_bank *bank);

/* order.c */
int fieldio_order_advance(struct fieldio_bank *bank, struct fieldio_order *order);
int fieldio_order_run(struct fieldio_bank *bank, struct fieldio_order *order);
void fieldio_order_cancel(struct fieldio_bank *bank, u64 off);
int fieldio_bank_write(struct fieldio_bank *bank, u64 mask, u64 value);

/* owed.c */
u64 fieldio_owed(struct fieldio_bank *bank);
void fieldio_owe(struct fieldio_bank *bank, u64 mask);
void fieldio_owe_locked(struct fieldio_bank *bank, u64 mask);
void fieldio_owe_initial(struct fieldio_bank *bank);
void fieldio_owed_settle(struct fieldio_bank *bank, u64 mask);
int fieldio_owed_pay(struct fieldio_bank *bank, u64 mask);
int fieldio_bank_catch_up(struct fieldio_bank *bank, u64 fresh);

/* pulse.c */
int fieldio_bank_pulse(struct fieldio_bank *bank, u64 mask, unsigned int ms);
int fieldio_bank_cycle(struct fieldio_bank *bank, u64 mask, unsigned int ms);

/* removal.c */
bool fieldio_bank_enter(struct fieldio_bank *bank);
void fieldio_bank_leave(struct fieldio_bank *bank);
int fieldio_gpio_request(struct gpio_chip *chip, unsigned int offset);
void fieldio_bank_released_late(struct fieldio_bank *bank, unsigned int offset);
void fieldio_bank_remove_chip(void *data);
void fieldio_bank_free(void *data);

/* state.c */
void fieldio_state_observe(struct fieldio_bank *bank, const struct fieldio_bank_state *seen,
			   u64 written);
u64 fieldio_state_to_restore(const struct fieldio_bank *bank, u64 *levels);
void fieldio_state_unsettle(struct fieldio_bank *bank, u64 mask, unsigned int ms);
u64 fieldio_state_settling(const struct fieldio_bank *bank);
void fieldio_state_forget(struct fieldio_bank *bank, u64 mask);

/* sysfs.c */
int fieldio_bank_read_policies(struct fieldio_bank *bank);
extern const struct attribute_group fieldio_bank_group;

/* sysfs-rules.c */
extern const struct attribute_group fieldio_rules_group;

/* timers.c */
int fieldio_timers_init(struct fieldio_bank *bank);
void fieldio_timers_stop(void *data);
void fieldio_timers_start(struct fieldio_bank *bank, u64 *kind, u64 mask, unsigned int ms);
void fieldio_timers_paid(struct fieldio_bank *bank, u64 mask);
void fieldio_timers_written(struct fieldio_bank *bank, u64 mask, u64 value);
void fieldio_timers_watch(struct fieldio_bank *bank);
void fieldio_timers_resume_at(struct fieldio_bank *bank, ktime_t time);
void fieldio_timers_expire(struct fieldio_bank *bank);

#endif /* _FIELDIO_BANK_PRIVATE_H */
