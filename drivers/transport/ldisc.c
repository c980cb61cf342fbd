// SPDX-License-Identifier: GPL-2.0-only
/* A line discipline that makes any tty a fieldio port. */

#include <linux/capability.h>
#include <linux/delay.h>
#include <linux/fieldio/transport.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/poll.h>
#include <linux/sched.h>
#include <linux/slab.h>
#include <linux/spinlock.h>
#include <linux/tty.h>
#include <linux/uaccess.h>

#include "ldisc-usb.h"

/* Characters still decode when the two ends' speeds differ by one part in this many. */
#define FIELDIO_BAUD_TOLERANCE	25
/* Silence after which a device drops the start of a frame. None has a longer default. */
#define FIELDIO_CUT_FRAME_MS	300
/* Output that takes longer to leave is stuck. */
#define FIELDIO_DRAIN_MS	250

static int ldisc = N_DEVELOPMENT;
module_param(ldisc, int, 0444);
MODULE_PARM_DESC(ldisc, "Line discipline number; change it if another module has this one");

struct fieldio_tty {
	struct fieldio_link link;
	struct tty_struct *tty;
	struct mutex attach_lock; /* one attach at a time */
	spinlock_t lock; /* keeps the port from being replaced under the receiver */
	struct fieldio_port *port;
	bool usb;
	bool parity_is_only_check;
	/* What was changed for the port, and is put back when it goes. */
	bool made_exclusive;
	bool made_low_latency;
};

static struct fieldio_tty *to_fieldio_tty(struct fieldio_link *link)
{
	return container_of(link, struct fieldio_tty, link);
}

static bool fieldio_tty_is_pty(struct tty_struct *tty)
{
	return tty->driver->type == TTY_DRIVER_TYPE_PTY;
}

static int fieldio_tty_write(struct fieldio_link *link, const u8 *buf, size_t len)
{
	struct fieldio_tty *ft = to_fieldio_tty(link);

	if (ft->usb)
		return fieldio_usb_write(ft->tty, buf, len);

	return ft->tty->ops->write(ft->tty, buf, len);
}

static void fieldio_tty_discard(struct fieldio_link *link)
{
	struct fieldio_tty *ft = to_fieldio_tty(link);
	struct tty_struct *tty = ft->tty;
	bool queued = tty_chars_in_buffer(tty);

	if (!ft->usb)
		tty_driver_flush_buffer(tty);
	else if (queued)
		fieldio_usb_recall(tty);

	/* What a pty has sent waits in its master's discipline, in whole frames. */
	if (fieldio_tty_is_pty(tty))
		tty_ldisc_flush(tty->link);

	if (!queued)
		return;

	/*
	 * The head of a frame may be out, or in the hardware's FIFO. The next
	 * request must not become its tail, or a checksum could fit by chance.
	 */
	if (!ft->usb)
		tty_wait_until_sent(tty, msecs_to_jiffies(FIELDIO_DRAIN_MS));
	msleep(FIELDIO_CUT_FRAME_MS);
}

/* An acknowledgment is not answered, so it can still be queued when its exchange is over. */
static void fieldio_tty_drain(struct fieldio_tty *ft)
{
	if (tty_chars_in_buffer(ft->tty))
		tty_wait_until_sent(ft->tty, msecs_to_jiffies(FIELDIO_DRAIN_MS));
	if (tty_chars_in_buffer(ft->tty))
		fieldio_tty_discard(&ft->link);
}

static int fieldio_tty_set_line(struct fieldio_link *link, const struct fieldio_line *line)
{
	static const tcflag_t parity_flags[] = {
		[FIELDIO_PARITY_NONE] = 0,
		[FIELDIO_PARITY_EVEN] = PARENB,
		[FIELDIO_PARITY_ODD] = PARENB | PARODD,
		[FIELDIO_PARITY_MARK] = PARENB | PARODD | CMSPAR,
		[FIELDIO_PARITY_SPACE] = PARENB | CMSPAR,
	};
	tcflag_t format = parity_flags[line->parity] | (line->two_stop_bits ? CSTOPB : 0);
	struct fieldio_tty *ft = to_fieldio_tty(link);
	struct tty_struct *tty = ft->tty;
	struct ktermios termios;
	int baud;

	fieldio_tty_drain(ft);
	WRITE_ONCE(ft->parity_is_only_check, line->no_checksum && (format & PARENB));

	down_read(&tty->termios_rwsem);
	termios = tty->termios;
	up_read(&tty->termios_rwsem);

	termios.c_iflag = IGNBRK | (format & PARENB ? INPCK : 0);
	termios.c_oflag = 0;
	termios.c_lflag = 0;
	termios.c_cflag = (termios.c_cflag & HUPCL) | CS8 | CREAD | CLOCAL | format;
	tty_termios_encode_baud_rate(&termios, line->baud, line->baud);
	tty_set_termios(tty, &termios);

	/* A pseudo-terminal has no wire, and drops PARENB. */
	if (fieldio_tty_is_pty(tty))
		return 0;

	/* Drivers do not fail: they leave what they could do in the termios. */
	down_read(&tty->termios_rwsem);
	baud = tty_get_baud_rate(tty);
	format ^= tty->termios.c_cflag & (PARENB | PARODD | CMSPAR | CSTOPB);
	up_read(&tty->termios_rwsem);

	if (abs(baud - (int)line->baud) > line->baud / FIELDIO_BAUD_TOLERANCE)
		return -EOPNOTSUPP;
	if (format == CSTOPB && line->two_stop_bits)
		pr_err("fieldio-ldisc: %s: has no second stop bit; use another UART or a USB adapter, or describe the device in the device tree\n",
		       tty->name);

	return format ? -EOPNOTSUPP : 0;
}

