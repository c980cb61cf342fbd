// SPDX-License-Identifier: GPL-2.0-only
/* What a device says about itself: made safe to print, and held against what was expected. */

#include <linux/nls.h>
#include <linux/stdarg.h>
#include <linux/string.h>

#include "core.h"

/**
 * fieldio_set_identity() - set the model, serial number or firmware attribute
 * @fdev: the device; process or softirq context
 * @which: the attribute
 * @fmt: for numbers; a device's own text goes through fieldio_set_identity_text()
 * @...: arguments of @fmt
 */
void fieldio_set_identity(struct fieldio_device *fdev, enum fieldio_identity which,
			  const char *fmt, ...)
{
	va_list args;

	va_start(args, fmt);
	spin_lock_bh(&fdev->port->lock);
	vsnprintf(fdev_node(fdev)->identity[which], FIELDIO_IDENTITY_SIZE, fmt, args);
	spin_unlock_bh(&fdev->port->lock);
	va_end(args);
}
EXPORT_SYMBOL_GPL(fieldio_set_identity);

static unicode_t fieldio_decode_char(struct nls_table *nls, u8 c)
{
	wchar_t wide = c;

	if (c >= 0x80 && (!nls || nls->char2uni(&c, 1, &wide) < 0))
		return '?';

	/* Both ranges of control characters. */
	return wide < 0x20 || (wide >= 0x7f && wide < 0xa0) ? '?' : wide;
}

/**
 * fieldio_set_identity_text() - set an attribute from Windows-1251 text
 * @fdev: the device; may sleep
 * @which: the attribute, which gets UTF-8 with '?' for what cannot be shown
 * @text: ends at a NUL, if it has one
 * @len: its size
 */
void fieldio_set_identity_text(struct fieldio_device *fdev, enum fieldio_identity which,
			       const u8 *text, size_t len)
{
	char utf8[FIELDIO_IDENTITY_SIZE] = "";
	struct nls_table *nls = NULL;
	size_t i, out = 0;
	u8 all = 0;

	len = strnlen((const char *)text, len);
	for (i = 0; i < len; i++)
		all |= text[i];
	if (all & 0x80)
		nls = load_nls("cp1251");

	for (i = 0; i < len; i++) {
		int n = utf32_to_utf8(fieldio_decode_char(nls, text[i]), (u8 *)utf8 + out,
				      sizeof(utf8) - 1 - out);

		if (n <= 0)
			break;
		out += n;
	}
	unload_nls(nls);

	/* Not strim(): it takes the byte A0h, which ends a Cyrillic letter, for a space. */
	while (out && utf8[out - 1] == ' ')
		out--;

	fieldio_set_identity(fdev, which, "%.*s", (int)out, utf8);
}
EXPORT_SYMBOL_GPL(fieldio_set_identity_text);

/* @text may end in a newline. The device is checked before its next use. */
int fieldio_expect_serial_number(struct fieldio_node *node, const char *text)
{
	size_t len = strspn(text, "0123456789abcdefABCDEF");
	struct fieldio_port *port = node->fdev.port;

	if (!port->driver->has_serial_number || !len || len >= sizeof(node->expected) ||
	    !sysfs_streq(text + len, ""))
		return -EINVAL;

	spin_lock_bh(&port->lock);
	strscpy(node->expected, text, len + 1);
	node->needs_refresh = true;
	spin_unlock_bh(&port->lock);

	return 0;
}

/**
 * fieldio_expects_serial_number() - whether a name is for one device only
 * @fdev: the device
 *
 * Return: true if fieldio_check_serial_number() can fail.
 */
bool fieldio_expects_serial_number(struct fieldio_device *fdev)
{
	return READ_ONCE(fdev_node(fdev)->expected[0]);
}
EXPORT_SYMBOL_GPL(fieldio_expects_serial_number);

/**
 * fieldio_check_serial_number() - make sure that this is the device that the user named
 * @fdev: the device, whose serial number the caller has just read and set
 *
 * Return: 0, or -EHOSTDOWN, since the one that was meant is not there.
 */
int fieldio_check_serial_number(struct fieldio_device *fdev)
{
	struct fieldio_node *node = fdev_node(fdev);
	const char *found = node->identity[FIELDIO_SERIAL_NUMBER];
	bool mistaken;

	spin_lock_bh(&fdev->port->lock);
	mistaken = *node->expected && strcasecmp(found, node->expected);
	if (mistaken && !node->mistaken)
		dev_err(&fdev->dev, "found serial number %s and not %s; leaving that device alone\n",
			found, node->expected);
	node->mistaken = mistaken;
	spin_unlock_bh(&fdev->port->lock);

	return mistaken ? -EHOSTDOWN : 0;
}
EXPORT_SYMBOL_GPL(fieldio_check_serial_number);

/**
 * fieldio_confirm_identity() - check the serial number of a device that may have restarted
 * @fdev: the device, whose turn the caller has
 *
 * Return: 0 at once if any device will do, or the result of the driver's refresh().
 */
int fieldio_confirm_identity(struct fieldio_device *fdev)
{
	return fieldio_expects_serial_number(fdev) ? fdev->port->driver->refresh(fdev) : 0;
}
EXPORT_SYMBOL_GPL(fieldio_confirm_identity);
