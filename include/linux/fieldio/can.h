/* SPDX-License-Identifier: GPL-2.0-only */
/* What a driver without a codec sees of a SocketCAN interface. */
#ifndef _LINUX_FIELDIO_CAN_H
#define _LINUX_FIELDIO_CAN_H

#include <linux/can.h>
#include <linux/fieldio/driver.h>
#include <linux/ktime.h>
#include <linux/platform_device.h>

int fieldio_can_post(struct fieldio_port *port, const struct can_frame *frame, ktime_t deadline);
int fieldio_can_send(struct fieldio_port *port, const struct can_frame *frame, ktime_t deadline);

/**
 * struct fieldio_can_driver - binds a driver to CAN controllers that firmware describes
 * @platform: filled in on registration
 * @driver: supplies the name and the match table
 */
struct fieldio_can_driver {
	struct platform_driver platform;
	struct fieldio_driver *driver;
};

int __fieldio_can_register(struct fieldio_can_driver *cdrv, struct module *owner);
#define fieldio_can_register(cdrv) __fieldio_can_register(cdrv, THIS_MODULE)
void fieldio_can_unregister(struct fieldio_can_driver *cdrv);

/* Built in, the CAN protocols start after all of drivers/, and a port needs a socket. */
#define module_fieldio_can_driver(drv)						\
	static struct fieldio_can_driver drv##_can = { .driver = &(drv) };	\
	static int __init drv##_init(void)					\
	{									\
		return fieldio_can_register(&drv##_can);			\
	}									\
	late_initcall(drv##_init);						\
	static void __exit drv##_exit(void)					\
	{									\
		fieldio_can_unregister(&drv##_can);				\
	}									\
	module_exit(drv##_exit)

#endif /* _LINUX_FIELDIO_CAN_H */