static void fieldio_tty_claim(struct fieldio_tty *ft)
{
	/* Whoever can open the tty can change its discipline, which cannot refuse. */
	ft->made_exclusive = !test_and_set_bit(TTY_EXCLUSIVE, &ft->tty->flags);
	ft->made_low_latency = fieldio_usb_set_low_latency(ft->tty, true);
}

static void fieldio_tty_release(struct fieldio_link *link)
{
	struct fieldio_tty *ft = to_fieldio_tty(link);

	fieldio_tty_drain(ft);
	if (ft->made_low_latency)
		fieldio_usb_set_low_latency(ft->tty, false);
	if (ft->made_exclusive)
		clear_bit(TTY_EXCLUSIVE, &ft->tty->flags);
}

static const struct fieldio_link_ops fieldio_tty_ops = {
	.name = "tty",
	.write = fieldio_tty_write,
	.discard = fieldio_tty_discard,
	.set_line = fieldio_tty_set_line,
	.close = fieldio_tty_release,
};

static bool fieldio_tty_is_attached(struct fieldio_tty *ft)
{
	return ft->port && !fieldio_port_is_dead(ft->port) && fieldio_port_is_connected(ft->port);
}

static void fieldio_tty_replace_port(struct fieldio_tty *ft, struct fieldio_port *port)
{
	spin_lock_irq(&ft->lock);
	swap(ft->port, port);
	spin_unlock_irq(&ft->lock);

	if (port) {
		fieldio_port_disconnect(port);
		fieldio_port_put(port);
	}
}

static struct fieldio_port *fieldio_tty_make_port(struct fieldio_tty *ft, void __user *arg)
{
	struct fieldio_attach req;

	if (copy_from_user(&req, arg, sizeof(req)))
		return ERR_PTR(-EFAULT);

	return req.ifindex ? ERR_PTR(-EINVAL) : fieldio_port_attach(&ft->link, &req);
}

static struct fieldio_port *fieldio_tty_join_port(struct fieldio_tty *ft, void __user *arg)
{
	struct fieldio_connect req;
	struct fieldio_port *port;
	int ret;

	if (copy_from_user(&req, arg, sizeof(req)))
		return ERR_PTR(-EFAULT);

	port = req.ifindex ? ERR_PTR(-EINVAL) : fieldio_port_get_by_fd(&req);
	if (IS_ERR(port))
		return port;

	ret = fieldio_port_connect(port, &ft->link);
	if (ret)
		fieldio_port_put(port);

	return ret ? ERR_PTR(ret) : port;
}

/* Makes a port, or with @join becomes the link of one. */
static int fieldio_tty_attach(struct fieldio_tty *ft, bool join, void __user *arg)
{
	struct fieldio_port *port;

	lockdep_assert_held(&ft->attach_lock);

	if (fieldio_tty_is_attached(ft))
		return -EBUSY;
	fieldio_tty_replace_port(ft, NULL);

	fieldio_tty_claim(ft);
	port = join ? fieldio_tty_join_port(ft, arg) : fieldio_tty_make_port(ft, arg);
	if (IS_ERR(port)) {
		fieldio_tty_release(&ft->link);
		return PTR_ERR(port);
	}

	/* An XOFF that the last discipline saw would hold every request back. */
	start_tty(ft->tty);
	fieldio_tty_replace_port(ft, port);
	if (!join)
		return fieldio_port_owner_fd(port);

	fieldio_port_start(port);

	return 0;
}

static int fieldio_ldisc_ioctl(struct tty_struct *tty, unsigned int code, unsigned long arg)
{
	struct fieldio_tty *ft = tty->disc_data;
	int ret;

	/* Others may look at the line's settings, but not change them. */
	if (code == TCGETS)
		return compat_tty_mode_ioctl(tty, code, arg);
	if (code != FIELDIO_IOC_ATTACH && code != FIELDIO_IOC_CONNECT)
		return -ENOIOCTLCMD;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;

	ret = mutex_lock_killable(&ft->attach_lock);
	if (ret)
		return ret;

	ret = fieldio_tty_attach(ft, code == FIELDIO_IOC_CONNECT, (void __user *)arg);
	mutex_unlock(&ft->attach_lock);

	return ret;
}

/*
 * When a change to another discipline fails, this one is opened anew. The
 * error tells a holder that its port went that way, and was not detached.
 */
static __poll_t fieldio_ldisc_poll(struct tty_struct *tty, struct file *file, poll_table *wait)
{
	struct fieldio_tty *ft = tty->disc_data;

	return READ_ONCE(ft->port) ? 0 : EPOLLERR;
}

