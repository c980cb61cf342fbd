// SPDX-License-Identifier: GPL-2.0-only
/* The port's character device, /dev/fieldioN. */

#include <linux/anon_inodes.h>
#include <linux/capability.h>
#include <linux/file.h>
#include <linux/fs.h>
#include <linux/poll.h>
#include <linux/property.h>
#include <linux/slab.h>
#include <linux/string.h>
#include <linux/uaccess.h>

#include "core.h"

#define FIELDIO_COMMAND_FLAGS \
	(FIELDIO_COMMAND_IDEMPOTENT | FIELDIO_COMMAND_BROADCAST | FIELDIO_COMMAND_SWEEP)

static int fieldio_add_device(struct fieldio_port *port, struct fwnode_handle *options,
			      struct fieldio_add *req)
{
	bool wait = req->flags & FIELDIO_ADD_WAIT;
	struct fieldio_node *node;
	int ret;

	if (fieldio_port_is_dead(port))
		return -ENODEV;

	node = fieldio_device_create(port, options, NULL);
	if (IS_ERR(node))
		return PTR_ERR(node);

	strscpy(req->name, dev_name(&node->fdev.dev), sizeof(req->name));
	req->address = node->fdev.address;

	ret = fieldio_device_enlist(node);
	if (ret)
		goto out;

	ret = fieldio_device_bring_up(node, wait ? 1 : FIELDIO_TRIES);
	if (wait && fieldio_is_silence(ret)) {
		fieldio_device_await(node);
		ret = 0;
	} else if (ret) {
		fieldio_device_remove(node);
		if (node->mistaken)
			ret = -ENXIO;
	}
out:
	put_device(&node->fdev.dev);
	return ret == -ETIMEDOUT ? -EHOSTDOWN : ret;
}

static int fieldio_ioctl_add(struct fieldio_port *port, void __user *arg)
{
	struct fwnode_handle *options;
	struct fieldio_add req;
	int ret;

	if (copy_from_user(&req, arg, sizeof(req)))
		return -EFAULT;
	if ((req.flags & ~FIELDIO_ADD_WAIT) || memchr_inv(req.reserved, 0, sizeof(req.reserved)))
		return -EINVAL;

	/* Fail now if the result cannot be returned, not with a device added. */
	memset(req.name, 0, sizeof(req.name));
	if (copy_to_user(arg, &req, sizeof(req)))
		return -EFAULT;

	options = fieldio_options_from_user(req.options, req.n_options);
	if (IS_ERR(options))
		return PTR_ERR(options);

	ret = mutex_lock_killable(&port->config_lock);
	if (!ret) {
		ret = fieldio_add_device(port, options, &req);
		mutex_unlock(&port->config_lock);
	}
	fwnode_handle_put(options);

	/* Nothing is left of it, so after a suspend or a stop it can start again. */
	if (ret == -EINTR)
		ret = -ERESTARTNOHAND;

	return copy_to_user(arg, &req, sizeof(req)) ? -EFAULT : ret;
}

static int fieldio_ioctl_remove(struct fieldio_port *port, u32 __user *arg)
{
	struct fieldio_node *node;
	u32 address;
	int ret;

	if (get_user(address, arg))
		return -EFAULT;

	ret = mutex_lock_killable(&port->config_lock);
	if (ret)
		return ret;

	node = fieldio_device_get(port, address);
	if (node) {
		fieldio_device_remove(node);
		put_device(&node->fdev.dev);
		list_for_each_entry(node, &port->devices, port_entry)
			ret++;
	} else {
		ret = -ENODEV;
	}
	mutex_unlock(&port->config_lock);

	return ret;
}

static int fieldio_ioctl_hold(struct fieldio_port *port, struct file *file, u32 __user *arg)
{
	struct fieldio_node *node;
	u32 address;
	int ret;

	if (get_user(address, arg))
		return -EFAULT;

	node = fieldio_device_get(port, address);
	if (!node)
		return -ENODEV;

	ret = fieldio_hold(node, file);
	put_device(&node->fdev.dev);

	return ret;
}

/* A parity means nothing without a speed. */
static int fieldio_user_line(struct fieldio_port *port, u32 baud, u32 parity,
			     struct fieldio_line *line)
{
	return parity && !baud ? -EINVAL : fieldio_make_line(port, baud, parity, line);
}

