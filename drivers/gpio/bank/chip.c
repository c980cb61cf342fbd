// SPDX-License-Identifier: GPL-2.0-only
/* The output bank as a gpiochip: outputs first, then the fault inputs. */

#include <linux/bitmap.h>
#include <linux/module.h>
#include <linux/pinctrl/pinconf-generic.h>
#include <linux/slab.h>

#include "bank.h"

struct fieldio_release {
	struct work_struct work;
	struct fieldio_bank *bank;
	unsigned int offset;
};

static u64 fieldio_outputs_of(const struct fieldio_bank *bank, const unsigned long *lines)
{
	u64 outputs;

	bitmap_to_arr64(&outputs, lines, bank->n_outputs);

	return outputs;
}

static int fieldio_gpio_get_multiple(struct gpio_chip *chip, unsigned long *mask,
				     unsigned long *bits)
{
	struct fieldio_bank *bank = to_fieldio_bank(chip);
	u64 wanted = fieldio_outputs_of(bank, mask);
	unsigned int i, first_fault = bank->n_outputs;
	u64 outputs = 0;
	u32 faults;
	int ret;

	if (!fieldio_faults_being_delivered(bank, &faults) || wanted) {
		if (!fieldio_bank_enter(bank))
			return -ENODEV;
		ret = fieldio_bank_read(bank, wanted, &outputs);
		fieldio_bank_leave(bank);
		if (ret)
			return ret;
		faults = READ_ONCE(bank->faults.latest);
	}

	for_each_set_bit(i, mask, chip->ngpio)
		__assign_bit(i, bits, i < first_fault ? outputs & BIT_ULL(i) :
							faults & BIT(i - first_fault));

	return 0;
}

static int fieldio_gpio_get(struct gpio_chip *chip, unsigned int offset)
{
	DECLARE_BITMAP(mask, FIELDIO_LINES_MAX) = { };
	DECLARE_BITMAP(bits, FIELDIO_LINES_MAX) = { };

	__set_bit(offset, mask);

	return fieldio_gpio_get_multiple(chip, mask, bits) ?: test_bit(offset, bits);
}

/* @log is for the calls whose errors gpiolib may drop. */
static int fieldio_gpio_drive(struct fieldio_bank *bank, u64 mask, u64 value, bool log)
{
	unsigned int i;
	int ret;

	if (!fieldio_bank_enter(bank))
		return -ENODEV;

	ret = fieldio_bank_write(bank, mask, value);
	if (ret && log)
		dev_err_ratelimited(&bank->fdev->dev, "cannot set outputs %#llx/%#llx: %pe\n",
				    value & mask, mask, ERR_PTR(ret));
	fieldio_bank_leave(bank);

	/* A lone request that was refused or never sent has driven nothing. */
	if (ret == -EBUSY || (hweight64(mask) == 1 && ret && !fieldio_may_have_run(ret)))
		mask = 0;

	for (i = 0; i < bank->n_outputs; i++)
		if (mask & BIT_ULL(i))
			set_bit(i, bank->driven);

	return ret;
}

static int fieldio_gpio_set_multiple(struct gpio_chip *chip, unsigned long *mask,
				     unsigned long *bits)
{
	struct fieldio_bank *bank = to_fieldio_bank(chip);

	if (find_next_bit(mask, chip->ngpio, bank->n_outputs) < chip->ngpio)
		return -EPERM;

	return fieldio_gpio_drive(bank, fieldio_outputs_of(bank, mask),
				  fieldio_outputs_of(bank, bits), true);
}

static int fieldio_gpio_set(struct gpio_chip *chip, unsigned int offset, int value)
{
	struct fieldio_bank *bank = to_fieldio_bank(chip);

	if (offset >= bank->n_outputs)
		return -EPERM;

	return fieldio_gpio_drive(bank, BIT_ULL(offset), value ? U64_MAX : 0, true);
}

static int fieldio_gpio_direction_output(struct gpio_chip *chip, unsigned int offset, int value)
{
	struct fieldio_bank *bank = to_fieldio_bank(chip);

	if (offset >= bank->n_outputs)
		return -EPERM;

	if (test_and_clear_bit(offset, bank->mode_refused))
		return -EOPNOTSUPP;

	set_bit(offset, bank->made_output);

	return fieldio_gpio_drive(bank, BIT_ULL(offset), value ? U64_MAX : 0, false);
}

/*
 * Asking for input is how plain readers start, and leaves an output alone. But
 * it is also how gpiolib lets go of a held open-drain or open-source line, even
 * when set_config() has taken that mode, and then it means a level.
 */
