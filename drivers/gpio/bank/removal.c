// SPDX-License-Identifier: GPL-2.0-only
/*
 * Removing a chip while lines are held, on kernels that do not make that safe.
 *
 * Each requested line holds a reference to the GPIO device and to the module.
 * The gpiolib of Linux 6.1 never drops those once the chip is gone, so every
 * unplug would use up some of its 1024 numbers for good. They are dropped here
 * instead, but only for holders that cannot come to harm: a request through the
 * character device has a reference of its own, and a kernel consumer has none.
 */

#include <linux/delay.h>
#include <linux/gpio/consumer.h>
#include <linux/module.h>
#include <linux/ptrace.h>
#include <linux/sched/task_stack.h>
#include <linux/string.h>
#include <uapi/linux/gpio.h>

#include <asm/syscall.h>

#include "bank.h"

/* For a release that gpiolib began just before the removal to reach the bank. */
#define FIELDIO_RELEASE_GRACE_MS	50

/* gpiolib does not say who is asking. */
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

static int fieldio_is_gpio_device(struct device *dev, void *found)
{
	if (!dev->bus || strcmp(dev->bus->name, "gpio"))
		return 0;

	*(struct device **)found = get_device(dev);

	return 1;
}

/*
 * No header shows whether the fix has been backported, so try it on references
 * of our own. Nobody can take new ones any more, and a holder that drops its
 * own meanwhile only makes this leak.
 */
static bool fieldio_gpiolib_leaks(struct device *gdev, struct module *owner, struct gpio_desc *desc)
{
	unsigned int before;

	__module_get(owner);
	get_device(gdev);
	before = kref_read(&gdev->kobj.kref);
	gpiod_put(desc);
	if (kref_read(&gdev->kobj.kref) != before)
		return false;

	put_device(gdev);
	module_put(owner);

	return true;
}

static void fieldio_remove_held_chip(struct fieldio_bank *bank)
{
	struct gpio_chip *chip = &bank->chip;
	struct module *owner = chip->parent->driver->owner;
	unsigned int orphans, held = find_first_bit(bank->held_by_programs, chip->ngpio);
	struct gpio_desc *desc = held < chip->ngpio ? gpio_to_desc(chip->base + held) : NULL;
	struct device *gdev = NULL;

	device_for_each_child(chip->parent, &gdev, fieldio_is_gpio_device);
	gpiochip_remove(chip);

	/* Older kernels do not wait for free(), which may be switching a line off. */
	if (!bitmap_empty(bank->held_by_programs, chip->ngpio))
		msleep(FIELDIO_RELEASE_GRACE_MS);
	down_write(&bank->releasing);
	orphans = bitmap_weight(bank->held_by_programs, chip->ngpio);
	up_write(&bank->releasing);

	if (orphans && gdev && desc && fieldio_gpiolib_leaks(gdev, owner, desc)) {
		while (orphans--) {
			put_device(gdev);
			module_put(owner);
		}
	}
	put_device(gdev);
}

void fieldio_bank_remove_chip(void *data)
{
	struct fieldio_bank *bank = data;

	if (COMPAT_GPIO_REMOVAL_IS_SAFE)
		gpiochip_remove(&bank->chip);
	else
		fieldio_remove_held_chip(bank);
}
