// SPDX-License-Identifier: GPL-2.0-only
/*
 * Options. Those of an attach become a software node, so that they are read
 * by the same code as the properties of a device tree or of ACPI.
 */

#include <linux/property.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "core.h"

#define FIELDIO_BAUD_MIN	50
#define FIELDIO_BAUD_MAX	4000000
#define FIELDIO_OPTION_STOP_BITS	"fieldio,stop-bits"

const char * const fieldio_parity_names[FIELDIO_PARITY_SPACE + 1] = {
	[FIELDIO_PARITY_NONE] = "none",
	[FIELDIO_PARITY_EVEN] = "even",
	[FIELDIO_PARITY_ODD] = "odd",
	[FIELDIO_PARITY_MARK] = "mark",
	[FIELDIO_PARITY_SPACE] = "space",
};

/* Makes one allocation, of the pointers and then the text, which prop->pointer returns. */
static int fieldio_list_to_property(struct fieldio_option *opt, struct property_entry *prop)
{
	size_t i, count = 0, size = opt->number;
	const char **values;
	char *text;

	if (!size || size > FIELDIO_LIST_MAX ||
	    memchr_inv(opt->string + sizeof(opt->list), 0, sizeof(opt->string) - sizeof(opt->list)))
		return -EINVAL;

	values = kmalloc_array(size, sizeof(*values) + 1, GFP_KERNEL);
	if (!values)
		return -ENOMEM;

	prop->pointer = values;
	text = (char *)&values[size];
	if (copy_from_user(text, u64_to_user_ptr(opt->list), size))
		return -EFAULT;
	if (text[size - 1])
		return -EINVAL;

	for (i = 0; i < size; i += strlen(text + i) + 1)
		values[count++] = text + i;
	*prop = PROPERTY_ENTRY_STRING_ARRAY_LEN(opt->name, values, count);

	return 0;
}

/*
 * Numbers are stored as strings too. A software node does not check types, and
 * would take a number from userspace for a pointer if asked for a string.
 */
static int fieldio_option_to_property(struct fieldio_option *opt, struct property_entry *prop)
{
	if (!opt->name[0] || !memchr(opt->name, 0, sizeof(opt->name)))
		return -EINVAL;
	if (opt->flags == FIELDIO_OPTION_LIST)
		return fieldio_list_to_property(opt, prop);
	if (!memchr(opt->string, 0, sizeof(opt->string)))
		return -EINVAL;

	if (!opt->flags && !opt->string[0])
		snprintf(opt->string, sizeof(opt->string), "%u", opt->number);
	else if (opt->flags != FIELDIO_OPTION_STRING || opt->number)
		return -EINVAL;

	*prop = PROPERTY_ENTRY_STRING(opt->name, opt->string);

	return 0;
}

/* The caller drops the node with fwnode_handle_put(). */
struct fwnode_handle *fieldio_options_from_user(u64 address, u32 count)
{
	struct property_entry *props;
	struct fieldio_option *opts;
	struct fwnode_handle *node;
	int ret = 0;
	u32 i;

	if (count > FIELDIO_OPTIONS_MAX)
		return ERR_PTR(-E2BIG);

	opts = memdup_user(u64_to_user_ptr(address), count * sizeof(*opts));
	if (IS_ERR(opts))
		return ERR_CAST(opts);

	props = kcalloc(count + 1, sizeof(*props), GFP_KERNEL);
	if (!props) {
		kfree_sensitive(opts);
		return ERR_PTR(-ENOMEM);
	}

	for (i = 0; i < count && !ret; i++)
		ret = fieldio_option_to_property(&opts[i], &props[i]);

	node = ret ? ERR_PTR(ret) : fwnode_create_software_node(props, NULL);

	for (i = 0; i < count; i++)
		if (opts[i].flags == FIELDIO_OPTION_LIST)
			kfree(props[i].pointer);
	kfree(props);
	kfree_sensitive(opts);

