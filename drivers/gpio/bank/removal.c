// SPDX-License-Identifier: GPL-2.0-only
/*
 * Removing a chip while lines are held. Newer kernels need only
 * gpiochip_remove(). Older ones have two faults that are made up for here:
 *
 * They do not wait for calls into the chip. So the bank's memory lasts as long
 * as the GPIO device, to which every caller has a reference, and a late call
 * finds it marked as removed.
 *
 * A line that is released after the removal keeps its references to the GPIO
 * device and the module, so on Linux 6.1 every unplug would use up some of the
 * 1024 line numbers for good. They are dropped here instead, but only for
 * programs: a request through the character device has a reference of its own,
 * while a kernel consumer would be left with a descriptor that has been freed.
 */

#include <linux/fs.h>
#include <linux/gpio/consumer.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/ptrace.h>
#include <linux/sched/task_stack.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <uapi/linux/gpio.h>

#include <asm/syscall.h>

#include "bank.h"

/* Whether a call from gpiolib may use the device, until fieldio_bank_leave(). */
bool fieldio_bank_enter(struct fieldio_bank *bank)
{
	down_read(&bank->calls);
	if (!bank->removed)
		return true;

	up_read(&bank->calls);

	return false;
}

void fieldio_bank_leave(struct fieldio_bank *bank)
{
	up_read(&bank->calls);
}

/* gpiolib makes the same calls for a program as for a kernel consumer. */
static bool fieldio_is_line_ioctl(void)
{
	unsigned long args[6];

	if (current->flags & PF_KTHREAD)
		return false;

	syscall_get_arguments(current, current_pt_regs(), args);

	return (u32)args[1] == GPIO_V2_GET_LINE_IOCTL || (u32)args[1] == GPIO_GET_LINEEVENT_IOCTL ||
	       (u32)args[1] == GPIO_GET_LINEHANDLE_IOCTL;
}

int fieldio_gpio_request(struct gpio_chip *chip, unsigned int offset)
{
	if (!COMPAT_GPIO_REMOVAL_IS_SAFE && fieldio_is_line_ioctl())
		set_bit(offset, to_fieldio_bank(chip)->held_by_programs);

	return 0;
}

/* This release began before the removal, so gpiolib drops its references after all. */
void fieldio_bank_released_late(struct fieldio_bank *bank, unsigned int offset)
{
	if (test_bit(offset, bank->held_by_programs)) {
		get_device(bank->gdev);
		__module_get(bank->chip.owner);
	}
}

static int fieldio_is_gpio_device(struct device *dev, void *found)
{
	if (!dev->bus || strcmp(dev->bus->name, "gpio"))
		return 0;

	*(struct device **)found = get_device(dev);

	return 1;
}

static struct device *fieldio_gpio_device_of(struct device *parent)
{
	struct device *gdev = NULL;

	device_for_each_child(parent, &gdev, fieldio_is_gpio_device);

	return gdev;
}

static bool fieldio_spare_chip_leaks(struct device *parent)
{
	struct gpio_chip chip = { .parent = parent, .base = -1, .ngpio = 1 };
	struct gpio_desc *desc;
	struct device *gdev;
	bool leaks = false;

	if (gpiochip_add_data(&chip, NULL))
		return false;

	desc = gpio_to_desc(chip.base);
	gdev = fieldio_gpio_device_of(parent);
	gpiochip_remove(&chip);

	/* Unless somebody has opened it in that moment. */
	if (gdev && kref_read(&gdev->kobj.kref) == 1) {
		get_device(gdev);
		gpiod_put(desc);
		leaks = kref_read(&gdev->kobj.kref) == 2;
		if (leaks)
			put_device(gdev);
	}
	put_device(gdev);

	return leaks;
}

/*
 * No header shows whether the fix has been backported, so try it. That takes a
 * spare chip: the same gpiolib oopses if the line is one that a program watches.
 */
static bool fieldio_gpiolib_leaks(void)
{
	static DEFINE_MUTEX(lock);
	struct device *parent;
	bool leaks = false;

	mutex_lock(&lock);
	parent = root_device_register(KBUILD_MODNAME);
	if (!IS_ERR(parent)) {
		leaks = fieldio_spare_chip_leaks(parent);
		root_device_unregister(parent);
	}
	mutex_unlock(&lock);

	return leaks;
}

void fieldio_bank_remove_chip(void *data)
{
	struct fieldio_bank *bank = data;
	struct gpio_chip *chip = &bank->chip;
	unsigned int i;
	bool leaks;

	if (COMPAT_GPIO_REMOVAL_IS_SAFE) {
		/* Linux 6.18.9 leaves these in /sys/class/gpio, with nothing behind them. */
		for (i = 0; i < chip->ngpio; i++)
			gpiod_unexport(gpio_to_desc(chip->base + i));
		gpiochip_remove(chip);
		return;
	}

	bank->gdev = fieldio_gpio_device_of(chip->parent);
	gpiochip_remove(chip);
	leaks = COMPAT_GPIO_MAY_LEAK && bank->gdev &&
		!bitmap_empty(bank->held_by_programs, chip->ngpio) && fieldio_gpiolib_leaks();

	down_write(&bank->calls);
	bank->removed = true;
	if (!leaks)
		bitmap_zero(bank->held_by_programs, chip->ngpio);
	for_each_set_bit(i, bank->held_by_programs, chip->ngpio) {
		put_device(bank->gdev);
		module_put(chip->owner);
	}
	up_write(&bank->calls);
}

void fieldio_bank_free(void *data)
{
	struct fieldio_bank *bank = data;
	struct device *gdev = bank->gdev;

	if (!gdev) {
		kfree(bank);
		return;
	}

	/* The action may run when this module is gone. Without it the memory only leaks. */
	devm_add_action(gdev, kfree_link, bank);
	put_device(gdev);
}
