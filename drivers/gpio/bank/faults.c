// SPDX-License-Identifier: GPL-2.0-only
/*
 * Fault inputs and their edges.
 *
 * Older kernels let a program keep a line's interrupt after the chip has gone,
 * and freeing the descriptor under it corrupts the IRQ core. So interrupts do
 * not belong to a chip: they are lent from a pool, and lent again only when the
 * last user has let go.
 */

#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/mutex.h>
#include <linux/slab.h>

#include "bank.h"

struct fieldio_fault_irq {
	struct list_head entry;
	unsigned int irq;
	/* To whom it is lent, if at all, and for which input. */
	struct fieldio_faults *faults;
	unsigned int fault;
};

static DEFINE_MUTEX(fieldio_irq_pool_lock);
static LIST_HEAD(fieldio_irq_pool);

static void fieldio_irq_noop(struct irq_data *data)
{
}

static int fieldio_irq_set_type(struct irq_data *data, unsigned int type)
{
	return type & IRQ_TYPE_LEVEL_MASK ? -EINVAL : 0;
}

/*
 * The character device frees the interrupt to reconfigure a line, and takes the
 * debounce period to be 0 from then on. It tells the chip only of a new one.
 */
static void fieldio_irq_release_resources(struct irq_data *data)
{
	struct fieldio_fault_irq *item = irq_data_get_irq_chip_data(data);

	mutex_lock(&fieldio_irq_pool_lock);
	if (item->faults)
		fieldio_debounce_clear(item->faults, item->fault);
	mutex_unlock(&fieldio_irq_pool_lock);
}

static const struct irq_chip fieldio_irq_chip = {
	.name = "fieldio",
	.irq_mask = fieldio_irq_noop,
	.irq_unmask = fieldio_irq_noop,
	.irq_set_type = fieldio_irq_set_type,
	.irq_release_resources = fieldio_irq_release_resources,
	.flags = IRQCHIP_SKIP_SET_WAKE,
};

static struct fieldio_fault_irq *fieldio_irq_borrow(struct fieldio_faults *faults,
						    unsigned int fault)
{
	struct fieldio_fault_irq *item;
	int irq;

	lockdep_assert_held(&fieldio_irq_pool_lock);

	list_for_each_entry(item, &fieldio_irq_pool, entry)
		if (!item->faults && !irq_has_action(item->irq))
			goto found;

	item = kzalloc(sizeof(*item), GFP_KERNEL);
	if (!item)
		return NULL;

	/* The descriptor names this module as its owner, so a user keeps it loaded. */
	irq = irq_alloc_desc(NUMA_NO_NODE);
	if (irq < 0) {
		kfree(item);
		return NULL;
	}

	irq_set_chip_and_handler(irq, &fieldio_irq_chip, handle_simple_irq);
	irq_set_chip_data(irq, item);
	irq_set_nested_thread(irq, true);
	irq_modify_status(irq, IRQ_NOREQUEST, IRQ_NOPROBE);
	item->irq = irq;
	list_add(&item->entry, &fieldio_irq_pool);
found:
	item->faults = faults;
	item->fault = fault;

	return item;
}

int fieldio_faults_to_irq(struct fieldio_bank *bank, unsigned int fault)
{
	struct fieldio_fault_irq *item;

	mutex_lock(&fieldio_irq_pool_lock);
	item = bank->faults.irqs[fault] ?: fieldio_irq_borrow(&bank->faults, fault);
	WRITE_ONCE(bank->faults.irqs[fault], item);
	mutex_unlock(&fieldio_irq_pool_lock);

	return item ? item->irq : -ENOMEM;
}

static bool fieldio_faults_next(struct fieldio_faults *faults, u32 *state)
{
	spin_lock_bh(&faults->lock);
	/* If the queue overflowed, the last edge at least is right. */
	if (!kfifo_get(&faults->queue, state))
		*state = faults->latest;
	spin_unlock_bh(&faults->lock);

	return *state != faults->delivered;
}