	return node;
}

int fieldio_read_string(struct fwnode_handle *options, const char *name, const char **value)
{
	if (!fwnode_property_present(options, name))
		return 0;

	return fwnode_property_read_string(options, name, value) ? -EINVAL : 0;
}

int fieldio_read_u32(struct fwnode_handle *options, const char *name, u32 *value)
{
	const char *text;

	if (!fwnode_property_present(options, name))
		return 0;

	if (!is_software_node(options))
		return fwnode_property_read_u32(options, name, value) ? -EINVAL : 0;

	if (fwnode_property_read_string(options, name, &text) || kstrtou32(text, 10, value))
		return -EINVAL;

	return 0;
}

static struct fwnode_handle *fieldio_option_source(struct fieldio_device *fdev, const char *name)
{
	struct fwnode_handle *own = fdev_node(fdev)->options;

	return fwnode_property_present(own, name) ? own : fdev->port->options;
}

static int fieldio_bad_option(struct device *dev, const char *name)
{
	dev_err(dev, "bad value for %s\n", name);

	return -EINVAL;
}

int fieldio_option_u32(struct fieldio_device *fdev, const char *name, u32 *value)
{
	if (fieldio_read_u32(fieldio_option_source(fdev, name), name, value))
		return fieldio_bad_option(&fdev->dev, name);

	return 0;
}
EXPORT_SYMBOL_GPL(fieldio_option_u32);

int fieldio_option_string(struct fieldio_device *fdev, const char *name, const char **value)
{
	if (fieldio_read_string(fieldio_option_source(fdev, name), name, value))
		return fieldio_bad_option(&fdev->dev, name);

	return 0;
}
EXPORT_SYMBOL_GPL(fieldio_option_string);

/* Returns how many there are, which may be more than the @max that it has read. */
int fieldio_option_strings(struct fieldio_device *fdev, const char *name, const char **values,
			   size_t max)
{
	struct fwnode_handle *options = fieldio_option_source(fdev, name);

	if (!fwnode_property_present(options, name))
		return 0;
	if (fwnode_property_read_string_array(options, name, values, max) < 0)
		return fieldio_bad_option(&fdev->dev, name);

	return fwnode_property_string_array_count(options, name);
}
EXPORT_SYMBOL_GPL(fieldio_option_strings);

static int fieldio_parse_u32s(struct fwnode_handle *options, const char *name, u32 *values,
			      size_t count)
{
	const char **texts = kcalloc(count, sizeof(*texts), GFP_KERNEL);
	int ret = texts ? fwnode_property_read_string_array(options, name, texts, count) : -ENOMEM;

	while (count-- && ret >= 0)
		ret = kstrtou32(texts[count], 10, &values[count]);
	kfree(texts);

	return ret;
}

/* Returns how many there are. More than @max are an error. */
int fieldio_option_u32s(struct fieldio_device *fdev, const char *name, u32 *values, size_t max)
{
	struct fwnode_handle *options = fieldio_option_source(fdev, name);
	bool text = is_software_node(options);
	int count;

	if (!fwnode_property_present(options, name))
		return 0;

	count = text ? fwnode_property_string_array_count(options, name) :
		       fwnode_property_count_u32(options, name);
	if (count <= 0 || count > max ||
	    (text ? fieldio_parse_u32s(options, name, values, count) :
		    fwnode_property_read_u32_array(options, name, values, count)))
		return fieldio_bad_option(&fdev->dev, name);

	return count;
}
EXPORT_SYMBOL_GPL(fieldio_option_u32s);

static int fieldio_read_choice(struct fwnode_handle *options, const char *name,
			       const char * const *choices, size_t count, unsigned int *value)
{
	const char *word = choices[*value];
	int ret;

	ret = fieldio_read_string(options, name, &word) ?: match_string(choices, count, word);
	if (ret < 0)
		return ret;

	*value = ret;

	return 0;
}

