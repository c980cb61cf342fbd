/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * Every difference between the supported kernels. Force-included, with the
 * HAVE_* macros from drivers/compat.mk.
 *
 * Callbacks are written with their newest signature. Where that has changed,
 * COMPAT_X(fn) defines an adapter if one is needed, and compat_x(fn) names the
 * function to use.
 */
#ifndef _FIELDIO_COMPAT_H
#define _FIELDIO_COMPAT_H

#ifdef HAVE_LINUX_UNALIGNED_H
#include <linux/unaligned.h>
#else
#include <asm/unaligned.h>
#endif

#ifdef HAVE_CONST_BUS_MATCH
#define COMPAT_BUS_MATCH(fn)
#define compat_bus_match(fn) fn
#else
#define COMPAT_BUS_MATCH(fn)							\
static int fn##_compat(struct device *dev, struct device_driver *drv)		\
{										\
	return fn(dev, drv);							\
}

#define compat_bus_match(fn) fn##_compat
#endif

#ifdef HAVE_CONST_BUS_UEVENT
#define COMPAT_BUS_UEVENT(fn)
#define compat_bus_uevent(fn) fn
#else
#define COMPAT_BUS_UEVENT(fn)							\
static int fn##_compat(struct device *dev, struct kobj_uevent_env *env)		\
{										\
	return fn(dev, env);							\
}

#define compat_bus_uevent(fn) fn##_compat
#endif

#ifdef HAVE_DEV_DEACTIVATE_RESET
#define compat_dev_deactivate(dev) dev_deactivate(dev, true)
#else
#define compat_dev_deactivate(dev) dev_deactivate(dev)
#endif

/*
 * Whether gpiochip_remove() waits for the chip's callbacks, and a line that is
 * released later still drops its references. No header shows that, but this
 * macro came after both.
 */
#ifdef HAVE_FOR_EACH_HWGPIO
#define COMPAT_GPIO_REMOVAL_IS_SAFE 1
#else
#define COMPAT_GPIO_REMOVAL_IS_SAFE 0
#endif

/* This call came after the references were mended, and before Linux 6.8 warned of trying it. */
#ifdef HAVE_GPIO_DEVICE_PUT
#define COMPAT_GPIO_MAY_LEAK 0
#else
#define COMPAT_GPIO_MAY_LEAK 1
#endif

#ifdef HAVE_INT_GPIO_SET
#define COMPAT_GPIO_SETTERS(one, many)
#define compat_gpio_setters(one, many) .set = (one), .set_multiple = (many)
#elif defined(HAVE_GPIO_SET_RV)
#define COMPAT_GPIO_SETTERS(one, many)
#define compat_gpio_setters(one, many) .set_rv = (one), .set_multiple_rv = (many)
#else
#define COMPAT_GPIO_SETTERS(one, many)						\
static void one##_compat(struct gpio_chip *gc, unsigned int offset, int value)	\
{										\
	one(gc, offset, value);							\
}										\
										\
static void many##_compat(struct gpio_chip *gc, unsigned long *mask,		\
			  unsigned long *bits)					\
{										\
	many(gc, mask, bits);							\
}

#define compat_gpio_setters(one, many) .set = one##_compat, .set_multiple = many##_compat
#endif

#ifdef HAVE_SIZE_T_LDISC_RECEIVE
#define COMPAT_LDISC_RECEIVE(fn)
#define compat_ldisc_receive(fn) fn
#else
#define COMPAT_LDISC_RECEIVE(fn)						\
static int fn##_compat(struct tty_struct *tty, const unsigned char *buf,	\
		       const char *flags, int count)				\
{										\
	return fn(tty, buf, (const u8 *)flags, count);				\
}

#define compat_ldisc_receive(fn) fn##_compat
#endif

#ifdef HAVE_SIZE_T_SERDEV_RECEIVE
#define COMPAT_SERDEV_RECEIVE(fn)
#define compat_serdev_receive(fn) fn
#else
#ifdef HAVE_SSIZE_T_SERDEV_RECEIVE
#define compat_serdev_count_t ssize_t
#else
#define compat_serdev_count_t int
#endif

#define COMPAT_SERDEV_RECEIVE(fn)						\
static compat_serdev_count_t fn##_compat(struct serdev_device *serdev,		\
					 const unsigned char *buf, size_t len)	\
{										\
	return fn(serdev, buf, len);						\
}

#define compat_serdev_receive(fn) fn##_compat
#endif

#ifdef HAVE_FILE_IN_LDISC_IOCTL
#define COMPAT_LDISC_IOCTL(fn)							\
static int fn##_compat(struct tty_struct *tty, struct file *file,		\
		       unsigned int code, unsigned long arg)			\
{										\
	return fn(tty, code, arg);						\
}

#define compat_ldisc_ioctl(fn) fn##_compat
#else
#define COMPAT_LDISC_IOCTL(fn)
#define compat_ldisc_ioctl(fn) fn
#endif

#ifdef HAVE_INT_LDISC_HANGUP
#define COMPAT_LDISC_HANGUP(fn)							\
static int fn##_compat(struct tty_struct *tty)					\
{										\
	fn(tty);								\
	return 0;								\
}

#define compat_ldisc_hangup(fn) fn##_compat
#else
#define COMPAT_LDISC_HANGUP(fn)
#define compat_ldisc_hangup(fn) fn
#endif

/* The file is not used, but must not be NULL. */
#ifdef HAVE_FILE_IN_TTY_MODE_IOCTL
#define compat_tty_mode_ioctl(tty, code, arg) tty_mode_ioctl(tty, ERR_PTR(-EBADF), code, arg)
#else
#define compat_tty_mode_ioctl tty_mode_ioctl
#endif

#ifndef HAVE_N_DEVELOPMENT
#define N_DEVELOPMENT 29
#endif

#ifdef HAVE_MODE_IN_KFIFO_SETUP
#define compat_iio_kfifo_buffer_setup(dev, indio_dev, ops) \
	devm_iio_kfifo_buffer_setup(dev, indio_dev, INDIO_BUFFER_SOFTWARE, ops)
#else
#define compat_iio_kfifo_buffer_setup devm_iio_kfifo_buffer_setup
#endif

#ifndef HAVE_BITMAP_TO_ARR64
#include <linux/bitmap.h>

/* For at most 64 bits. */
static inline void bitmap_to_arr64(u64 *word, const unsigned long *bitmap, unsigned int bits)
{
	u32 halves[2] = { };

	bitmap_to_arr32(halves, bitmap, bits);
	*word = (u64)halves[1] << 32 | halves[0];
}
#endif

#ifdef HAVE_HRTIMER_SETUP
#define compat_hrtimer_setup hrtimer_setup
#else
#define compat_hrtimer_setup(timer, fn, clock, mode) ({				\
	struct hrtimer *_timer = (timer);					\
										\
	hrtimer_init(_timer, clock, mode);					\
	_timer->function = (fn);						\
})
#endif

#ifndef HAVE_HWMON_SANITIZE_NAME
#include <linux/device.h>
#include <linux/string.h>

/* Of the characters that hwmon refuses, a device's name can only have this one. */
static inline char *devm_hwmon_sanitize_name(struct device *dev, const char *name)
{
	char *copy = devm_kstrdup(dev, name, GFP_KERNEL);

	if (!copy)
		return ERR_PTR(-ENOMEM);
	strreplace(copy, '-', '_');

	return copy;
}
#endif

#endif /* _FIELDIO_COMPAT_H */