static int fieldio_ioctl_move(struct fieldio_port *port, struct file *file, void __user *arg)
{
	struct fieldio_node *node;
	struct fieldio_line line;
	struct fieldio_move req;
	int ret;

	if (copy_from_user(&req, arg, sizeof(req)))
		return -EFAULT;
	if (memchr_inv(req.reserved, 0, sizeof(req.reserved)) ||
	    fieldio_user_line(port, req.baud, req.parity, &line))
		return -EINVAL;

	node = fieldio_device_get(port, req.address);
	if (!node)
		return -ENODEV;

	ret = fieldio_device_move(node, file, req.new_address, &line);
	put_device(&node->fdev.dev);

	return ret;
}

/* With the turn. @node is the device at the command's address, if there is one. */
static int fieldio_route(struct fieldio_port *port, struct fieldio_node *node,
			 struct fieldio_command *cmd, struct fieldio_line *line, u32 unit)
{
	const struct fieldio_driver *driver = port->driver;

	if (!driver->codec)
		return -EOPNOTSUPP;
	if (cmd->address && !driver->addresses.last)
		return -EADDRNOTAVAIL;

	if (!line->baud && node && node->binding == FIELDIO_BOUND && driver->user_command)
		return driver->user_command(&node->fdev, cmd, unit);
	if (unit)
		return -EINVAL;

	if (!line->baud)
		*line = node && node->line.baud ? node->line : port->default_line;
	if (!line->baud)
		line->baud = driver->codec->speeds[0];

	return fieldio_exchange(port, node, line, cmd);
}

static int fieldio_run_user_command(struct fieldio_port *port, struct file *file,
				    struct fieldio_user_command *req)
{
	struct fieldio_command cmd = {
		.request = req->request,
		.request_len = req->request_len,
		.reply = req->reply,
		.reply_min = req->reply_min,
		.reply_max = req->reply_len,
		.timeout_ms = req->timeout_ms,
		.tries = req->tries,
		.address = req->address,
	};
	const struct file *holder;
	struct fieldio_node *node;
	struct fieldio_line line;
	int ret;

	if (req->address >= FIELDIO_ADDRESSES || (req->flags & ~FIELDIO_COMMAND_FLAGS) ||
	    req->timeout_ms > FIELDIO_TIMEOUT_MAX_MS || req->tries > FIELDIO_TRIES_MAX ||
	    !req->request_len || req->request_len > sizeof(req->request) ||
	    !req->reply_len || req->reply_len > sizeof(req->reply) ||
	    req->reply_min > req->reply_len ||
	    memchr_inv(req->reserved, 0, sizeof(req->reserved)) ||
	    fieldio_user_line(port, req->baud, req->parity, &line))
		return -EINVAL;

	if (!(req->flags & FIELDIO_COMMAND_IDEMPOTENT))
		cmd.flags |= FIELDIO_CMD_ONCE;
	if (req->flags & FIELDIO_COMMAND_BROADCAST)
		cmd.flags |= FIELDIO_CMD_BROADCAST;
	if (req->flags & FIELDIO_COMMAND_SWEEP)
		cmd.flags |= FIELDIO_CMD_SWEEP;

	if (down_killable(&port->turn))
		return -EINTR;

	node = fieldio_device_get(port, req->address);
	holder = node ? READ_ONCE(node->holder) : NULL;
	if (fieldio_port_is_dead(port))
		ret = -ENODEV;
	else if (holder && holder != file)
		ret = -EBUSY;
	else
		ret = fieldio_route(port, node, &cmd, &line, req->unit);

	/* The silence may be meant, as after a reset: let a poll decide. */
	if (node && fieldio_is_silence(ret))
		fieldio_poll_now(&node->fdev);
	up(&port->turn);

	if (node)
		put_device(&node->fdev.dev);
	req->reply_len = cmd.reply_len;

	return ret;
}

static int fieldio_ioctl_command(struct fieldio_port *port, struct file *file, void __user *arg)
{
	struct fieldio_user_command *req;
	int ret;

	req = memdup_user(arg, sizeof(*req));
	if (IS_ERR(req))
		return PTR_ERR(req);

	ret = fieldio_run_user_command(port, file, req);
	if (!ret && copy_to_user(arg, req, sizeof(*req)))
		ret = -EFAULT;
	kfree_sensitive(req);

	return ret;
}

