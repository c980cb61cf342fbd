// SPDX-License-Identifier: GPL-2.0-only
/* /dev/fieldio-control, which makes ports that have no link yet. */

#include <linux/capability.h>
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "core.h"

static long fieldio_control_ioctl(struct file *file, unsigned int code, unsigned long arg)
{
	struct fieldio_create req;
	struct fieldio_port *port;
	int ret;

	if (code != FIELDIO_IOC_CREATE)
		return -ENOTTY;
	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (copy_from_user(&req, (void __user *)arg, sizeof(req)))
		return -EFAULT;
	if (req.attach.ifindex || !*req.path || !memchr(req.path, 0, sizeof(req.path)))
		return -EINVAL;

	port = fieldio_port_from_user(NULL, req.path, &req.attach);
	if (IS_ERR(port))
		return PTR_ERR(port);

	ret = fieldio_port_owner_fd(port);
	fieldio_port_put(port);

	return ret;
}

static const struct file_operations fieldio_control_fops = {
	.owner = THIS_MODULE,
	.open = nonseekable_open,
	.unlocked_ioctl = fieldio_control_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

struct miscdevice fieldio_control = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "fieldio-control",
	.fops = &fieldio_control_fops,
};
