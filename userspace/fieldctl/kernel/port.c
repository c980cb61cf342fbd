// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <linux/capability.h>
#include <string.h>
#include <sys/file.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "kernel/link.h"
#include "kernel/module.h"
#include "kernel/port.h"

#define CONTROL_NODE "/dev/fieldio-control"

int port_check_privilege(const char *subject)
{
	struct __user_cap_header_struct header = {
		.version = _LINUX_CAPABILITY_VERSION_3,
	};
	struct __user_cap_data_struct data[_LINUX_CAPABILITY_U32S_3];

	if (syscall(SYS_capget, &header, data) || data[0].effective & CAP_TO_MASK(CAP_SYS_ADMIN))
		return 0;
	return fail_for_good(subject,
			     "permission denied, as this needs CAP_SYS_ADMIN; run it as root");
}

static int open_node(unsigned int index)
{
	char path[32];

	snprintf(path, sizeof(path), "/dev/fieldio%u", index);
	return open(path, O_RDWR | O_CLOEXEC);
}

int port_open_node(const char *subject, unsigned int index, int *fd)
{
	int status = port_check_privilege(subject);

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
static const char *port_wide_option(const struct port_plan *plan, const struct port_info *info)
{
	if (plan->reconnect && !info->reconnects)
		return "reconnect";
	if (plan->timeout_ms)
		return "reply-timeout";
	if (plan->gap_us >= 0)
		return "gap";
	if (plan->always_sync)
		return "always-sync";
	return plan->rs485 && info->connected && !tty_rs485_is_on(plan->path) ? "rs485" : NULL;
}

static int join(struct port *port, const struct port_plan *plan)
{
	int status;

	if (strcmp(port->info.type, plan->type->name) != 0)
		return inventory_fail_attached(plan->path, &port->info);
	status = port_check_privilege(plan->path);
	if (status)
		return status;
	if (port_wide_option(plan, &port->info))
		return fail(
			plan->path,
			"--%s cannot change on an attached port; leave it out or detach the port first",
			port_wide_option(plan, &port->info));
	if (!port->info.connected && !plan->wait)
		return fail(plan->path,
			    "the port has no link now; plug it in, or stop what has it");
	return port_open_node(plan->path, port->info.index, &port->fd);
}

static void take_locks(struct port *port, const struct port_plan *plan)
{
	port->lock = open_node(port->info.index);
	if (port->lock < 0 || lockf(port->lock, F_LOCK, 0))
		return;
	if (port->tty >= 0 || plan->reconnect)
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
	struct fieldio_create request = { .attach.ifindex = port->ifindex };

	if (plan->timeout_ms)
		properties_add_number(&props, "fieldio,timeout-ms", plan->timeout_ms);
	if (plan->gap_us >= 0)
		properties_add_number(&props, "fieldio,gap-us", plan->gap_us);
	if (plan->always_sync)
		properties_add_number(&props, "fieldio,always-sync", 1);
	snprintf(request.attach.type, sizeof(request.attach.type), "%s", plan->type->name);
	request.attach.options = (uintptr_t)props.list;
	request.attach.n_options = props.count;
	snprintf(request.path, sizeof(request.path), "%.255s",
		 inventory_whole_path(plan->type->can, plan->path));

	module_load(plan->type->name);
	port->fd = plan->reconnect ? ioctl(fd, FIELDIO_IOC_CREATE, &request) :
				     ioctl(fd, FIELDIO_IOC_ATTACH, &request.attach);
	if (port->fd >= 0) {
		inventory_port(ioctl(port->fd, FIELDIO_IOC_INDEX), &port->info);
		take_locks(port, plan);
		return 0;
	}
	if (plan->optional && (errno == EPROTONOSUPPORT || errno == EOPNOTSUPP))
		return PORT_UNSUITED;
	return link_fail(port, plan, errno);
}

static int create_on_link(struct port *port, const struct port_plan *plan)
{
	int fd;

	return link_open(port, plan, &fd) ?: attach_to(port, plan, fd);
}

static int create_lasting(struct port *port, const struct port_plan *plan)
{
	int status = port_check_privilege(plan->path), fd;

	if (status)
		return status;
	module_load(plan->type->name);
	fd = open(CONTROL_NODE, O_RDWR | O_CLOEXEC);
	if (fd < 0 && !access("/sys/module/fieldio", F_OK) &&
	    access("/sys/class/misc/fieldio-control", F_OK))
		return fail(
			plan->path,
			"the loaded modules are too old for --reconnect; unload them, or reboot");
	if (fd < 0)
		return module_missing(plan->path, plan->type->name);
	status = attach_to(port, plan, fd);
	close(fd);
	if (status)
		return status;

	status = link_connect(port, plan);
	return status && errno == EAGAIN && plan->wait ? 0 : status;
}

int port_acquire(struct port *port, const struct port_plan *plan)
{
	int status;

	*port = (struct port){ .fd = -1, .tty = -1, .can = -1, .lock = -1 };
	if (inventory_find_port(plan->path, &port->info))
		return join(port, plan);

	port->owned = true;
	status = (plan->reconnect ? create_lasting : create_on_link)(port, plan);
	if (status)
		port_release(port);
	return status;
}

void port_close(struct port *port)
{
	if (port->fd >= 0)
		close(port->fd);
	link_close(port);
	if (port->lock >= 0)
		close(port->lock);
	port->fd = port->lock = -1;
}

void port_release(struct port *port)
{
	if (port->owned && port->fd >= 0)
		ioctl(port->fd, FIELDIO_IOC_DETACH);
	link_release(port);
	port_close(port);
}
