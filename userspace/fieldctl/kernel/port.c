// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <linux/capability.h>
#include <linux/tty.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <termios.h>
#include <unistd.h>

#include "cli/interrupt.h"
#include "kernel/module.h"
#include "kernel/port.h"
#include "kernel/sysfs.h"

#define CAN_NODE "/dev/fieldio-can"

static int check_privilege(const char *subject)
{
	struct __user_cap_header_struct header = {
		.version = _LINUX_CAPABILITY_VERSION_3,
	};
	struct __user_cap_data_struct data[_LINUX_CAPABILITY_U32S_3];

	if (syscall(SYS_capget, &header, data) || data[0].effective & CAP_TO_MASK(CAP_SYS_ADMIN))
		return 0;
	return fail(subject, "permission denied, as this needs CAP_SYS_ADMIN; run it as root");
}

static int open_node(unsigned int index)
{
	char path[32];

	snprintf(path, sizeof(path), "/dev/fieldio%u", index);
	return open(path, O_RDWR | O_CLOEXEC);
}

int port_open_node(const char *subject, unsigned int index, int *fd)
{
	int status = check_privilege(subject);

	if (status)
		return status;
	*fd = open_node(index);
	if (*fd < 0)
		return fail(
			subject,
			"cannot open /dev/fieldio%u: %m; check that the port is still attached and that /dev is a devtmpfs",
			index);
	return 0;
}

/* Returns an option in the plan that only a new port can take, or NULL. */
static const char *port_wide_option(const struct port_plan *plan)
{
	if (plan->timeout_ms)
		return "reply-timeout";
	if (plan->gap_us >= 0)
		return "gap";
	if (plan->always_sync)
		return "always-sync";
	return plan->rs485 && !tty_rs485_is_on(plan->path) ? "rs485" : NULL;
}

static int join(struct port *port, const struct port_plan *plan)
{
	int status;

	if (strcmp(port->info.type, plan->type->name) != 0)
		return inventory_fail_attached(plan->path, &port->info);
	status = check_privilege(plan->path);
	if (status)
		return status;
	if (port_wide_option(plan))
		return fail(
			plan->path,
			"--%s cannot change on an attached port; leave it out or detach the port first",
			port_wide_option(plan));
	return port_open_node(plan->path, port->info.index, &port->fd);
}

static void take_locks(struct port *port)
{
	port->lock = open_node(port->info.index);
	if (port->lock < 0 || lockf(port->lock, F_LOCK, 0))
		return;
	if (port->tty >= 0)
		flock(port->lock, LOCK_EX | LOCK_NB);
}

void port_end_trial(struct port *port)
{
	if (port->lock >= 0 && lockf(port->lock, F_ULOCK, 0))
		notice(port->info.link, "cannot unlock the port: %m");
}

/* A scan, or an attach that fails, removes its port with whatever has joined it. */
void port_await_trial(const char *path)
{
	struct port_info info;
	bool waited = true;

	while (waited && inventory_find_port(path, &info)) {
		int fd = open_node(info.index);

		if (fd < 0)
			return;
		waited = lockf(fd, F_TLOCK, 0) && errno == EAGAIN;
		if (waited) {
			notice(path, "waiting for another fieldctl, which scans or attaches it");
			waited = !lockf(fd, F_LOCK, 0);
		}
		close(fd);
	}
}

