// SPDX-License-Identifier: GPL-2.0-only
/* Radiocomm LNA power supply: 16 lines and their alarms, on RS-485. */

#include <linux/bitops.h>
#include <linux/module.h>

#include "lna-psu.h"
#include "refusals.h"

#define LNA_ALL_LINES		GENMASK(LNA_LINES - 1, 0)
#define LNA_HOST_OPTION		"radiocomm,host-address"

struct lna_supply {
	/* The outputs as last heard of. Only a guess at whether reading them pays. */
	u16 likely;
};

/* Sends @len bytes of @msg's value. The reply, maybe a refusal, replaces @msg. */
int lna_exchange(struct fieldio_device *fdev, struct lna_message *msg, size_t len,
		 size_t reply_min, size_t reply_max)
{
	const struct lna_message request = *msg;
	int ret;

	ret = fieldio_ask(fdev, &request, LNA_HEAD_SIZE + len, msg, LNA_HEAD_SIZE + reply_min,
			  LNA_HEAD_SIZE + reply_max);

	return min(ret, 0);
}

int lna_check(struct fieldio_device *fdev, u8 code, const struct lna_message *reply)
{
	u16 error = le16_to_cpu(reply->number);

	if (reply->code != LNA_REFUSAL)
		return 0;

	return fieldio_refused(fdev, code, error, lna_explain(error));
}

int lna_get(struct fieldio_device *fdev, u16 reg, struct lna_message *msg, size_t min, size_t max)
{
	*msg = (struct lna_message){ .code = LNA_READ, .number = cpu_to_le16(reg) };

	return lna_exchange(fdev, msg, 0, min, max) ?: lna_check(fdev, LNA_READ, msg);
}

int lna_get_status(struct fieldio_device *fdev, struct lna_status *status)
{
	struct lna_supply *lna = dev_get_drvdata(&fdev->dev);
	struct lna_message msg;
	int ret;

	ret = lna_get(fdev, LNA_REG_STATUS, &msg, sizeof(*status), sizeof(*status));
	if (ret)
		return ret;

	*status = msg.status;
	lna->likely = le16_to_cpu(status->outputs);
	fieldio_bank_report_faults(fdev, le16_to_cpu(status->faults));

	return 0;
}

/* Returns the register as it was read back. */
static int lna_switch(struct fieldio_device *fdev, u16 reg, bool on)
{
	struct lna_message msg = { .code = LNA_WRITE, .number = cpu_to_le16(reg), .bytes = { on } };

	return lna_exchange(fdev, &msg, 1, 1, 1) ?: lna_check(fdev, LNA_WRITE, &msg) ?:
	       msg.bytes[0];
}

static int lna_read(struct fieldio_device *fdev, u64 mask, struct fieldio_bank_state *seen)
{
	struct lna_status status;
	int ret;

	ret = lna_get_status(fdev, &status);
	if (ret)
		return ret;

	seen->outputs = le16_to_cpu(status.outputs);
	seen->valid = LNA_ALL_LINES;

	return 0;
}

/*
 * Confirms the lines that need no write. One with an alarm always gets its
 * write: it may read as off only because it has tripped.
 */
static int lna_confirm_unchanged(struct fieldio_device *fdev, u16 mask, u16 value,
				 struct fieldio_bank_state *seen)
{
	struct lna_status status;
	int ret;

	ret = lna_get_status(fdev, &status);
	if (ret)
		return ret == -EREMOTEIO ? 0 : ret;

	seen->valid = mask & ~(le16_to_cpu(status.outputs) ^ value) & ~le16_to_cpu(status.faults);
	seen->outputs = value & seen->valid;

	return 0;
}

static int lna_switch_each(struct fieldio_device *fdev, unsigned long lines, bool on,
			   struct fieldio_bank_state *seen)
{
	struct lna_supply *lna = dev_get_drvdata(&fdev->dev);
	unsigned int i;

	for_each_set_bit(i, &lines, LNA_LINES) {
		int ret = lna_switch(fdev, LNA_REG_FIRST_LINE + i, on);

		if (ret < 0)
			return ret;
		if (ret > 1)
			return -EIO;

		seen->valid |= BIT(i);
		seen->outputs |= ret << i;
		lna->likely = (lna->likely & ~BIT(i)) | ret << i;
		if (ret != on)
			return -EIO;
	}

	return 0;
}

/*
 * There is a register for each line and one for all, but none for a group. So
 * lines go off first and then on, and the first failure stops the rest.
 */