static int fieldio_gpio_direction_input(struct gpio_chip *chip, unsigned int offset)
{
	struct fieldio_bank *bank = to_fieldio_bank(chip);

	if (offset >= bank->n_outputs || !test_bit(offset, bank->made_output))
		return 0;
	if (gpiochip_line_is_open_drain(chip, offset))
		return fieldio_gpio_set(chip, offset, 1);
	if (gpiochip_line_is_open_source(chip, offset))
		return fieldio_gpio_set(chip, offset, 0);

	return 0;
}

static int fieldio_gpio_get_direction(struct gpio_chip *chip, unsigned int offset)
{
	struct fieldio_bank *bank = to_fieldio_bank(chip);

	return offset < bank->n_outputs ? GPIO_LINE_DIRECTION_OUT : GPIO_LINE_DIRECTION_IN;
}

static int fieldio_gpio_set_debounce(struct fieldio_bank *bank, unsigned int offset, u32 us)
{
	int ret;

	if (offset < bank->n_outputs)
		return -ENOTSUPP;
	if (!fieldio_bank_enter(bank))
		return -ENODEV;

	ret = fieldio_debounce_set(bank, offset - bank->n_outputs, us);
	fieldio_bank_leave(bank);

	return ret;
}

/*
 * A relay has no drive mode. Taking them all keeps gpiolib from emulating one.
 *
 * A mode that is not the line's own comes from a chip on top, gpio-aggregator.
 * One of its two levels would look like a reader's request, and switch nothing.
 * An error here would only start the emulation, so the write that follows fails.
 */
static int fieldio_gpio_set_drive(struct fieldio_bank *bank, unsigned int offset, bool own)
{
	if (!own && offset < bank->n_outputs)
		set_bit(offset, bank->mode_refused);

	return 0;
}

static int fieldio_gpio_set_config(struct gpio_chip *chip, unsigned int offset,
				   unsigned long config)
{
	struct fieldio_bank *bank = to_fieldio_bank(chip);

	switch (pinconf_to_config_param(config)) {
	case PIN_CONFIG_INPUT_DEBOUNCE:
		return fieldio_gpio_set_debounce(bank, offset, pinconf_to_config_argument(config));
	case PIN_CONFIG_DRIVE_OPEN_DRAIN:
		return fieldio_gpio_set_drive(bank, offset,
					      gpiochip_line_is_open_drain(chip, offset));
	case PIN_CONFIG_DRIVE_OPEN_SOURCE:
		return fieldio_gpio_set_drive(bank, offset,
					      gpiochip_line_is_open_source(chip, offset));
	case PIN_CONFIG_DRIVE_PUSH_PULL:
		return 0;
	default:
		return -ENOTSUPP;
	}
}

static int fieldio_gpio_to_irq(struct gpio_chip *chip, unsigned int offset)
{
	struct fieldio_bank *bank = to_fieldio_bank(chip);

	if (offset < bank->n_outputs)
		return -ENXIO;

	return fieldio_faults_to_irq(bank, offset - bank->n_outputs);
}

static void fieldio_release_work(struct work_struct *work)
{
	struct fieldio_release *release = container_of(work, struct fieldio_release, work);
	struct fieldio_bank *bank = release->bank;
	int ret;

	fieldio_owe(bank, BIT_ULL(release->offset));
	ret = fieldio_bank_write(bank, BIT_ULL(release->offset), 0);
	if (!ret || ret == -ENODEV)
		return;

	dev_err_ratelimited(&bank->fdev->dev,
			    "cannot switch out%u off on release: %pe; it stays due\n",
			    release->offset + 1, ERR_PTR(ret));
	/* Again, since a write that was ahead of this one may have settled it. */
	fieldio_owe(bank, BIT_ULL(release->offset));
	fieldio_poll_now(bank->fdev);
}

static void fieldio_bank_release(struct fieldio_bank *bank, unsigned int offset)
{
	struct fieldio_release release = { .bank = bank, .offset = offset };

	clear_bit(offset, bank->made_output);
	clear_bit(offset, bank->mode_refused);
	if (!test_and_clear_bit(offset, bank->driven) ||
	    READ_ONCE(bank->on_release) != FIELDIO_RELEASE_OFF)
		return;

	/* A holder that was killed cannot wait for an exchange itself. */
	INIT_WORK_ONSTACK(&release.work, fieldio_release_work);
	queue_work(system_long_wq, &release.work);
	flush_work(&release.work);
	destroy_work_on_stack(&release.work);
}

