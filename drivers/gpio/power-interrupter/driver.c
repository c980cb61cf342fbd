// SPDX-License-Identifier: GPL-2.0-only
/* Shtrih-M Power_Interrupter: four relays on RS-485. */

#include <linux/fieldio/bank.h>
#include <linux/module.h>
#include <linux/spinlock.h>
#include <linux/string.h>
#include <linux/sysfs.h>

#include "codec.h"
#include "refusals.h"

#define PI_RELAYS		4
#define PI_ALL_RELAYS		GENMASK(PI_RELAYS - 1, 0)

struct pi_reply {
	u8 code;
	u8 error;
	u8 value;
	/* 77h's reply is a byte longer by one reading of the manual. */
	u8 extra;
} __packed;

struct pi_version {
	u8 type;
	u8 subtype;
	u8 protocol[2];
	u8 firmware[2];
	u8 day;
	u8 month;
	u8 year;
} __packed;

struct pi_identity {
	u8 code;
	u8 error;
	struct pi_version version;
	u8 id[PI_ID_SIZE];
	u8 name[236];
} __packed;

struct pi_board {
	u8 id[PI_ID_SIZE];
	/* The cable's count when this board was last seen at its address. */
	unsigned int renumberings;
	/* Protects @version, which is shown without waiting for the cable. */
	spinlock_t lock;
	struct pi_version version;
};

/* Returns the length of the reply. */
static int pi_command(struct fieldio_device *fdev, const u8 *request, size_t len,
		      void *reply, size_t reply_min, size_t reply_max)
{
	int ret = fieldio_ask(fdev, request, len, reply, reply_min, reply_max);
	const struct pi_reply *head = reply;

	if (ret < 0 || !head->error)
		return ret;

	return fieldio_refused(fdev, request[0], head->error, pi_explain(head->error));
}

/* All three relay commands are answered with the state of all relays. */
static int pi_relay_command(struct fieldio_device *fdev, const u8 *request, size_t len,
			    struct fieldio_bank_state *seen)
{
	struct pi_reply reply;
	int ret;

	ret = pi_command(fdev, request, len, &reply, offsetofend(struct pi_reply, value),
			 sizeof(reply));
	if (ret < 0)
		return ret;

	seen->outputs = reply.value;
	seen->valid = PI_ALL_RELAYS;

	return 0;
}

static int pi_read(struct fieldio_device *fdev, u64 mask, struct fieldio_bank_state *seen)
{
	static const u8 request[] = { PI_GET_RELAYS };

	return pi_relay_command(fdev, request, sizeof(request), seen);
}

static int pi_write(struct fieldio_device *fdev, u64 mask, u64 value,
		    struct fieldio_bank_state *seen)
{
	const u8 request[] = { PI_SET_RELAYS, mask << PI_RELAYS | value };

	return pi_relay_command(fdev, request, sizeof(request), seen);
}

static int pi_pulse(struct fieldio_device *fdev, u64 mask, unsigned int ms,
		    struct fieldio_bank_state *seen)
{
	const u8 request[] = { PI_PULSE, mask, ms & 0xff, ms >> 8 };

	return pi_relay_command(fdev, request, sizeof(request), seen);
}

static const struct fieldio_bank_ops pi_bank_ops = {
	.read = pi_read,
	.write = pi_write,
	.pulse = pi_pulse,
	.pulse_max_ms = U16_MAX,
	.exclusive = true,
};

static ssize_t mode_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct fieldio_device *fdev = to_fieldio_device(dev);
	static const u8 request[] = { PI_GET_MODE };
	struct pi_reply reply;
	int ret;

	ret = fieldio_begin(fdev);
	if (ret)
		return ret;

	ret = pi_command(fdev, request, sizeof(request), &reply, sizeof(reply), sizeof(reply));

	return fieldio_end(fdev, min(ret, 0)) ?:
	       sysfs_emit(buf, "%s\n", reply.value ? "loader" : "normal");
}
static DEVICE_ATTR_RO(mode);

static struct pi_version pi_get_version(struct device *dev)
{
	struct pi_board *board = dev_get_drvdata(dev);
	struct pi_version version;

	spin_lock(&board->lock);
	version = board->version;
	spin_unlock(&board->lock);

	return version;
}

static void pi_set_version(struct fieldio_device *fdev, const struct pi_version *version)
{
	struct pi_board *board = dev_get_drvdata(&fdev->dev);

	spin_lock(&board->lock);
	board->version = *version;
	spin_unlock(&board->lock);

	fieldio_set_identity(fdev, FIELDIO_FIRMWARE, "%u.%u", version->firmware[0],
			     version->firmware[1]);
}