static int attach_to(struct port *port, const struct port_plan *plan, int fd)
{
	struct properties props = plan->properties;
	struct fieldio_attach attach = { .ifindex = port->ifindex };

	if (plan->timeout_ms)
		properties_add_number(&props, "fieldio,timeout-ms", plan->timeout_ms);
	if (plan->gap_us >= 0)
		properties_add_number(&props, "fieldio,gap-us", plan->gap_us);
	if (plan->always_sync)
		properties_add_number(&props, "fieldio,always-sync", 1);
	snprintf(attach.type, sizeof(attach.type), "%s", plan->type->name);
	attach.options = (uintptr_t)props.list;
	attach.n_options = props.count;

	port->fd = ioctl(fd, FIELDIO_IOC_ATTACH, &attach);
	if (port->fd >= 0) {
		inventory_port(ioctl(port->fd, FIELDIO_IOC_INDEX), &port->info);
		take_locks(port);
		return 0;
	}
	if (plan->optional && (errno == EPROTONOSUPPORT || errno == EOPNOTSUPP))
		return PORT_UNSUITED;
	switch (errno) {
	case EPROTONOSUPPORT:
		return module_missing(plan->path, plan->type->name);
	case EBUSY:
		return fail(plan->path,
			    "busy: it has just been attached by someone else; see 'fieldctl list'");
	case EOPNOTSUPP:
		if (port->tty >= 0 && !plan->parity &&
		    tty_lacks_stop_bit(port->tty, plan->baud ?: plan->type->speeds[0]))
			return fail(
				plan->path,
				"%s needs two stop bits and this UART has only one; use another UART or a USB adapter, or describe the device in the device tree",
				plan->type->name);
		return fail(plan->path, "the port cannot do that speed or parity; choose another");
	default:
		return fail(plan->path, "cannot attach: %m; see the kernel log");
	}
}

static int create_can(struct port *port, const struct port_plan *plan)
{
	char dir[64];
	int status, fd;

	port->ifindex = if_nametoindex(plan->path);
	snprintf(dir, sizeof(dir), "/sys/class/net/%s", plan->path);
	if (!port->ifindex || sysfs_number(dir, "type") != ARPHRD_CAN)
		return fail(plan->path, "%s CAN interface; 'ip link' lists them",
			    port->ifindex ? "not a" : "no such");
	if (!plan->wait && !(sysfs_number(dir, "flags") & IFF_UP))
		return fail(
			plan->path,
			"the interface is down; set its bit rate and bring it up with 'ip link'");
	status = check_privilege(plan->path);
	if (status)
		return status;

	module_load("can");
	fd = open(CAN_NODE, O_RDWR | O_CLOEXEC);
	if (fd < 0)
		return module_missing(plan->path, "can");
	module_load(plan->type->name);
	status = attach_to(port, plan, fd);
	close(fd);
	return status;
}

static int create_tty(struct port *port, const struct port_plan *plan)
{
	int status = tty_check(plan->path), ldisc;

	if (!status)
		status = check_privilege(plan->path);
	if (status)
		return status;

	module_load("ldisc");
	ldisc = tty_fieldio_ldisc();
	if (ldisc < 0)
		return module_missing(plan->path, "ldisc");
	module_load(plan->type->name);

	status = tty_open(plan->path, &port->tty);
	if (!status && plan->rs485)
		status = tty_rs485_enable(plan->path, port->tty, &port->rs485);
	if (status)
		return status;
	if (!tty_set_ldisc(port->tty, ldisc))
		return attach_to(port, plan, port->tty);
	if (errno != EINTR)
		return fail(plan->path, "cannot set the line discipline: %m; see the kernel log");
	return interrupt_check(plan->path) ?:
		       fail(plan->path, "the port does not send what it holds; plug it in again");
}

int port_acquire(struct port *port, const struct port_plan *plan)
{
	int status;

	*port = (struct port){ .fd = -1, .tty = -1, .lock = -1 };
	if (inventory_find_port(plan->path, &port->info))
		return join(port, plan);

	port->owned = true;
	status = (plan->type->can ? create_can : create_tty)(port, plan);
	if (status)
		port_release(port);
	return status;
}

void port_close(struct port *port)
{
	if (port->fd >= 0)
		close(port->fd);
	if (port->tty >= 0)
		tty_close(port->tty);
	if (port->lock >= 0)
		close(port->lock);
	port->fd = port->tty = port->lock = -1;
}

void port_release(struct port *port)
{
	int ldisc;

	if (port->owned && port->fd >= 0)
		ioctl(port->fd, FIELDIO_IOC_DETACH);
	if (port->tty >= 0) {
		/* Any other discipline belongs to a program that has taken the tty. */
		if (!ioctl(port->tty, TIOCGETD, &ldisc) && ldisc == tty_fieldio_ldisc() &&
		    !tty_set_ldisc(port->tty, N_TTY))
			tcflush(port->tty, TCIFLUSH);
		tty_rs485_restore(port->tty, &port->rs485);
	}
	port_close(port);
}