static void fieldio_gpio_free(struct gpio_chip *chip, unsigned int offset)
{
	struct fieldio_bank *bank = to_fieldio_bank(chip);

	if (!fieldio_bank_enter(bank)) {
		fieldio_bank_released_late(bank, offset);
		return;
	}

	clear_bit(offset, bank->held_by_programs);
	if (offset < bank->n_outputs)
		fieldio_bank_release(bank, offset);
	else
		fieldio_debounce_clear(&bank->faults, offset - bank->n_outputs);
	fieldio_bank_leave(bank);
}

COMPAT_GPIO_SETTERS(fieldio_gpio_set, fieldio_gpio_set_multiple)

static const struct gpio_chip fieldio_chip_template = {
	.base = -1,
	.can_sleep = true,
	.request = fieldio_gpio_request,
	.free = fieldio_gpio_free,
	.get_direction = fieldio_gpio_get_direction,
	.direction_input = fieldio_gpio_direction_input,
	.direction_output = fieldio_gpio_direction_output,
	.get = fieldio_gpio_get,
	.get_multiple = fieldio_gpio_get_multiple,
	compat_gpio_setters(fieldio_gpio_set, fieldio_gpio_set_multiple),
	.set_config = fieldio_gpio_set_config,
	.to_irq = fieldio_gpio_to_irq,
};

/* A device that refuses, such as one in its loader, must still be reachable. */
static int fieldio_bank_first_look(struct fieldio_bank *bank)
{
	struct fieldio_device *fdev = bank->fdev;
	int ret;

	ret = fieldio_begin(fdev);
	if (!ret) {
		ret = fieldio_bank_look(bank, fieldio_bank_all(bank));
		if (bank->ruling)
			fieldio_loads_init(&bank->ruling->loads, bank->last_seen);
		fieldio_end(fdev, ret);
	}
	if (ret && ret != -EREMOTEIO)
		return dev_err_probe(&fdev->dev, ret, "cannot read the outputs\n");

	return 0;
}

/**
 * devm_fieldio_bank_register() - make a device's outputs GPIO lines
 * @fdev: the device, in its probe and without the turn
 * @ops: how to reach the outputs; read() is called before this returns
 * @outputs: their number
 * @faults: the number of fault inputs
 *
 * Return: 0 or an errno.
 */
int devm_fieldio_bank_register(struct fieldio_device *fdev, const struct fieldio_bank_ops *ops,
			       unsigned int outputs, unsigned int faults)
{
	struct device *dev = &fdev->dev;
	struct fieldio_bank *bank;
	int ret;

	if (!outputs || outputs > FIELDIO_OUTPUTS_MAX || faults > FIELDIO_FAULTS_MAX)
		return dev_err_probe(dev, -EINVAL, "cannot have %u outputs\n", outputs);

	bank = kzalloc(struct_size(bank, outputs, outputs), GFP_KERNEL);
	if (!bank || devm_add_action_or_reset(dev, fieldio_bank_free, bank))
		return -ENOMEM;

	bank->fdev = fdev;
	bank->ops = ops;
	bank->n_outputs = outputs;
	bank->n_faults = faults;
	bank->chip = fieldio_chip_template;
	bank->chip.label = dev_name(dev);
	bank->chip.parent = dev;
	bank->chip.owner = dev->driver->owner;
	bank->chip.ngpio = outputs + faults;
	init_rwsem(&bank->calls);
	spin_lock_init(&bank->lock);
	INIT_LIST_HEAD(&bank->requests);
	INIT_LIST_HEAD(&bank->orders);
	init_waitqueue_head(&bank->wait);
	fdev->bank = bank;

	ret = fieldio_bank_read_policies(bank) ?: fieldio_bank_read_rules(bank) ?:
	      fieldio_bank_add_names(bank) ?: fieldio_faults_init(bank) ?:
	      fieldio_timers_init(bank) ?: fieldio_bank_first_look(bank);
	if (ret)
		return ret;

	fieldio_owe_initial(bank);

	return devm_device_add_group(dev, &fieldio_bank_group) ?:
	       devm_device_add_group(dev, &fieldio_rules_group) ?:
	       gpiochip_add_data(&bank->chip, NULL) ?:
	       devm_add_action_or_reset(dev, fieldio_bank_remove_chip, bank) ?:
	       fieldio_faults_guard_removal(bank) ?:
	       devm_add_action_or_reset(dev, fieldio_timers_stop, bank);
}
EXPORT_SYMBOL_GPL(devm_fieldio_bank_register);

static void __exit fieldio_bank_exit(void)
{
	fieldio_faults_exit();
}
module_exit(fieldio_bank_exit);

MODULE_DESCRIPTION("GPIO lines for fieldio output devices");
MODULE_LICENSE("GPL");