static ssize_t device_type_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", pi_get_version(dev).type);
}
static DEVICE_ATTR_RO(device_type);

static ssize_t device_subtype_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	return sysfs_emit(buf, "%u\n", pi_get_version(dev).subtype);
}
static DEVICE_ATTR_RO(device_subtype);

static ssize_t protocol_version_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct pi_version version = pi_get_version(dev);

	return sysfs_emit(buf, "%u.%u\n", version.protocol[0], version.protocol[1]);
}
static DEVICE_ATTR_RO(protocol_version);

static ssize_t firmware_date_show(struct device *dev, struct device_attribute *attr, char *buf)
{
	struct pi_version version = pi_get_version(dev);

	return sysfs_emit(buf, "%u-%02u-%02u\n", 2000 + version.year, version.month, version.day);
}
static DEVICE_ATTR_RO(firmware_date);

static struct attribute *pi_attrs[] = {
	&dev_attr_mode.attr,
	&dev_attr_device_type.attr,
	&dev_attr_device_subtype.attr,
	&dev_attr_protocol_version.attr,
	&dev_attr_firmware_date.attr,
	NULL
};
ATTRIBUTE_GROUPS(pi);

/*
 * Another board at the address is a replacement, unless boards have been
 * renumbered: then it is a neighbour, whose loads are not this name's to switch.
 */
static int pi_recognise(struct fieldio_device *fdev, const u8 *id)
{
	const struct pi_cable *cable = fieldio_port_priv(fdev->port);
	struct pi_board *board = dev_get_drvdata(&fdev->dev);

	if (!fdev->moved && board->renumberings != cable->renumberings &&
	    memcmp(board->id, id, PI_ID_SIZE)) {
		if (fieldio_is_online(fdev))
			dev_err(&fdev->dev, "another board was given its address; attach it again\n");
		return -EHOSTDOWN;
	}

	fdev->moved = false;
	memcpy(board->id, id, PI_ID_SIZE);
	board->renumberings = cable->renumberings;

	return 0;
}

static int pi_identify(struct fieldio_device *fdev)
{
	static const u8 request[] = { PI_IDENTIFY };
	size_t fixed = offsetof(struct pi_identity, name);
	struct pi_identity reply;
	int len, ret;

	len = pi_command(fdev, request, sizeof(request), &reply, fixed, sizeof(reply));
	if (len < 0)
		return len;

	ret = pi_recognise(fdev, reply.id);
	if (ret)
		return ret;

	fieldio_set_identity_text(fdev, FIELDIO_MODEL, reply.name, len - fixed);
	fieldio_set_identity(fdev, FIELDIO_SERIAL_NUMBER, "%*phN", PI_ID_SIZE, reply.id);
	pi_set_version(fdev, &reply.version);

	return fieldio_check_serial_number(fdev);
}

static int pi_probe(struct fieldio_device *fdev)
{
	const struct pi_cable *cable = fieldio_port_priv(fdev->port);
	struct pi_board *board;
	int ret;

	board = devm_kzalloc(&fdev->dev, sizeof(*board), GFP_KERNEL);
	if (!board)
		return -ENOMEM;
	spin_lock_init(&board->lock);
	dev_set_drvdata(&fdev->dev, board);

	ret = fieldio_begin(fdev);
	if (!ret) {
		board->renumberings = cable->renumberings;
		ret = fieldio_end(fdev, pi_identify(fdev));
	}
	if (ret)
		return dev_err_probe(&fdev->dev, ret, "cannot identify the board\n");

	return devm_fieldio_bank_register(fdev, &pi_bank_ops, PI_RELAYS, 0);
}

static const struct of_device_id pi_of_match[] = {
	{ .compatible = "shtrih-m,power-interrupter" },
	{ }
};
MODULE_DEVICE_TABLE(of, pi_of_match);

static struct fieldio_driver pi_driver = {
	.driver = {
		.name = "power-interrupter",
		.of_match_table = pi_of_match,
		.dev_groups = pi_groups,
	},
	.prefix = "pi",
	.addresses = { .first = 0, .last = 255, .factory = 0x40 },
	.codec = &pi_codec,
	.has_serial_number = true,
	.port_size = sizeof(struct pi_cable),
	.probe = pi_probe,
	.refresh = pi_identify,
	.poll = fieldio_bank_poll,
};
module_fieldio_serial_driver(pi_driver);

MODULE_ALIAS_FIELDIO("power-interrupter");
MODULE_DESCRIPTION("Shtrih-M Power_Interrupter relay board");
MODULE_LICENSE("GPL");
