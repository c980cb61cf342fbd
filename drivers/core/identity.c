// SPDX-License-Identifier: GPL-2.0-only
/* What a device says about itself, made safe to print. */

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
