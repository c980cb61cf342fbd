/* SPDX-License-Identifier: GPL-2.0-only */
/* The simulated devices: their types, settings and outputs, and the log of what they do. */
#ifndef FIELDSIM_MODEL_H
#define FIELDSIM_MODEL_H

#include "base/base.h"

#define MAX_DEVICES 256
/* The most that is read from the link at once. */
#define MAX_READ 4096

enum parity {
	PARITY_NONE,
	PARITY_MARK,
	PARITY_SPACE,
	PARITY_EVEN,
	PARITY_ODD
};

/* The first member of each type's own structure. */
struct device {
	int index;
	int output_count;
	int stop_bits;
	int64_t channels; /* elements in use of each per-channel setting */
	int64_t address;
	int64_t baud; /* 0 hears any line setting */
	int64_t parity;
	int64_t outputs;
	int64_t stuck;
	int64_t boot_ms;
	int64_t latency_ms;
	int64_t requests;
	int64_t transitions;
	int64_t restarts;
	int64_t deaf_until;
	int64_t busy_until;
};

enum setting_kind {
	NUMBER,
	HEX,
	CHOICE,
	TEXT,
	COUNTER
};

/* Reached as --NAME on the command line, and by set, get and state. */
struct setting {
	const char *name;
	size_t offset; /* of an int64_t, or for TEXT of more than max chars */
	enum setting_kind kind;
	const char *initial;
	const char *help;
	int64_t min, max; /* HEX with max 0 takes all 64 bits */
	const char *choices; /* "a|b" is stored as 0 or 1 */
	size_t stride; /* between channels; 0 if there is one value */
	int count; /* of channels */
	void (*changed)(struct device *dev, int channel, int64_t old);
};

#define RANGE(low, high) .min = (low), .max = (high)
#define YES_NO .choices = "no|yes"

/* The settings of every device that has outputs. */
#define OUTPUT_SETTINGS(all)                                                                   \
	{ "outputs",                                                                           \
	  offsetof(struct device, outputs),                                                    \
	  HEX,                                                                                 \
	  "0",                                                                                 \
	  "the outputs; bit 0 is output 1",                                                    \
	  .max = (all),                                                                        \
	  .changed = outputs_changed },                                                        \
	{                                                                                      \
		"stuck", offsetof(struct device, stuck), HEX, "0", "outputs that do not move", \
			.max = (all)                                                           \
	}

void outputs_changed(struct device *dev, int channel, int64_t old);

struct command {
	const char *name;
	const char *usage;
	const char *help;
	int min_args, max_args;
	/* args ends with NULL. Returns 0, or the result of fail(). */
	int (*run)(struct device *dev, char **args);
	bool once; /* with no device named, runs once with NULL, not once for each */
};

struct request {
	unsigned int code;
	unsigned int address;
	const struct buf *frame; /* as it was on the wire */
	const uint8_t *data; /* the parameters after the code */
	size_t len;
	bool handshake; /* not a command: only faults that name its code apply */
	bool unlogged; /* the type has logged it, once for all devices */
};

struct reply {
	struct buf lead; /* handshake bytes that go before the frame */
	struct buf body; /* empty for no reply */
	unsigned int address;
	bool bare; /* the body goes out with no framing */
	int64_t lead_ms, body_ms; /* pauses before each part */
	void (*then)(struct device *dev); /* runs once the reply is on its way */
};

struct device_type {
	const char *name;
	const char *summary;
	const char *notes; /* for --help */
	size_t size;
	int max_address; /* 0 if point-to-point */
	bool can;
	const struct setting *settings; /* both tables end with a NULL name */
	const struct command *commands;

	/* Only receive is required: enough, with link_send(), for a byte stream. */
	void (*init)(struct device *dev); /* before the command line applies */
	void (*start)(struct device *dev); /* after it */
	void (*restart)(struct device *dev);
	void (*switched)(struct device *dev); /* after an output has changed */
	void (*receive)(uint8_t byte);
	void (*receive_can)(const struct buf *frame);

	/* For exchange(), which needs execute and encode. */
	bool (*addressed)(struct device *dev, const struct request *req);
	bool (*replay)(struct device *dev, const struct request *req, struct reply *reply);
	void (*execute)(struct device *dev, const struct request *req, struct reply *reply);
	void (*refuse)(struct device *dev, const struct request *req, struct reply *reply,
		       unsigned int error);
	void (*reject)(struct reply *reply); /* the answer to a damaged request */
	void (*encode)(const struct request *req, const struct reply *reply, struct buf *wire);
};

#define DEVICE_TYPE(type)                                              \
	__attribute__((constructor)) static void register_##type(void) \
	{                                                              \
		device_type_register(&(type));                         \
	}

/* setup.c: what this run simulates */

struct options {
	const char *pty, *socket, *port, *can;
	const char *control, *log, *pid_file;
	bool background, wire_time, ignore_termios, log_taken;
	char *commands[64];
	size_t command_count;
};

extern struct options options;
extern const struct device_type *sim_type;
extern struct device *devices[MAX_DEVICES];
extern int device_count;

void device_type_register(const struct device_type *type);
const struct device_type *device_type_at(int index);

/* device.c */

void device_add(void);
void devices_start(void);
void device_restart(struct device *dev);
void outputs_set(struct device *dev, uint64_t value, uint64_t mask, const char *cause);

/* setting.c */

const struct setting *setting_find(const char *key, int *channel);
int setting_set(struct device *dev, const char *key, const char *text);
int setting_get(struct device *dev, const char *key);
void settings_reset(struct device *dev);
void settings_show(struct device *dev);
void settings_help(void);

/* log.c: dev is NULL for the cable. */

void log_line(const struct device *dev, const char *format, ...) PRINTF(2);
void log_frame(const struct device *dev, const char *what, unsigned int code,
	       const struct buf *frame);
void log_ignored(const char *why, const struct buf *frame);
void log_open(void);
int log_skip(char *codes);
void log_flush(void);
bool log_shows(unsigned int code);
/* Lasts until the next call. */
const char *bytes_text(const uint8_t *data, size_t len);

#endif