static void fieldio_faults_deliver(struct work_struct *work)
{
	struct fieldio_faults *faults = container_of(work, struct fieldio_faults, work);
	struct fieldio_bank *bank = container_of(faults, struct fieldio_bank, faults);
	unsigned long changed;
	unsigned int i;
	u32 state;

	while (fieldio_faults_next(faults, &state) || !kfifo_is_empty(&faults->queue)) {
		changed = state ^ faults->delivered;
		faults->delivered = state;
		sysfs_notify(&bank->fdev->dev.kobj, NULL, "inputs");

		for_each_set_bit(i, &changed, FIELDIO_FAULTS_MAX) {
			const struct fieldio_fault_irq *item = READ_ONCE(faults->irqs[i]);
			u32 edge = state & BIT(i) ? IRQ_TYPE_EDGE_RISING : IRQ_TYPE_EDGE_FALLING;

			if (item && irq_has_action(item->irq) &&
			    (irq_get_trigger_type(item->irq) & edge))
				handle_nested_irq(item->irq);
		}
	}
}

/* Makes the lines in @mask show @state, with their edges. */
void fieldio_faults_show(struct fieldio_faults *faults, u32 mask, u32 state)
{
	lockdep_assert_held(&faults->lock);

	state = (faults->latest & ~mask) | (state & mask);
	if (state == faults->latest)
		return;

	WRITE_ONCE(faults->latest, state);
	kfifo_put(&faults->queue, state);
	queue_work(system_long_wq, &faults->work);
}

/**
 * fieldio_bank_report_faults() - tell the bank the state of all fault inputs
 * @fdev: the device; process or softirq context, with or without the turn
 * @state: bit 0 is the first input
 *
 * A driver that calls this outside the bank's own calls must stop doing so in
 * a devres action that it adds after registering the bank.
 */
void fieldio_bank_report_faults(struct fieldio_device *fdev, u32 state)
{
	struct fieldio_faults *faults = &fdev->bank->faults;

	spin_lock_bh(&faults->lock);
	if (!faults->reported) {
		faults->delivered = state;
		WRITE_ONCE(faults->latest, state);
		faults->reported = true;
	}
	fieldio_debounce_sample(faults, state);
	spin_unlock_bh(&faults->lock);
}
EXPORT_SYMBOL_GPL(fieldio_bank_report_faults);

/* gpiolib's handler reads the line to learn which edge it was, so it gets that moment's. */
bool fieldio_faults_being_delivered(struct fieldio_bank *bank, u32 *state)
{
	*state = READ_ONCE(bank->faults.delivered);

	return current_work() == &bank->faults.work;
}

static void fieldio_faults_stop(void *data)
{
	struct fieldio_faults *faults = data;

	cancel_delayed_work_sync(&faults->debounce.work);
	cancel_work_sync(&faults->work);
}

static void fieldio_faults_return_irqs(void *data)
{
	struct fieldio_faults *faults = data;
	unsigned int i;

	/* If the probe failed, the guard below was never set. */
	fieldio_faults_stop(faults);

	mutex_lock(&fieldio_irq_pool_lock);
	for (i = 0; i < FIELDIO_FAULTS_MAX; i++)
		if (faults->irqs[i])
			faults->irqs[i]->faults = NULL;
	mutex_unlock(&fieldio_irq_pool_lock);
}

/* Comes before the chip is added. */
int fieldio_faults_init(struct fieldio_bank *bank)
{
	struct fieldio_faults *faults = &bank->faults;

	spin_lock_init(&faults->lock);
	INIT_KFIFO(faults->queue);
	INIT_WORK(&faults->work, fieldio_faults_deliver);
	fieldio_debounce_init(faults);

	return devm_add_action_or_reset(&bank->fdev->dev, fieldio_faults_return_irqs, faults);
}

/* Comes after the chip is added: no handler may be reading a line while it is removed. */
int fieldio_faults_guard_removal(struct fieldio_bank *bank)
{
	return devm_add_action_or_reset(&bank->fdev->dev, fieldio_faults_stop, &bank->faults);
}

void fieldio_faults_exit(void)
{
	struct fieldio_fault_irq *item, *next;

	list_for_each_entry_safe(item, next, &fieldio_irq_pool, entry) {
		irq_free_desc(item->irq);
		kfree(item);
	}
}
