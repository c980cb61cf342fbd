/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * A scale is one fieldio device, and each of its weighing channels an IIO
 * device. Unless a comment says otherwise, the turn protects every member here
 * and every function is called with it.
 */
#ifndef _FIELDIO_POS2_H
#define _FIELDIO_POS2_H

#include <linux/bitmap.h>
#include <linux/fieldio/driver.h>
#include <linux/iio/buffer_impl.h>
#include <linux/iio/iio.h>
#include <linux/ktime.h>
#include <linux/mutex.h>
#include <linux/workqueue.h>

#include "codec.h"

#define POS2_CHANNELS_MAX	8
#define POS2_EXPONENT_MIN	(-6)
#define POS2_EXPONENT_MAX	3
/* Of an exponent or a channel number. */
#define POS2_UNKNOWN		INT_MAX

/* Bits of the status channel. Up to POS2_ADC_ERROR they are the scale's own. */
enum pos2_status_bit {
	POS2_FIXED,
	POS2_AUTO_ZERO,
	POS2_ENABLED,
	POS2_TARED,
	POS2_STABLE,
	POS2_ZERO_ERROR,
	POS2_OVERLOAD,
	POS2_MEASUREMENT_ERROR,
	POS2_UNDERLOAD,
	POS2_ADC_ERROR,
	POS2_CALIBRATING,
	POS2_DRAWER_OPEN,
	/* Only in the buffer: the unit is not the one that the stream began with. */
	POS2_UNIT_CHANGED,
};

/* The error codes that the driver acts on. */
enum pos2_error {
	POS2_UNKNOWN_COMMAND = 120,
	POS2_WRONG_PASSWORD = 122,
	POS2_WRONG_MODE = 123,
	POS2_WRONG_INTERFACE = 167,
	POS2_LOCKED_OUT = 170,
	POS2_CHANNEL_UNUSABLE = 184,
	POS2_NO_ADC = 186,
};

/* Masses are in counts of 10^exponent kg. */
struct pos2_sample {
	s32 weight;
	u16 tare;
	u16 status;
	s32 fine;
};

struct pos2_limits {
	__le16 flags;
	u8 point;
	s8 exponent;
	__le16 capacity;
	__le16 minimum;
	__le16 maximum_tare;
	__le16 ranges[3];
	u8 steps[4];
	u8 points;
	u8 calibrations;
} __packed;

enum pos2_limits_state {
	POS2_LIMITS_STALE,
	POS2_LIMITS_KNOWN,
	POS2_LIMITS_ABSENT,
};

struct pos2_watermark {
	struct iio_buffer_access_funcs ops;
	const struct iio_buffer_access_funcs *plain;
	/* The reader's own while it is lowered, else 0. */
	unsigned int requested;
};

struct pos2_stream {
	struct pos2_watermark watermark;
	struct delayed_work work;
	struct mutex lock; /* serializes changes of the two below */
	u32 microhertz;
	bool running;
	/* These belong to the work while it runs. */
	ktime_t due;
	int exponent;
};

struct pos2_channel {
	struct pos2 *scale;
	struct iio_dev *indio_dev;
	u8 index;
	enum pos2_limits_state limits_state;
	struct pos2_limits limits;
	bool exponent_missed;
	/* The last status or errno. It only tells what has changed, and is never served. */
	int last_status;
	unsigned long measured_at;
	struct delayed_work settle_work;
	unsigned long settle_until;
	struct pos2_stream stream;
};

struct pos2 {
	struct fieldio_device *fdev;
	struct pos2_port *port;
	int given_exponent;

	/* IIO devices stay when a scale with fewer channels takes this one's place. */
	struct pos2_channel *channels[POS2_CHANNELS_MAX];
	unsigned int n_channels;
	/* What the scale was last told, and what the user last asked for. */
	int selected;
	u8 chosen;

	bool has_mode;
	bool mode_known;
	bool calibrating;
	unsigned long mode_read_at;
	DECLARE_BITMAP(unanswered, 256);
	/* The last refresh found a cash register. */
	bool refused;

	u8 password[POS2_PASSWORD_SIZE];
	bool password_proven;
	int password_err;
	/* A change to this one may or may not have run. */
	u8 next_password[POS2_PASSWORD_SIZE];
	bool has_next_password;

	/* The stream will ask again at once. */
	bool followed;

	/* What followed the error code in the reply to pos2_ask(). */
	const u8 *data;
	size_t data_len;
	u8 reply[POS2_PAYLOAD_MAX];
};

/**
 * struct pos2_request - one of the driver's own commands
 * @code: &enum pos2_command
 * @channel: the one that a %POS2_ON_CHANNEL command is for
 * @args: what follows the password
 * @n_args: length of @args
 * @data_min: at least this much must follow the error code in the reply
 * @optional: a scale may lack the command, and even be silent on it
 */
struct pos2_request {
	u8 code;
	struct pos2_channel *channel;
	u8 args[2];
	size_t n_args;
	size_t data_min;
	bool optional;
};

/* buffer.c; neither needs the turn */
int pos2_buffer_setup(struct pos2_channel *channel);
int pos2_set_frequency(struct pos2_channel *channel, int hertz, int micro);

/* channel.c */
int pos2_channel_register(struct pos2 *scale, u8 index);

/* command.c */
void pos2_set_password(struct pos2 *scale, const void *password);
int pos2_send_at_once(struct pos2 *scale, struct fieldio_command *cmd);
int pos2_ask(struct pos2 *scale, const struct pos2_request *req);
int pos2_errno(struct pos2 *scale, u8 code, int result);
int pos2_run(struct pos2 *scale, const struct pos2_request *req);
int pos2_user_command(struct fieldio_device *fdev, struct fieldio_command *cmd,
		      unsigned int unit);

/* limits.c */
void pos2_forget_limits(struct pos2 *scale);
int pos2_update_limits(struct pos2_channel *channel);
int pos2_exponent(const struct pos2_channel *channel);
int pos2_need_exponent(struct pos2_channel *channel, int *exponent);
int pos2_to_kg(s32 counts, int exponent, int *kg, int *micro);
int pos2_from_kg(int kg, int nano, int exponent, int *counts);

/* status.c */
extern const char * const pos2_status_names[POS2_DRAWER_OPEN + 1];
int pos2_read_mode(struct pos2 *scale, bool optional);
int pos2_watch(struct pos2_channel *channel, struct pos2_sample *sample);
int pos2_measure(struct pos2_channel *channel, u8 code, struct pos2_sample *sample);
int pos2_weigh(struct pos2_channel *channel, u8 code, struct pos2_sample *sample);
int pos2_status_errno(u16 status);
void pos2_await_settling(struct pos2_channel *channel);
void pos2_settle_work(struct work_struct *work);

/* step.c */
int pos2_get_in_step(struct pos2 *scale);

/* sysfs.c */
extern const struct attribute_group pos2_channel_group;

/* watermark.c */
void pos2_watermark_init(struct pos2_watermark *wm, struct iio_buffer *buffer);
void pos2_watermark_start(struct pos2_watermark *wm, struct iio_buffer *buffer, u32 microhertz);
void pos2_watermark_stop(struct pos2_watermark *wm, struct iio_buffer *buffer);

#endif /* _FIELDIO_POS2_H */
