// SPDX-License-Identifier: GPL-2.0-only
/* Metrospetstekhnika MDO-601: eight 24 V outputs on CAN. */

#include <linux/fieldio/bank.h>
#include <linux/module.h>
#include <linux/reboot.h>

#include "mdo601.h"

static void mdo_fill_in(struct fieldio_bank_state *seen, const struct mdo_report *report)
{
	seen->outputs = report->outputs;
	seen->valid = GENMASK(MDO_OUTPUTS - 1, 0);
}

static int mdo_read(struct fieldio_device *fdev, u64 mask, struct fieldio_bank_state *seen)
{
	struct mdo_device *mdo = dev_get_drvdata(&fdev->dev);
	struct mdo_port *mp = mdo_port_of(fdev);
	struct mdo_report report;
	int ret;

	ret = mdo->passive ? mdo_review(mdo, &report) : mdo_exchange(mdo, 0, 0, &report);
	mdo->passive = false;
	if (ret)
		return ret;

	mdo_fill_in(seen, &report);

	/* The latest, under the receiver's lock: older faults would make false edges. */
	spin_lock_bh(&mp->lock);
	fieldio_bank_report_faults(fdev, mdo_station_of(fdev)->stream.last.faults);
	spin_unlock_bh(&mp->lock);

	return 0;
}

static int mdo_write(struct fieldio_device *fdev, u64 mask, u64 value,
		     struct fieldio_bank_state *seen)
{
	struct mdo_report report;
	int ret;

	ret = mdo_exchange(dev_get_drvdata(&fdev->dev), mask, value, &report);
	if (!ret || ret == -EIO)
		mdo_fill_in(seen, &report);

	return ret;
}

static const struct fieldio_bank_ops mdo_bank_ops = {
	.read = mdo_read,
	.write = mdo_write,
	.exclusive = true,
};

/* With the turn. Whatever the report shows of the outputs is news for the bank. */
int mdo_ask(struct mdo_device *mdo, struct mdo_report *report)
{
	struct fieldio_bank_state seen;
	int ret;

	ret = mdo_exchange(mdo, 0, 0, report);
	if (ret)
		return ret;

	mdo_fill_in(&seen, report);
	fieldio_bank_report(mdo->fdev, &seen);

	return 0;
}

static int mdo_poll(struct fieldio_device *fdev)
{
	struct mdo_device *mdo = dev_get_drvdata(&fdev->dev);

	mdo->passive = true;

	return fieldio_bank_poll(fdev);
}

static int mdo_reboot(struct notifier_block *block, unsigned long event, void *unused)
{
	struct mdo_device *mdo = container_of(block, struct mdo_device, reboot);

	if (fieldio_is_online(mdo->fdev) && !fieldio_begin(mdo->fdev)) {
		mdo_hand_back(mdo);
		fieldio_end(mdo->fdev, 0);
	}

	return NOTIFY_DONE;
}

static void mdo_release(void *mdo)
{
	mdo_hand_back(mdo);
}

static void mdo_unsubscribe(void *fdev)
{
	mdo_subscribe(fdev, false);
}

static int mdo_read_options(struct mdo_device *mdo)
{
	struct fieldio_device *fdev = mdo->fdev;
	struct mdo_port *mp = mdo_port_of(fdev);
	u32 sync_id = mp->sync_id, period_ms = mp->period_ms;
	int ret;

	ret = fieldio_option_u32(fdev, MDO_OPTION_SYNC_ID, &sync_id) ?:
	      fieldio_option_u32(fdev, MDO_OPTION_SYNC_PERIOD, &period_ms) ?:
	      fieldio_option_choice(fdev, MDO_OPTION_MODE, mdo_mode_names, MDO_MODES, &mdo->mode);
	if (ret)
		return ret;
	if (sync_id != mp->sync_id || period_ms != mp->period_ms)
		return dev_err_probe(&fdev->dev, -EINVAL,
				     "all modules on a port share one SYNC: %02Xh, period %u ms\n",
				     mp->sync_id, mp->period_ms);

	mdo->sync_id = sync_id;

	return 0;
}

static int mdo_probe(struct fieldio_device *fdev)
{
	struct device *dev = &fdev->dev;
	struct mdo_device *mdo;
	int ret;

	mdo = devm_kzalloc(dev, sizeof(*mdo), GFP_KERNEL);
	if (!mdo)
		return -ENOMEM;

	mdo->fdev = fdev;
	mdo->reboot.notifier_call = mdo_reboot;
	/* The ping hears it, and 62 modules need not each ask again. */
	mdo->passive = true;
	dev_set_drvdata(dev, mdo);
	fieldio_set_identity(fdev, FIELDIO_MODEL, "MDO-601");

	ret = mdo_read_options(mdo) ?:
	      fieldio_begin(fdev) ?: fieldio_end(fdev, mdo_ping(fdev) ?: mdo_identify(fdev)) ?:
	      devm_add_action_or_reset(dev, mdo_release, mdo) ?:
	      devm_fieldio_bank_register(fdev, &mdo_bank_ops, MDO_OUTPUTS, MDO_OUTPUTS);
	if (ret)
		return ret;

	mdo_subscribe(fdev, true);

	return devm_add_action_or_reset(dev, mdo_unsubscribe, fdev) ?:
	       devm_register_reboot_notifier(dev, &mdo->reboot) ?:
	       mdo_add_sensor(mdo) ?: mdo_add_counter(dev);
}

static const struct of_device_id mdo_of_match[] = {
	{ .compatible = "metrospetstekhnika,mdo601" },
	{ }
};
MODULE_DEVICE_TABLE(of, mdo_of_match);

static struct fieldio_driver mdo_driver = {
	.driver = {
		.name = "mdo601",
		.of_match_table = mdo_of_match,
		.dev_groups = mdo_groups,
	},
	.addresses = { .first = MDO_ADDRESS_FIRST, .last = MDO_ADDRESS_LAST },
	.has_serial_number = true,
	.port_size = sizeof(struct mdo_port),
	.port_init = mdo_port_init,
	.port_exit = mdo_port_exit,
	.receive = mdo_receive,
	.ping = mdo_ping,
	.probe = mdo_probe,
	.refresh = mdo_identify,
	.poll = mdo_poll,
};
module_fieldio_can_driver(mdo_driver);

MODULE_ALIAS_FIELDIO("mdo601");
MODULE_DESCRIPTION("Metrospetstekhnika MDO-601 output module");
MODULE_LICENSE("GPL");
