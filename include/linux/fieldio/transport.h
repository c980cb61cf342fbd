/* SPDX-License-Identifier: GPL-2.0-only */
/* What a transport gives to the core, and gets from it. */
#ifndef _LINUX_FIELDIO_TRANSPORT_H
#define _LINUX_FIELDIO_TRANSPORT_H

#include <linux/fieldio.h>
#include <linux/types.h>

struct can_frame;
struct device;
struct fieldio_driver;
struct fieldio_link;
struct fieldio_port;
struct fwnode_handle;

/**
 * struct fieldio_line - the settings of a serial line with 8 data bits
 * @baud: bits a second
 * @parity: the parity bit
 * @two_stop_bits: or else one
 * @no_checksum: nothing above the transport can judge bytes with a parity error
 */
struct fieldio_line {
	u32 baud;
	enum fieldio_parity parity;
	bool two_stop_bits;
	bool no_checksum;
};

/**
 * struct fieldio_link_ops - a transport
 * @name: for sysfs
 * @write: Queue bytes without waiting for room. Returns how many it took, or
 *	an errno. A transport that carries frames, not bytes, has only @close.
 * @discard: Drop what is queued and not yet sent.
 * @set_line: Returns -EOPNOTSUPP for settings that the link cannot make.
 * @close: Optional. The port will not use the link again.
 *
 * All may sleep, and the core makes one call at a time.
 */
struct fieldio_link_ops {
	const char *name;
	int (*write)(struct fieldio_link *link, const u8 *buf, size_t len);
	void (*discard)(struct fieldio_link *link);
	int (*set_line)(struct fieldio_link *link, const struct fieldio_line *line);
	void (*close)(struct fieldio_link *link);
};

/**
 * struct fieldio_link - one cable's end; must last until it is closed
 * @ops: its transport
 * @parent: the hardware, or NULL for a pseudo-terminal
 * @name: what users call it, such as "ttyUSB0"
 * @devt: the tty's device number, or 0
 */
struct fieldio_link {
	const struct fieldio_link_ops *ops;
	struct device *parent;
	const char *name;
	dev_t devt;
};

struct fieldio_port *fieldio_port_create(struct fieldio_link *link,
					 const struct fieldio_driver *driver,
					 struct fwnode_handle *node);
int fieldio_port_populate(struct fieldio_port *port);
struct fieldio_port *fieldio_port_attach(struct fieldio_link *link,
					 const struct fieldio_attach *req);
int fieldio_port_owner_fd(struct fieldio_port *port);
void fieldio_port_remove(struct fieldio_port *port);
struct fieldio_port *fieldio_port_get(struct fieldio_port *port);
struct fieldio_port *fieldio_port_get_by_fd(const struct fieldio_connect *req);
void fieldio_port_put(struct fieldio_port *port);
const char *fieldio_port_type(struct fieldio_port *port);
bool fieldio_port_is_dead(struct fieldio_port *port);

int fieldio_port_connect(struct fieldio_port *port, struct fieldio_link *link);
void fieldio_port_start(struct fieldio_port *port);
bool fieldio_port_abort(struct fieldio_port *port);
void fieldio_port_disconnect(struct fieldio_port *port);
bool fieldio_port_is_connected(struct fieldio_port *port);
struct fieldio_link *fieldio_port_get_link(struct fieldio_port *port);
void fieldio_port_put_link(struct fieldio_port *port);

void fieldio_port_receive(struct fieldio_port *port, const u8 *buf, size_t len);
void fieldio_port_receive_frame(struct fieldio_port *port, const struct can_frame *frame);

#endif /* _LINUX_FIELDIO_TRANSPORT_H */
