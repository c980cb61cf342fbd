/* SPDX-License-Identifier: GPL-2.0-only */
/* The table that each folder in types/ fills in, with REGISTER_TYPE(). */
#ifndef FIELDCTL_TYPE_H
#define FIELDCTL_TYPE_H

#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>

#include "cli/args.h"
#include "cli/number.h"
#include "cli/value.h"
#include "kernel/device.h"

struct image;
struct scan;

/* Every table ends with an empty entry, and every table and hook is optional. */

/*
 * An attach option that becomes a property: a string for choices, digits and
 * text, else a number. A secret one also gets --NAME-file.
 */
struct property_option {
	struct opt opt;
	const char *property;
	struct value_rule rule;
	/* Devices on one cable may differ in it, and only attach takes it. */
	bool per_device;
	bool required;
};

/* Looks up NAME, or NAME-file of a secret. Returns NULL if there is none. */
const struct property_option *property_option_find(const struct property_option *table,
						   const char *name, bool *from_file);

struct change {
	const struct setting *setting;
	struct value value;
};

/* Changes are made in table order, so put speed and address last. */
struct setting {
	const char *key;
	const char *help;
	struct value_rule rule;
	/* For hooks that serve several keys: a register, an offset. */
	unsigned int id;
	/* If set, the user is asked first: "this can drop the outputs". */
	const char *warning;
	/* Takes the place of @rule for input. May read from the device. */
	int (*parse)(struct device *dev, const struct setting *setting, const char *text,
		     struct value *value);
	/* NULL if write-only. May return SETTING_ABSENT, without a report. */
	int (*get)(struct device *dev, const struct setting *setting, struct value *value);
	/* Neither this nor @set_together if read-only. */
	int (*set)(struct device *dev, const struct change *change);
	/* Called once, with all the changes whose settings name this hook. */
	int (*set_together)(struct device *dev, const struct change *changes, size_t count);
};

/* This unit does not have the setting. */
#define SETTING_ABSENT (-1)

/* One kind of reset. */
struct reset {
	const char *name;
	const char *help;
	/* If set, the user is asked first. */
	const char *warning;
	int (*run)(struct device *dev);
};

/* One memory that can be dumped. */
struct memory {
	const char *name;
	const char *help;
	unsigned int id;
	/* Writes the raw bytes. They reach the user only if it succeeds. */
	int (*read)(struct device *dev, const struct memory *memory, FILE *out);
};

/* A read-only request that every device of a type answers. */
struct ping {
	uint8_t request[5];
	size_t len;
	/*
	 * On a shared cable, the bytes of its reply on the wire. Choose one that is
	 * longer than the request, so that a later request cannot hide it whole.
	 */
	size_t reply_chars;
};

struct type {
	/* Its module is fieldio-NAME. */
	const char *name;
	const char *summary;
	/* PORT is a CAN interface. */
	bool can;
	/* All zero for a point-to-point device. */
	unsigned int address_min, address_max;
	/* Without one, attach needs --address. */
	bool has_default_address;
	unsigned int default_address;
	/* The most GPIO lines that a device can have. */
	unsigned int outputs_max, inputs_max;
	/* If not 0, the device times pulses itself, up to this long. */
	unsigned int pulse_max_ms;
	/* Likeliest first; ends with 0. */
	const unsigned int *speeds;
	/* A new device has one of the first so many; 0 stands for 1. */
	size_t factory_speeds;
	/* Hex digits in its serial number, or 0 if it has none. */
	size_t serial_digits;
	struct ping ping;
	/* It can use a parity other than none. */
	bool has_parity;
	const struct property_option *options;

	/* Returns the error code in a reply, or 0 if it is not a refusal. */
	int (*refusal)(const uint8_t *reply, size_t len);
	/* From refusals.h in its driver's folder. Returns NULL for an unknown code. */
	const char *(*explain)(unsigned int code);
	/* "The cause; the way out" for an errno of its driver's probe, or NULL. */
	const char *(*explain_attach)(int error);

	const struct setting *settings;
	/* Judges the changes as a whole, before the first is made. */
	int (*check)(struct device *dev, const struct change *changes, size_t count);
	/* The first restarts the device, and is the default. */
	const struct reset *resets;
	const struct memory *memories;
	int (*identify)(struct device *dev);
	/* Refuses an image of up to @flash_size bytes, or makes it ready for @flash. */
	int (*prepare_image)(struct image *image, const char *path, bool force);
	int (*flash)(struct device *dev, const struct image *image);
	size_t flash_size;

	/*
	 * Asks scan->port with a read-only command and calls scan_found() if it
	 * answers. Returns command_try()'s result, and reports nothing.
	 */
	int (*probe)(struct scan *scan);
	/* Takes the place of scan_walk(). */
	int (*scan)(struct scan *scan);
	/* scan --assign and --assign-new. Asks the user, and calls scan_found(). */
	int (*assign)(struct scan *scan);
	/* Whether anything answers a read-only broadcast. Without one, probe asks it last. */
	bool (*roll_call)(const struct device *cable);
	/*
	 * For replace on a shared cable: gives the device at @fresh's address and
	 * speed these two. Asks the user if its outputs show that it is in use.
	 */
	int (*adopt)(struct device *fresh, unsigned int address, unsigned int baud);

	struct type *next;
};

/* Sorted by name. */
extern struct type *types;

void type_register(struct type *type);
/* Returns NULL if there is none. */
const struct type *type_find(const char *name);
/* The same for a user's word: a failure lists the types. */
int type_parse(const char *name, const struct type **type);
/* The English for one of the type's error codes. Never NULL. */
const char *type_error_text(const struct type *type, int code);

#define REGISTER_TYPE(type)                                            \
	__attribute__((constructor)) static void register_##type(void) \
	{                                                              \
		type_register(&(type));                                \
	}

#endif
