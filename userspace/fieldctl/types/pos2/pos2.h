/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What the scale's verbs and settings share. A channel counts from 1; 0 is the
 * one that the "channel" setting has selected.
 */
#ifndef FIELDCTL_POS2_H
#define FIELDCTL_POS2_H

#include "kernel/command.h"
#include "kernel/type.h"
#include "types/pos2/mass.h"

#define POS2_CHANNELS_MAX 8
#define POS2_CHANNEL_OPTION                                                  \
	{                                                                    \
		"channel", "N", "the weighing channel, from 1 (the default)" \
	}

/* The driver fills the password in, and knows which commands must not be repeated. */
#define POS2_PASSWORD_END 5
#define POS2_SIGNED(code, ...) REQUEST(code, 0, 0, 0, 0, ##__VA_ARGS__)

enum pos2_error {
	POS2_UNKNOWN_COMMAND = 120,
	POS2_WRONG_LENGTH = 121,
	POS2_WRONG_PASSWORD = 122,
	POS2_WRONG_MODE = 123,
	POS2_WRONG_INTERFACE = 167,
	POS2_LOCKED_OUT = 170,
};

/* Bits of a channel's status. */
enum {
	POS2_FIXED = 0x001,
	POS2_ENABLED = 0x004,
	POS2_STABLE = 0x010,
	POS2_FAULTS = 0x3e0,
};

/* request.c: as in command.h, with the errors that only a scale has. */

/* Reads --channel too. */
int pos2_open(struct device *dev, const struct args *args, unsigned int *channel);
int pos2_channel(const struct args *args, unsigned int *channel);
int pos2_try(const struct device *dev, struct fieldio_user_command *cmd);
int pos2_fail(const struct device *dev, const struct fieldio_user_command *cmd, const char *what,
	      int error);
int pos2_run(const struct device *dev, struct fieldio_user_command *cmd, const char *what);
/* The same for a setting: SETTING_ABSENT if the scale lacks the command. */
int pos2_get(const struct device *dev, struct fieldio_user_command *cmd, const char *what);
/* Whether pos2_try() gave that refusal. */
bool pos2_refused(const struct fieldio_user_command *cmd, int error, enum pos2_error code);
bool pos2_lacks(const struct fieldio_user_command *cmd, int error);
/* Whether the scale answers at that speed, or for 0 at the driver's. */
bool pos2_answers(const struct device *dev, unsigned int baud);

/* iio.c: a channel's IIO device. Needs no privilege. */

struct pos2_iio {
	char dir[256];
};

int pos2_iio_find(struct pos2_iio *iio, const struct device *dev, unsigned int channel);
/* Returns a negative errno and reports nothing. */
int pos2_iio_exponent(const struct pos2_iio *iio, int *exponent);
/* Reports a negative errno of an attribute. */
int pos2_iio_fail(const struct device *dev, const char *what, int error);

/* mode.c */

/* Sets @entered if the mode may have changed, on failure too. */
int pos2_enter_calibration(const struct device *dev, bool *entered);
int pos2_leave_calibration(const struct device *dev);

/* characteristics.c: the fields of E8h and E9h. */

enum pos2_offset {
	POS2_FLAGS = 0,
	POS2_DECIMAL_POINT = 2,
	POS2_EXPONENT = 3,
	POS2_CAPACITY = 4,
	POS2_MINIMUM = 6,
	POS2_MAXIMUM_TARE = 8,
	POS2_RANGES = 10,
	POS2_STEPS = 16,
	POS2_POINTS = 20,
	POS2_CALIBRATIONS = 21,
	POS2_CHARACTERISTICS_SIZE = 22,
};

struct pos2_characteristics {
	uint8_t bytes[POS2_CHARACTERISTICS_SIZE];
};

static inline int pos2_exponent_of(const struct pos2_characteristics *fields)
{
	return (fields->bytes[POS2_EXPONENT] ^ 0x80) - 0x80;
}

/* In kg. */
static inline struct mass_text pos2_format(const struct pos2_characteristics *fields,
					   long long counts)
{
	int exponent = pos2_exponent_of(fields);

	return mass_format(mass_from_counts(counts, exponent), exponent);
}

static inline bool pos2_has_usable_unit(const struct pos2_characteristics *fields)
{
	int exponent = pos2_exponent_of(fields);

	return exponent >= MASS_EXPONENT_MIN && exponent <= MASS_EXPONENT_MAX;
}

/* @channel is not 0 for these. The first may return SETTING_ABSENT. */
int pos2_read_characteristics(const struct device *dev, unsigned int channel,
			      struct pos2_characteristics *now);
/* Refuses fields that were changed to what no scale can have. */
int pos2_check_characteristics(const struct device *dev, const struct pos2_characteristics *old,
			       const struct pos2_characteristics *wanted);
/* In calibration mode. */
int pos2_write_characteristics(const struct device *dev, unsigned int channel,
			       const struct pos2_characteristics *old,
			       const struct pos2_characteristics *wanted);

/* points.c: a channel's calibration points, in counts. */

#define POS2_POINTS_MAX 15
#define POS2_NO_POINT (-1)

/* May return SETTING_ABSENT. */
int pos2_read_point(const struct device *dev, unsigned int channel, unsigned int index,
		    long long *counts);
/* Fills in those of @points that are POS2_NO_POINT, as far as the scale tells them. */
int pos2_read_points(const struct device *dev, unsigned int channel,
		     const struct pos2_characteristics *fields, long long *points);
/* Refuses points that do not rise, or that exceed the capacity. */
int pos2_check_points(const struct device *dev, const struct pos2_characteristics *fields,
		      const long long *points);

/* The hooks of the table in settings.c. */

/* line.c */
extern const unsigned int pos2_speeds[];
enum {
	POS2_BAUD,
	POS2_BYTE_TIMEOUT
};
int pos2_get_line(struct device *dev, const struct setting *setting, struct value *value);
int pos2_set_line(struct device *dev, const struct change *changes, size_t count);

/* metrology.c: the characteristics and calibration points of the selected channel. */
/* A setting's id. With no mask it is a calibration point, and @offset its index. */
#define POS2_FIELD(offset, mask) ((offset) << 16 | (mask))
int pos2_parse_mass(struct device *dev, const struct setting *setting, const char *text,
		    struct value *value);
int pos2_get_metrology(struct device *dev, const struct setting *setting, struct value *value);
/* Skips the changes that are not its own. */
int pos2_check_metrology(struct device *dev, unsigned int channel, const struct change *changes,
			 size_t count);
int pos2_set_metrology(struct device *dev, const struct change *changes, size_t count);

/* settings.c */
extern const struct setting pos2_settings[];
int pos2_check_settings(struct device *dev, const struct change *changes, size_t count);

#endif