static long fieldio_ioctl(struct file *file, unsigned int code, unsigned long value)
{
	struct fieldio_port *port = file->private_data;
	void __user *arg = (void __user *)value;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (fieldio_port_is_dead(port))
		return -ENODEV;

	switch (code) {
	case FIELDIO_IOC_INDEX:
		return MINOR(port->dev.devt);
	case FIELDIO_IOC_KEEP:
		WRITE_ONCE(port->keep, true);
		return 0;
	case FIELDIO_IOC_DETACH:
		if (port->from_firmware)
			return -EPERM;
		fieldio_port_remove(port);
		return 0;
	case FIELDIO_IOC_ADD:
		return port->from_firmware ? -EPERM : fieldio_ioctl_add(port, arg);
	case FIELDIO_IOC_REMOVE:
		return port->from_firmware ? -EPERM : fieldio_ioctl_remove(port, arg);
	case FIELDIO_IOC_COMMAND:
		return fieldio_ioctl_command(port, file, arg);
	case FIELDIO_IOC_HOLD:
		return fieldio_ioctl_hold(port, file, arg);
	case FIELDIO_IOC_MOVE:
		return fieldio_ioctl_move(port, file, arg);
	default:
		return -ENOTTY;
	}
}

static __poll_t fieldio_file_poll(struct file *file, poll_table *wait)
{
	struct fieldio_port *port = file->private_data;

	poll_wait(file, &port->events, wait);

	if (READ_ONCE(port->removed))
		return EPOLLHUP;

	return port->reconnects && !READ_ONCE(port->link) ? EPOLLPRI : 0;
}

static int fieldio_open(struct inode *inode, struct file *file)
{
	struct fieldio_port *port = container_of(inode->i_cdev, struct fieldio_port, cdev);

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;

	get_device(&port->dev);
	file->private_data = port;

	return nonseekable_open(inode, file);
}

static int fieldio_release(struct inode *inode, struct file *file)
{
	struct fieldio_port *port = file->private_data;

	fieldio_unhold_all(port, file);
	put_device(&port->dev);

	return 0;
}

const struct file_operations fieldio_port_fops = {
	.owner = THIS_MODULE,
	.open = fieldio_open,
	.release = fieldio_release,
	.poll = fieldio_file_poll,
	.unlocked_ioctl = fieldio_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

static int fieldio_owner_release(struct inode *inode, struct file *file)
{
	struct fieldio_port *port = file->private_data;

	if (!READ_ONCE(port->keep))
		fieldio_port_remove(port);

	return fieldio_release(inode, file);
}

static const struct file_operations fieldio_owner_fops = {
	.owner = THIS_MODULE,
	.release = fieldio_owner_release,
	.poll = fieldio_file_poll,
	.unlocked_ioctl = fieldio_ioctl,
	.compat_ioctl = compat_ptr_ioctl,
};

/**
 * fieldio_port_owner_fd() - make the result of %FIELDIO_IOC_ATTACH
 * @port: from fieldio_port_attach(); removed on failure
 *
 * Return: a descriptor whose last close removes the port, or an errno.
 */
int fieldio_port_owner_fd(struct fieldio_port *port)
{
	int fd;

	get_device(&port->dev);
	fd = anon_inode_getfd("[fieldio]", &fieldio_owner_fops, port, O_RDWR | O_CLOEXEC);
	if (fd < 0) {
		fieldio_port_remove(port);
		put_device(&port->dev);
	}

	return fd;
}
EXPORT_SYMBOL_GPL(fieldio_port_owner_fd);

/**
 * fieldio_port_get_by_fd() - find the port for %FIELDIO_IOC_CONNECT
 * @req: the ioctl's argument; the transport has checked its ifindex
 *
 * Return: the port with a reference, or an error pointer.
 */
struct fieldio_port *fieldio_port_get_by_fd(const struct fieldio_connect *req)
{
	struct fieldio_port *port = ERR_PTR(-EBADF);
	struct file *file;

	if (memchr_inv(req->reserved, 0, sizeof(req->reserved)))
		return ERR_PTR(-EINVAL);

	file = fget(req->port_fd);
	if (!file)
		return port;

	if (file->f_op == &fieldio_owner_fops)
		port = fieldio_port_get(file->private_data);
	fput(file);

	return port;
}
EXPORT_SYMBOL_GPL(fieldio_port_get_by_fd);