/* @value is an index into @choices. */
int fieldio_option_choice(struct fieldio_device *fdev, const char *name,
			  const char * const *choices, size_t count, unsigned int *value)
{
	if (fieldio_read_choice(fieldio_option_source(fdev, name), name, choices, count, value))
		return fieldio_bad_option(&fdev->dev, name);

	return 0;
}
EXPORT_SYMBOL_GPL(fieldio_option_choice);

int fieldio_port_option_u32(struct fieldio_port *port, const char *name, u32 *value)
{
	if (fieldio_read_u32(port->options, name, value))
		return fieldio_bad_option(&port->dev, name);

	return 0;
}
EXPORT_SYMBOL_GPL(fieldio_port_option_u32);

/* Checks a speed, which may be 0, and a parity that came from outside. */
int fieldio_make_line(struct fieldio_port *port, u32 baud, u32 parity,
		      struct fieldio_line *line)
{
	if ((baud && (baud < FIELDIO_BAUD_MIN || baud > FIELDIO_BAUD_MAX)) ||
	    parity >= ARRAY_SIZE(fieldio_parity_names))
		return -EINVAL;

	line->baud = baud;
	line->parity = parity;
	line->two_stop_bits = port->default_line.two_stop_bits;
	line->no_checksum = port->default_line.no_checksum;

	return 0;
}

/* A cable has one line, which a device that joins it cannot change. */
int fieldio_check_device_line(struct fieldio_node *node)
{
	struct fieldio_port *port = node->fdev.port;
	u32 own = 1 + port->default_line.two_stop_bits, wanted = own;

	if (!fieldio_read_u32(node->options, FIELDIO_OPTION_STOP_BITS, &wanted) && wanted == own)
		return 0;

	dev_err(&port->dev, "the cable is attached with " FIELDIO_OPTION_STOP_BITS " %u\n", own);

	return -EOPNOTSUPP;
}

/* The options that every serial port has. */
int fieldio_read_port_options(struct fieldio_port *port)
{
	const struct fieldio_codec *codec = port->driver->codec;
	unsigned int parity = FIELDIO_PARITY_NONE;
	u32 baud = 0, stop_bits = 1 + codec->two_stop_bits;

	port->always_sync = fwnode_property_present(port->options, "fieldio,always-sync");
	port->timeout_ms = codec->timeout_ms;
	if (fieldio_read_u32(port->options, "fieldio,timeout-ms", &port->timeout_ms) ||
	    !port->timeout_ms || port->timeout_ms > FIELDIO_TIMEOUT_MAX_MS)
		return fieldio_bad_option(&port->dev, "fieldio,timeout-ms");

	port->gap_us = port->driver->addresses.last ? FIELDIO_GAP_DEFAULT : 0;
	if (fwnode_property_present(port->options, "fieldio,gap-us") &&
	    (fieldio_read_u32(port->options, "fieldio,gap-us", &port->gap_us) ||
	     port->gap_us > FIELDIO_GAP_MAX_US))
		return fieldio_bad_option(&port->dev, "fieldio,gap-us");

	if (fieldio_read_choice(port->options, "parity", fieldio_parity_names,
				ARRAY_SIZE(fieldio_parity_names), &parity))
		return fieldio_bad_option(&port->dev, "parity");

	if (fieldio_read_u32(port->options, FIELDIO_OPTION_STOP_BITS, &stop_bits) ||
	    (stop_bits != 1 && stop_bits != 2))
		return fieldio_bad_option(&port->dev, FIELDIO_OPTION_STOP_BITS);

	port->default_line.two_stop_bits = stop_bits == 2;
	port->default_line.no_checksum = codec->no_checksum;
	if (fieldio_read_u32(port->options, "current-speed", &baud) ||
	    fieldio_make_line(port, baud, parity, &port->default_line))
		return fieldio_bad_option(&port->dev, "current-speed");

	port->speed_is_given = baud;

	return 0;
}
