// SPDX-License-Identifier: GPL-2.0-only
/* /dev/fieldio-can, which makes a port on any CAN interface. */

#include <linux/capability.h>
#include <linux/fs.h>
#include <linux/module.h>
#include <linux/nsproxy.h>
#include <linux/sched.h>
#include <linux/uaccess.h>

#include "link.h"

static int fieldio_can_ioctl_attach(void __user *arg)
{
	struct fieldio_attach req;
	struct fieldio_can *can;
	int ret;

	if (copy_from_user(&req, arg, sizeof(req)))
		return -EFAULT;
	if (!req.ifindex || req.ifindex > INT_MAX || !memchr(req.type, 0, sizeof(req.type)))
		return -EINVAL;

	can = fieldio_can_open(current->nsproxy->net_ns, req.ifindex, req.type);
	if (IS_ERR(can))
		return PTR_ERR(can);

	/* The port has no parent: a network device can move, and goes before the port does. */
	ret = fieldio_can_adopt(can, fieldio_port_attach(&can->link, &req)) ?:
	      fieldio_port_owner_fd(can->port);
	fieldio_can_put(can);

	return ret;
}

static int fieldio_can_ioctl_connect(void __user *arg)
{
	struct fieldio_connect req;
	struct fieldio_port *port;
	struct fieldio_can *can;

	if (copy_from_user(&req, arg, sizeof(req)))
		return -EFAULT;
	if (!req.ifindex || req.ifindex > INT_MAX)
		return -EINVAL;

	port = fieldio_port_get_by_fd(&req);
	if (IS_ERR(port))
		return PTR_ERR(port);

	can = fieldio_can_connect(current->nsproxy->net_ns, req.ifindex, port);
	fieldio_port_put(port);
	if (IS_ERR(can))
		return PTR_ERR(can);

	fieldio_can_put(can);

	return 0;
}

static long fieldio_can_ioctl(struct file *file, unsigned int code, unsigned long arg)
{
	if (code != FIELDIO_IOC_ATTACH && code != FIELDIO_IOC_CONNECT)
		return -ENOTTY;
	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;

	if (code == FIELDIO_IOC_CONNECT)
		return fieldio_can_ioctl_connect((void __user *)arg);

	return fieldio_can_ioctl_attach((void __user *)arg);
}

static const struct file_operations fieldio_can_fops = {
	.owner = THIS_MODULE,
	.open = nonseekable_open,
	.unlocked_ioctl = fieldio_can_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

struct miscdevice fieldio_can_misc = {
	.minor = MISC_DYNAMIC_MINOR,
	.name = "fieldio-can",
	.fops = &fieldio_can_fops,
};