static int lna_write(struct fieldio_device *fdev, u64 mask, u64 value,
		     struct fieldio_bank_state *seen)
{
	struct lna_supply *lna = dev_get_drvdata(&fdev->dev);
	bool all = mask == LNA_ALL_LINES && (!value || value == mask);
	int ret = 0;

	/* What this register reads back does not show each line, but the status does. */
	if (all) {
		ret = lna_switch(fdev, LNA_REG_ALL_LINES, value);
		if (ret < 0)
			return ret;
	}

	if (all || hweight16(mask & ~(lna->likely ^ value)) > 1)
		ret = lna_confirm_unchanged(fdev, mask, value, seen);

	mask &= ~seen->valid;
	ret = ret ?: lna_switch_each(fdev, mask & ~value, false, seen) ?:
	      lna_switch_each(fdev, mask & value, true, seen);

	/* The bank cannot tell from @seen that the register for all lines was written. */
	return ret == -EHOSTDOWN && all ? -ETIMEDOUT : ret;
}

/* Not exclusive: the front panel switches lines too, so no change proves a restart. */
static const struct fieldio_bank_ops lna_bank_ops = {
	.read = lna_read,
	.write = lna_write,
};

static int lna_identify(struct fieldio_device *fdev)
{
	struct lna_message id, version;
	int ret;

	ret = lna_get(fdev, LNA_REG_ID, &id, sizeof(id.word), sizeof(id.word)) ?:
	      lna_get(fdev, LNA_REG_VERSION, &version, 0, LNA_VERSION_SIZE);
	if (ret)
		return ret;

	fieldio_set_identity(fdev, FIELDIO_SERIAL_NUMBER, "%08x", le32_to_cpu(id.word));
	fieldio_set_identity_text(fdev, FIELDIO_FIRMWARE, version.bytes, LNA_VERSION_SIZE);

	return fieldio_check_serial_number(fdev);
}

static int lna_probe(struct fieldio_device *fdev)
{
	const struct lna_port *port = fieldio_port_priv(fdev->port);
	struct device *dev = &fdev->dev;
	u32 host = port->host_address;
	struct lna_supply *lna;
	int ret;

	ret = fieldio_option_u32(fdev, LNA_HOST_OPTION, &host);
	if (ret)
		return ret;
	if (host != port->host_address)
		return dev_err_probe(dev, -EINVAL, "the host's address on this cable is %u\n",
				     port->host_address);
	if (host == fdev->address)
		return dev_err_probe(dev, -EINVAL, "the host has the same address\n");

	lna = devm_kzalloc(dev, sizeof(*lna), GFP_KERNEL);
	if (!lna)
		return -ENOMEM;
	dev_set_drvdata(dev, lna);

	ret = fieldio_begin(fdev) ?: fieldio_end(fdev, lna_identify(fdev));
	if (ret)
		return dev_err_probe(dev, ret, "cannot identify the supply\n");

	return devm_fieldio_bank_register(fdev, &lna_bank_ops, LNA_LINES, LNA_LINES);
}

static int lna_port_init(struct fieldio_port *port)
{
	struct lna_port *priv = fieldio_port_priv(port);
	u32 host = 0;
	int ret;

	ret = fieldio_port_option_u32(port, LNA_HOST_OPTION, &host);
	if (ret)
		return ret;
	if (host >= LNA_BROADCAST) {
		pr_err(KBUILD_MODNAME ": " LNA_HOST_OPTION " must be below %u\n", LNA_BROADCAST);
		return -EINVAL;
	}

	priv->host_address = host;

	return 0;
}

static const struct of_device_id lna_of_match[] = {
	{ .compatible = "radiocomm,lna-psu" },
	{ }
};
MODULE_DEVICE_TABLE(of, lna_of_match);

static struct fieldio_driver lna_driver = {
	.driver = {
		.name = "lna-psu",
		.of_match_table = lna_of_match,
		.dev_groups = lna_groups,
	},
	.prefix = "lna",
	.addresses = { .first = 1, .last = LNA_BROADCAST - 1 },
	.codec = &lna_codec,
	.has_serial_number = true,
	.port_size = sizeof(struct lna_port),
	.port_init = lna_port_init,
	.probe = lna_probe,
	.refresh = lna_identify,
	.poll = fieldio_bank_poll,
};
module_fieldio_serial_driver(lna_driver);

MODULE_ALIAS_FIELDIO("lna-psu");
MODULE_DESCRIPTION("Radiocomm LNA power supply");
MODULE_LICENSE("GPL");