/*
 * A UART flags the very character that is damaged. USB adapters flag a whole
 * packet, or the next one, for a stray character beside a good reply, so there
 * the checksum must judge, if there is one. An overrun is a mark, not a character.
 */
static bool fieldio_tty_keeps(const struct fieldio_tty *ft, u8 flag)
{
	if (flag == TTY_PARITY && READ_ONCE(ft->parity_is_only_check))
		return false;

	return flag == TTY_NORMAL || (ft->usb && flag != TTY_OVERRUN);
}

static size_t fieldio_ldisc_receive(struct tty_struct *tty, const u8 *buf, const u8 *flags,
				    size_t count)
{
	struct fieldio_tty *ft = tty->disc_data;
	unsigned long irq_flags;
	size_t start, end;

	spin_lock_irqsave(&ft->lock, irq_flags);
	for (start = 0; ft->port && start < count; start = end + 1) {
		end = flags ? start : count;
		while (end < count && fieldio_tty_keeps(ft, flags[end]))
			end++;
		fieldio_port_receive(ft->port, buf + start, end - start);
	}
	spin_unlock_irqrestore(&ft->lock, irq_flags);

	return count;
}

static int fieldio_ldisc_open(struct tty_struct *tty)
{
	struct fieldio_tty *ft;

	if (!capable(CAP_SYS_ADMIN))
		return -EPERM;
	if (!tty->ops->write)
		return -EOPNOTSUPP;
	/* tty_set_termios() is not for the master side. */
	if (fieldio_tty_is_pty(tty) && tty->driver->subtype == PTY_TYPE_MASTER)
		return -EOPNOTSUPP;

	ft = kzalloc(sizeof(*ft), GFP_KERNEL);
	if (!ft)
		return -ENOMEM;

	ft->link.ops = &fieldio_tty_ops;
	ft->link.parent = tty->dev;
	ft->link.name = tty->name;
	ft->link.devt = tty_devnum(tty);
	ft->tty = tty;
	ft->usb = fieldio_tty_is_usb(tty);
	mutex_init(&ft->attach_lock);
	spin_lock_init(&ft->lock);
	tty->disc_data = ft;

	return 0;
}

/* Returns what that makes of the devices, for the log. */
static const char *fieldio_tty_abort(struct fieldio_tty *ft)
{
	return fieldio_port_abort(ft->port) ? "gone" : "offline until it is back";
}

/* The tty core goes on to close the discipline, which disconnects the port. */
static void fieldio_ldisc_hangup(struct tty_struct *tty)
{
	struct fieldio_tty *ft = tty->disc_data;

	spin_lock_irq(&ft->lock);
	if (fieldio_tty_is_attached(ft)) {
		const char *fate = fieldio_tty_abort(ft);

		pr_warn("fieldio-ldisc: %s: hung up, so its devices are %s\n", tty->name, fate);
	}
	spin_unlock_irq(&ft->lock);
}

static void fieldio_ldisc_close(struct tty_struct *tty)
{
	struct fieldio_tty *ft = tty->disc_data;

	if (fieldio_tty_is_attached(ft) && tty->count) {
		const char *fate = fieldio_tty_abort(ft);

		pr_warn("fieldio-ldisc: %s: %s (pid %d) changed the line discipline, so its devices are %s\n",
			tty->name, current->comm, task_tgid_nr(current), fate);
	}

	fieldio_tty_replace_port(ft, NULL);
	tty->disc_data = NULL;
	mutex_destroy(&ft->attach_lock);
	kfree(ft);
}

COMPAT_LDISC_HANGUP(fieldio_ldisc_hangup)
COMPAT_LDISC_IOCTL(fieldio_ldisc_ioctl)
COMPAT_LDISC_RECEIVE(fieldio_ldisc_receive)

static struct tty_ldisc_ops fieldio_ldisc = {
	.owner = THIS_MODULE,
	.name = FIELDIO_LDISC_NAME,
	.open = fieldio_ldisc_open,
	.close = fieldio_ldisc_close,
	.hangup = compat_ldisc_hangup(fieldio_ldisc_hangup),
	.ioctl = compat_ldisc_ioctl(fieldio_ldisc_ioctl),
	.poll = fieldio_ldisc_poll,
	.receive_buf2 = compat_ldisc_receive(fieldio_ldisc_receive),
};

static int __init fieldio_ldisc_init(void)
{
	/* Registering replaces whoever has the number, and these two are vital. */
	if (ldisc <= N_TTY || ldisc == N_NULL || ldisc >= NR_LDISCS) {
		pr_err("fieldio-ldisc: %d cannot be a line discipline's number\n", ldisc);
		return -EINVAL;
	}

	fieldio_ldisc.num = ldisc;

	return tty_register_ldisc(&fieldio_ldisc);
}
module_init(fieldio_ldisc_init);

static void __exit fieldio_ldisc_exit(void)
{
	tty_unregister_ldisc(&fieldio_ldisc);
}
module_exit(fieldio_ldisc_exit);

MODULE_DESCRIPTION("fieldio ports on ttys");
MODULE_LICENSE("GPL");
