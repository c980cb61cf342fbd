// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <linux/tty.h>
#include <net/if.h>
#include <net/if_arp.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include "cli/clock.h"
#include "cli/interrupt.h"
#include "kernel/link.h"
#include "kernel/module.h"
#include "kernel/sysfs.h"

#define CAN_NODE "/dev/fieldio-can"
/* Programs that look at every new tty let go sooner. */
#define BUSY_LIMIT_MS 10000

bool link_is_present(const struct port_plan *plan)
{
	return plan->type->can ? if_nametoindex(plan->path) : !access(plan->path, F_OK);
}

static int open_can(struct port *port, const struct port_plan *plan)
{
	char dir[64];

	port->ifindex = if_nametoindex(plan->path);
	snprintf(dir, sizeof(dir), "/sys/class/net/%s", plan->path);
	if (!port->ifindex)
		return fail_for_now(plan->path, "no such CAN interface; 'ip link' lists them");
	if (sysfs_number(dir, "type") != ARPHRD_CAN)
		return fail_for_good(plan->path, "not a CAN interface; 'ip link' lists them");
	/* A port that reconnects waits for it to come up, so that its first pings get through. */
	if ((!plan->wait || plan->reconnect) && !(sysfs_number(dir, "flags") & IFF_UP))
		return fail_for_now(
			plan->path,
			"the interface is down; set its bit rate and bring it up with 'ip link'");
	if (port_check_privilege(plan->path))
		return STATUS_FAILED;

	module_load("can");
	port->can = open(CAN_NODE, O_RDWR | O_CLOEXEC);
	return port->can < 0 ? module_missing(plan->path, "can") : 0;
}

static int open_patiently(const struct port_plan *plan, int *fd)
{
	long long end = now_ms() + BUSY_LIMIT_MS;

	report_mute(true);
	while (tty_open(plan->path, fd) && errno == EAGAIN && link_is_present(plan) &&
	       now_ms() < end && interrupt_sleep(LINK_BUSY_PAUSE_MS))
		continue;
	report_mute(false);
	return *fd >= 0 ? 0 : interrupt_check(plan->path) ?: tty_open(plan->path, fd);
}

static int open_tty(struct port *port, const struct port_plan *plan)
{
	int status = tty_check(plan->path) ?: port_check_privilege(plan->path), ldisc;

	if (status)
		return status;

	module_load("ldisc");
	ldisc = tty_fieldio_ldisc();
	if (ldisc < 0)
		return module_missing(plan->path, "ldisc");
	module_load(plan->type->name);

	if (plan->reconnect)
		status = tty_reopen(plan->path, &port->tty);
	else if (plan->wait)
		status = open_patiently(plan, &port->tty);
	else
		status = tty_open(plan->path, &port->tty);
	if (!status && plan->rs485)
		status = tty_rs485_enable(plan->path, port->tty, &port->rs485);
	if (status || !tty_set_ldisc(port->tty, ldisc))
		return status;
	if (errno != EINTR)
		return fail(plan->path, "cannot set the line discipline: %m; see the kernel log");
	return interrupt_check(plan->path) ?:
					     fail_for_now(plan->path,
							  "the port does not send what it holds; plug it in again");
}

int link_open(struct port *port, const struct port_plan *plan, int *fd)
{
	int status = (plan->type->can ? open_can : open_tty)(port, plan);

	*fd = plan->type->can ? port->can : port->tty;
	return status;
}

int link_fail(const struct port *port, const struct port_plan *plan, int error)
{
	errno = error;
	switch (error) {
	case EPROTONOSUPPORT:
		return module_missing(plan->path, plan->type->name);
	case EBUSY:
		return fail_for_now(
			plan->path,
			"busy: it has just been attached by someone else; see 'fieldctl list'");
	case EOPNOTSUPP:
		if (port->tty >= 0 && !plan->parity &&
		    tty_lacks_stop_bit(port->tty, plan->baud ?: plan->type->speeds[0]))
			return fail_for_good(
				plan->path,
				"%s needs two stop bits and this UART has only one; use another UART or a USB adapter, or describe the device in the device tree",
				plan->type->name);
		return fail_for_good(plan->path,
				     "the port cannot do that speed or parity; choose another");
	default:
		return fail(plan->path, "cannot attach: %m; see the kernel log");
	}
}

int link_connect(struct port *port, const struct port_plan *plan)
{
	struct fieldio_connect request = { .port_fd = port->fd };
	int fd, status = link_open(port, plan, &fd), error;

	request.ifindex = port->ifindex;
	if (!status && ioctl(fd, FIELDIO_IOC_CONNECT, &request))
		status = link_fail(port, plan, errno);
	error = errno;
	if (status)
		link_release(port);
	errno = error;
	return status;
}

void link_close(struct port *port)
{
	if (port->tty >= 0)
		tty_close(port->tty);
	if (port->can >= 0)
		close(port->can);
	port->tty = port->can = -1;
}

void link_release(struct port *port)
{
	int ldisc;

	if (port->tty >= 0) {
		/* Any other discipline belongs to a program that has taken the tty. */
		if (!ioctl(port->tty, TIOCGETD, &ldisc) && ldisc == tty_fieldio_ldisc() &&
		    !tty_set_ldisc(port->tty, N_TTY))
			tcflush(port->tty, TCIFLUSH);
		tty_rs485_restore(port->tty, &port->rs485);
	}
	port->rs485.changed = false;
	link_close(port);
}
