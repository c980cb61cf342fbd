/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef _FIELDIO_BANK_PRIVATE_H
#define _FIELDIO_BANK_PRIVATE_H

#include <linux/fieldio/bank.h>
#include <linux/gpio/driver.h>
#include <linux/kfifo.h>
#include <linux/property.h>
#include <linux/rwsem.h>
#include <linux/spinlock.h>
#include <linux/workqueue.h>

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

struct fieldio_bank {
	struct fieldio_device *fdev;
	const struct fieldio_bank_ops *ops;
	unsigned int n_outputs;
	unsigned int n_faults;
	unsigned int on_release;
	unsigned int on_return;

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

	spinlock_t lock; /* protects the three below, and the requests on the list */
	struct list_head requests;
	/* Outputs to be forgotten by whoever has the turn next. */
	u64 abandoned;
	u64 owed;

	/* With the turn. */
	u64 last_seen;
	unsigned int returns;
	struct fieldio_output outputs[];
};

/* Not gpiochip_get_data(), which is NULL for a call that races with removal. */
#define to_fieldio_bank(c) container_of(c, struct fieldio_bank, chip)

static inline u64 fieldio_bank_all(const struct fieldio_bank *bank)
{
	return GENMASK_ULL(bank->n_outputs - 1, 0);
}

/* The errors after which nothing more can be sent in this turn. */
static inline bool fieldio_ends_turn(int err)
{
	return err == -ETIMEDOUT || err == -EHOSTDOWN || err == -EINTR || err == -ENODEV;
}

/* access.c */
int fieldio_bank_read(struct fieldio_bank *bank, u64 mask, u64 *outputs);
int fieldio_bank_drive(struct fieldio_bank *bank, u64 mask, u64 value, u64 *achieved);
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
int fieldio_bank_write(struct fieldio_bank *bank, u64 mask, u64 value);

/* owed.c */
u64 fieldio_owed(struct fieldio_bank *bank);
void fieldio_owe(struct fieldio_bank *bank, u64 mask);
void fieldio_owed_settle(struct fieldio_bank *bank, u64 mask);
int fieldio_owed_pay(struct fieldio_bank *bank);
void fieldio_owed_give_up(void *data);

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
void fieldio_state_forget(struct fieldio_bank *bank, u64 mask);

/* sysfs.c */
int fieldio_bank_read_policies(struct fieldio_bank *bank);
extern const struct attribute_group fieldio_bank_group;

#endif /* _FIELDIO_BANK_PRIVATE_H */
