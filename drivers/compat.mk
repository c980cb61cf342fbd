# SPDX-License-Identifier: GPL-2.0-only
#
# Probes for fieldio-compat.h. They read the target's headers, because stable
# kernels backport interfaces and version numbers mislead.

# $(call fieldio_probe,MACRO,HEADER,REGEX) defines MACRO if the header matches.
fieldio_probe = $(shell grep -qsE '$(strip $3)' $(srctree)/include/$(strip $2) && echo -D$1)

fieldio_probes := \
	$(call fieldio_probe,HAVE_CONST_BUS_MATCH,linux/device/bus.h,\
		\*match.*const struct device_driver) \
	$(call fieldio_probe,HAVE_CONST_BUS_UEVENT,linux/device/bus.h,\
		\*uevent.*const struct device) \
	$(call fieldio_probe,HAVE_DEV_DEACTIVATE_RESET,net/sch_generic.h,\
		dev_deactivate.*reset_needed) \
	$(call fieldio_probe,HAVE_FOR_EACH_HWGPIO,linux/gpio/driver.h,\
		for_each_hwgpio) \
	$(call fieldio_probe,HAVE_GPIO_DEVICE_PUT,linux/gpio/driver.h,\
		gpio_device_put) \
	$(call fieldio_probe,HAVE_GPIO_SET_RV,linux/gpio/driver.h,\
		\*set_multiple_rv) \
	$(call fieldio_probe,HAVE_INT_GPIO_SET,linux/gpio/driver.h,\
		int\s+.\*set[^_]) \
	$(call fieldio_probe,HAVE_SIZE_T_LDISC_RECEIVE,linux/tty_ldisc.h,\
		size_t\s+.\*receive_buf2) \
	$(call fieldio_probe,HAVE_SIZE_T_SERDEV_RECEIVE,linux/serdev.h,\
		\ssize_t\s+.\*receive_buf) \
	$(call fieldio_probe,HAVE_SSIZE_T_SERDEV_RECEIVE,linux/serdev.h,\
		ssize_t\s+.\*receive_buf) \
	$(call fieldio_probe,HAVE_FILE_IN_LDISC_IOCTL,linux/tty_ldisc.h,\
		\*ioctl.*struct file) \
	$(call fieldio_probe,HAVE_INT_LDISC_HANGUP,linux/tty_ldisc.h,\
		int\s+.\*hangup) \
	$(call fieldio_probe,HAVE_FILE_IN_TTY_MODE_IOCTL,linux/tty.h,\
		tty_mode_ioctl.*struct file) \
	$(call fieldio_probe,HAVE_N_DEVELOPMENT,uapi/linux/tty.h,\
		N_DEVELOPMENT) \
	$(call fieldio_probe,HAVE_MODE_IN_KFIFO_SETUP,linux/iio/kfifo_buf.h,\
		mode_flags) \
	$(call fieldio_probe,HAVE_BITMAP_TO_ARR64,linux/bitmap.h,\
		bitmap_to_arr64) \
	$(call fieldio_probe,HAVE_HWMON_SANITIZE_NAME,linux/hwmon.h,\
		devm_hwmon_sanitize_name) \
	$(call fieldio_probe,HAVE_HRTIMER_SETUP,linux/hrtimer.h,\
		hrtimer_setup) \
	$(call fieldio_probe,HAVE_LINUX_UNALIGNED_H,linux/unaligned.h,\
		get_unaligned)

subdir-ccflags-y += -I$(fieldio_top)../include -I$(fieldio_top)../include/uapi \
		    $(fieldio_probes) -include $(fieldio_top)../include/fieldio-compat.h
