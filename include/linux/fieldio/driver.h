/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * What a device driver sees of the core.
 *
 * A driver talks to its device between fieldio_begin() and fieldio_end(). In
 * between it has the turn: nobody else uses the cable, so several commands
 * form one step, and the driver's own state needs no other lock.
 */
#ifndef _LINUX_FIELDIO_DRIVER_H
#define _LINUX_FIELDIO_DRIVER_H

#include <linux/device.h>
#include <linux/fieldio/codec.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/serdev.h>

struct can_frame;
struct fieldio_bank;
struct fieldio_port;

/**
 * struct fieldio_device - one address on a port
 * @dev: on the fieldio bus, named NAME
 * @port: its cable
 * @bank: its outputs, if it has any
 * @address: 0 on a point-to-point port; changes only between turns
 * @moved: a user has said since the driver cleared this that the device is at @address
 * @reconnected: its port has a new link, on which it has not been pinged yet
 * @returns: how often it has come back from being offline or held
 */
struct fieldio_device {
	struct device dev;
	struct fieldio_port *port;
	struct fieldio_bank *bank;
	u8 address;
	bool moved;
	bool reconnected;
	unsigned int returns;
};

#define to_fieldio_device(d) container_of(d, struct fieldio_device, dev)

/**
 * struct fieldio_addresses - what a multi-drop protocol's devices can have
 * @first: lowest address
 * @last: highest address; 0 makes the protocol point-to-point
 * @factory: where a new device is, or 0 if users must say
 */
struct fieldio_addresses {
	u8 first;
	u8 last;
	u8 factory;
};

/**
 * struct fieldio_driver - one type of device
 * @driver: its name is the TYPE that users give
 * @prefix: starts default names where the type is too long for that
 * @addresses: left zero for a point-to-point protocol
 * @codec: the serial protocol. Without one the driver moves its own frames,
 *	each device has a turn of its own, and @ping and @receive are needed.
 * @has_serial_number: @probe and @refresh read it and call fieldio_check_serial_number()
 * @port_size: size of the private data that every port gets
 * @port_init: optional; runs before the port has devices
 * @port_exit: optional; runs once it has none left, and no link
 * @receive: Gets, in softirq context, every classic data frame with an 11-bit
 *	identifier but the port's own.
 * @ping: Returns 0 if the device is there, bound or not.
 * @probe: The device has just answered. What is set up is undone by devres;
 *	by then fieldio_begin() fails and no hook below is called.
 * @refresh: Optional. The device is back and may be another one.
 * @poll: Optional. The background read.
 * @user_command: Optional. Sends a command from the port's character device
 *	in place of fieldio_command(), to add to it or learn from it.
 *
 * @ping, @refresh, @poll and @user_command are called with the turn.
 */
struct fieldio_driver {
	struct device_driver driver;
	const char *prefix;
	struct fieldio_addresses addresses;
	const struct fieldio_codec *codec;
	bool has_serial_number;
	size_t port_size;
	int (*port_init)(struct fieldio_port *port);
	void (*port_exit)(struct fieldio_port *port);
	void (*receive)(struct fieldio_port *port, const struct can_frame *frame);
	int (*ping)(struct fieldio_device *fdev);
	int (*probe)(struct fieldio_device *fdev);
	int (*refresh)(struct fieldio_device *fdev);
	int (*poll)(struct fieldio_device *fdev);
	int (*user_command)(struct fieldio_device *fdev, struct fieldio_command *cmd,
			    unsigned int unit);
};

int __fieldio_driver_register(struct fieldio_driver *driver, struct module *owner);
#define fieldio_driver_register(driver) __fieldio_driver_register(driver, THIS_MODULE)
void fieldio_driver_unregister(struct fieldio_driver *driver);

/* Lets FIELDIO_IOC_ATTACH load the module. */
#define MODULE_ALIAS_FIELDIO(type) MODULE_ALIAS("fieldio:" type)

/**
 * struct fieldio_serdev_driver - binds a serial driver to UARTs that firmware describes
 * @serdev: filled in on registration
 * @driver: supplies the name and the match table
 */
struct fieldio_serdev_driver {
	struct serdev_device_driver serdev;
	struct fieldio_driver *driver;
};

#if IS_ENABLED(CONFIG_FIELDIO_SERDEV)
int __fieldio_serdev_register(struct fieldio_serdev_driver *sdrv, struct module *owner);
#define fieldio_serdev_register(sdrv) __fieldio_serdev_register(sdrv, THIS_MODULE)
void fieldio_serdev_unregister(struct fieldio_serdev_driver *sdrv);

/* Registers a driver with a codec for every serial transport. */
#define module_fieldio_serial_driver(drv)					\
	static struct fieldio_serdev_driver drv##_serdev = { .driver = &(drv) };\
	module_driver(drv##_serdev, fieldio_serdev_register, fieldio_serdev_unregister)
#else
#define module_fieldio_serial_driver(drv)					\
	module_driver(drv, fieldio_driver_register, fieldio_driver_unregister)
#endif

int fieldio_begin_unless(struct fieldio_device *fdev, bool (*done)(void *data), void *data);

static inline int fieldio_begin(struct fieldio_device *fdev)
{
	return fieldio_begin_unless(fdev, NULL, NULL);
}

int fieldio_end(struct fieldio_device *fdev, int err);
int fieldio_command(struct fieldio_device *fdev, struct fieldio_command *cmd);
int fieldio_ask(struct fieldio_device *fdev, const void *request, size_t len,
		void *reply, size_t reply_min, size_t reply_max);
int fieldio_refused(struct fieldio_device *fdev, u8 command, unsigned int code,
		    const char *meaning);
void fieldio_poll_now(struct fieldio_device *fdev);
void fieldio_poll_insist(struct fieldio_device *fdev, bool insist);
bool fieldio_is_background(struct fieldio_device *fdev);
bool fieldio_is_online(struct fieldio_device *fdev);
bool fieldio_must_give_way(void);

enum fieldio_counter {
	FIELDIO_EXCHANGES,
	FIELDIO_RETRIES,
	FIELDIO_TIMEOUTS,
	FIELDIO_BAD_FRAMES,
	FIELDIO_COUNTERS
};

void fieldio_count(struct fieldio_device *fdev, enum fieldio_counter counter);
void fieldio_count_retry(struct fieldio_device *fdev, unsigned int failed, bool silent);

enum fieldio_identity {
	FIELDIO_MODEL,
	FIELDIO_SERIAL_NUMBER,
	FIELDIO_FIRMWARE,
	FIELDIO_IDENTITIES
};

__printf(3, 4)
void fieldio_set_identity(struct fieldio_device *fdev, enum fieldio_identity which,
			  const char *fmt, ...);
void fieldio_set_identity_text(struct fieldio_device *fdev, enum fieldio_identity which,
			       const u8 *text, size_t len);
bool fieldio_expects_serial_number(struct fieldio_device *fdev);
int fieldio_check_serial_number(struct fieldio_device *fdev);
int fieldio_confirm_identity(struct fieldio_device *fdev);

/*
 * Options are properties from firmware or from an attach: the device's own,
 * or else its port's. One that is absent leaves the value alone and is no error.
 */
int fieldio_option_u32(struct fieldio_device *fdev, const char *name, u32 *value);
int fieldio_option_string(struct fieldio_device *fdev, const char *name, const char **value);
int fieldio_option_u32s(struct fieldio_device *fdev, const char *name, u32 *values, size_t max);
int fieldio_option_strings(struct fieldio_device *fdev, const char *name, const char **values,
			   size_t max);
int fieldio_option_choice(struct fieldio_device *fdev, const char *name,
			  const char * const *choices, size_t count, unsigned int *value);
int fieldio_port_option_u32(struct fieldio_port *port, const char *name, u32 *value);

void *fieldio_port_priv(struct fieldio_port *port);

#endif /* _LINUX_FIELDIO_DRIVER_H */
