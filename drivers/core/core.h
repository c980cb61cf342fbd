/* SPDX-License-Identifier: GPL-2.0-only */
/*
 * The core's own state.
 *
 * Ownership: a transport and each open file hold a reference to a port, and so
 * does each device. The port's list holds the first reference to a device.
 * Once a port is removed its driver and link may be gone, so whoever uses them
 * checks "dead" under config_lock or with the turn. A port that reconnects also
 * loses its link while it lives, so exchanges check "connected" with the turn.
 *
 * Lock order:
 *   port->config_lock	adding and removing devices, removing the port
 *   device lock	probe and unbind
 *   the turn		the cable, link health, drivers' and banks' state
 *   port->link_lock	the link, for those who do not have the port's turn
 *   port->lock		the device list, holders, scheduling of work
 *
 * The turn is a semaphore because that is strictly first come, first served: a
 * poll or a busy caller cannot take the cable twice while another waits.
 */
#ifndef _FIELDIO_CORE_H
#define _FIELDIO_CORE_H

#include <linux/cdev.h>
#include <linux/fieldio/driver.h>
#include <linux/fieldio/transport.h>
#include <linux/kfifo.h>
#include <linux/miscdevice.h>
#include <linux/mutex.h>
#include <linux/ratelimit.h>
#include <linux/rwsem.h>
#include <linux/semaphore.h>
#include <linux/spinlock.h>
#include <linux/wait.h>
#include <linux/workqueue.h>

#define FIELDIO_PORTS_MAX	256
#define FIELDIO_ADDRESSES	256
#define FIELDIO_IDENTITY_SIZE	128
#define FIELDIO_SERIAL_NUMBER_SIZE	33
#define FIELDIO_TRIES		3
#define FIELDIO_POLL_MAX_MS	3600000
/* A gap that follows the line's speed. */
#define FIELDIO_GAP_DEFAULT	U32_MAX
/* Silent devices get one part in this many of a cable that live ones share. */
#define FIELDIO_SILENT_SHARE	11

struct fieldio_node;

/* Bytes on their way from the transport to whoever has the turn. */
struct fieldio_inbox {
	spinlock_t lock; /* protects the FIFO and the time */
	DECLARE_KFIFO(fifo, u8, 1024);
	/* When the last byte came in, or will have gone out. */
	ktime_t silent_since;
	wait_queue_head_t wait;
};

/* One frame sent, and the wait for its answer. */
struct fieldio_try {
	struct fieldio_port *port;
	struct fieldio_node *node;
	struct fieldio_command *cmd;
	size_t tx_len;
	u32 char_ns;
	/* In jiffies: when the reply must have begun. */
	unsigned long limit;
	/* The last verdict that decides what silence means. */
	enum fieldio_verdict state;
	/* The wait is over, so what looks like the start of an echo is none. */
	bool ended;
	bool echoed;
};

/* The two kinds of request whose replies no codec confuses; see sync.c. */
#define FIELDIO_KIND_SYNC	BIT(0)
#define FIELDIO_KIND_OTHER	BIT(1)

/* What may still come from one address. */
struct fieldio_peer {
	/* The kinds of request whose replies may, and the kind that was sent last. */
	u8 pending;
	u8 latest;
	/* It has answered in time, and no reply to a command is pending. */
	bool in_step;
};

struct fieldio_port {
	struct device dev;
	struct cdev cdev;
	const struct fieldio_driver *driver;
	char type[FIELDIO_TYPE_SIZE];
	/* Where its holder looks for a link, if anywhere. */
	char path[FIELDIO_PATH_SIZE];
	struct fwnode_handle *options;
	void *priv;
	/* Ordered, so that at most one poll is ever ahead of a caller. */
	struct workqueue_struct *wq;
	wait_queue_head_t events;
	unsigned int timeout_ms;
	u32 gap_us;
	bool from_firmware;
	bool reconnects;
	bool keep;
	bool dead;

	/* Changes under config_lock, with the turn and link_lock. */
	struct fieldio_link *link;
	struct rw_semaphore link_lock;
	/* Only a port that reconnects is ever without. Cleared before the link goes. */
	bool connected;

	struct mutex config_lock; /* see the lock order above */
	bool removed;
	/* The parent of devices whose names the port's own directory has. Added on first use. */
	struct device subdir;

	spinlock_t lock; /* likewise */
	struct list_head devices;
	unsigned int n_online;
	/* When the share of the cable that silent devices may use is free again. */
	u64 background_retry_at;

	struct semaphore turn;
	/* The same for pings that callers ask for. */
	u64 caller_retry_at;
	/* For devices yet to be found. The speed is 0 until one has answered. */
	struct fieldio_line default_line;
	bool speed_is_given;
	struct fieldio_line current_line;
	struct fieldio_peer peers[FIELDIO_ADDRESSES];
	/* Since a device was last in step: a try met with silence, and then stray bytes came. */
	bool timed_out;
	bool heard_late;
	struct ratelimit_state late_limit;
	/* Bytes that have answered nothing since the last sweep. */
	size_t unclaimed;
	bool always_sync;
	/* The last request that was answered came back as an echo. */
	bool echoes;
	/* The last reply was the only one due. This holds for one more transmission. */
	bool expects_no_copy;
	size_t last_reply_len;
	u8 last_reply[FIELDIO_FRAME_MAX];
	size_t rx_len;
	u8 rx[FIELDIO_FRAME_MAX];
	/* A pending acknowledgment, or 0, goes out in one write with the frame. */
	struct {
		u8 ack;
		u8 frame[FIELDIO_FRAME_MAX];
	} tx;
	/* For replies that nobody reads. */
	u8 spare_reply[FIELDIO_PAYLOAD_MAX];
	/* A try whose caller has gone, if its cmd is set. The next user of the cable ends it. */
	struct {
		struct fieldio_try try;
		struct fieldio_command cmd;
		u8 request[FIELDIO_PAYLOAD_MAX];
	} abandoned;

	struct fieldio_inbox inbox;
};

#define to_fieldio_port(d) container_of(d, struct fieldio_port, dev)

enum fieldio_binding {
	FIELDIO_UNBOUND,
	FIELDIO_PROBING,
	FIELDIO_BOUND,
};

/* A device with the parts that drivers do not see. */
struct fieldio_node {
	struct fieldio_device fdev;
	struct fwnode_handle *options;
	struct list_head name_entry;
	struct delayed_work work;
	struct ratelimit_state log_limit;
	atomic_long_t counters[FIELDIO_COUNTERS];
	unsigned int poll_ms;

	/* These belong to whoever adds the device, and then to its work. */
	bool registered;
	bool awaited;
	int probe_err;
	unsigned int probe_failures;

	/* Under port->lock. */
	struct list_head port_entry;
	const struct file *holder;
	/* When its planned ping was due, or 0 if its work need not wait for the share. */
	u64 ping_due;
	bool insists;
	bool needs_refresh;
	bool gone;
	char identity[FIELDIO_IDENTITIES][FIELDIO_IDENTITY_SIZE];
	/* The serial number that it must have, if any, and whether it last had another. */
	char expected[FIELDIO_SERIAL_NUMBER_SIZE];
	bool mistaken;

	/* With the turn, which is the port's unless the driver has no codec. */
	struct semaphore *turn;
	struct semaphore own_turn;
	struct fieldio_line line;
	enum fieldio_binding binding;
	bool online;
	unsigned int failures;
	/* When the first of those was, in jiffies. */
	u64 silent_since;
};

static inline struct fieldio_node *fdev_node(struct fieldio_device *fdev)
{
	return container_of(fdev, struct fieldio_node, fdev);
}

static inline struct fieldio_node *dev_node(struct device *dev)
{
	return fdev_node(to_fieldio_device(dev));
}

/* The errors that say the device is silent. */
static inline bool fieldio_is_silence(int err)
{
	return err == -ETIMEDOUT || err == -EHOSTDOWN;
}

/* Here and in the exchanges, @node is NULL for an address that no device has. */
static inline void fieldio_node_count(struct fieldio_node *node, enum fieldio_counter counter)
{
	if (node)
		atomic_long_inc(&node->counters[counter]);
}

static inline bool fieldio_is_cut_off(struct fieldio_port *port, struct fieldio_node *node)
{
	return READ_ONCE(port->dead) || (node && READ_ONCE(node->gone));
}

static inline unsigned int fieldio_classify(const struct fieldio_codec *codec,
					    const struct fieldio_command *cmd)
{
	return codec->classify ? codec->classify(cmd->request, cmd->request_len) : 0;
}

/* bus.c */
extern struct bus_type fieldio_bus;
extern struct class fieldio_port_class;
extern dev_t fieldio_devt;
const struct fieldio_driver *fieldio_driver_get(const char *type);

/* cdev.c */
extern const struct file_operations fieldio_port_fops;

/* control.c */
extern struct miscdevice fieldio_control;

/* device.c */
struct fieldio_node *fieldio_device_create(struct fieldio_port *port,
					   struct fwnode_handle *options, const char *stem);
int fieldio_device_enlist(struct fieldio_node *node);
int fieldio_device_bring_up(struct fieldio_node *node, unsigned int tries);
void fieldio_device_await(struct fieldio_node *node);
void fieldio_device_remove(struct fieldio_node *node);
struct fieldio_node *fieldio_device_get(struct fieldio_port *port, u32 address);
int fieldio_device_move(struct fieldio_node *node, const struct file *file, u32 address,
			const struct fieldio_line *line);

/* exchange.c */
int fieldio_run(struct fieldio_port *port, struct fieldio_node *node, struct fieldio_command *cmd);

/* freezer.c */
extern struct notifier_block fieldio_pm_notifier;
extern const struct dev_pm_ops fieldio_pm_ops;

/* health.c */
bool fieldio_cable_is_shared(struct fieldio_node *node);
int fieldio_find(struct fieldio_node *node, unsigned int tries);
bool fieldio_find_again(struct fieldio_node *node);
int fieldio_revive(struct fieldio_node *node);
void fieldio_follow_link(struct fieldio_node *node);
bool fieldio_conclude(struct fieldio_node *node, int err);

/* identity.c */
int fieldio_expect_serial_number(struct fieldio_node *node, const char *text);

/* line.c */
int fieldio_set_line(struct fieldio_port *port, const struct fieldio_line *line);
u32 fieldio_char_ns(const struct fieldio_line *line);
u32 fieldio_gap_us(const struct fieldio_port *port, const struct fieldio_line *line);
int fieldio_keep_gap(struct fieldio_port *port, struct fieldio_node *node, size_t len);

/* link.c */
int fieldio_check_link(struct fieldio_port *port);
void fieldio_close_link(struct fieldio_port *port);

/* options.c */
extern const char * const fieldio_parity_names[FIELDIO_PARITY_SPACE + 1];
struct fwnode_handle *fieldio_options_from_user(u64 address, u32 count);
int fieldio_read_u32(struct fwnode_handle *options, const char *name, u32 *value);
int fieldio_read_string(struct fwnode_handle *options, const char *name, const char **value);
int fieldio_make_line(struct fieldio_port *port, u32 baud, u32 parity,
		      struct fieldio_line *line);
int fieldio_check_device_line(struct fieldio_node *node);
int fieldio_read_port_options(struct fieldio_port *port);

/* poll.c */
void fieldio_poll_now_locked(struct fieldio_node *node);
void fieldio_poll_later(struct fieldio_node *node);
void fieldio_poll_start(struct fieldio_node *node);
void fieldio_work(struct work_struct *work);

/* port.c */
struct fieldio_port *fieldio_port_from_user(struct fieldio_link *link, const char *path,
					    const struct fieldio_attach *req);

/* sync.c */
void fieldio_lose_step(struct fieldio_port *port, u8 address);
int fieldio_sync(struct fieldio_port *port, struct fieldio_node *node,
		 const struct fieldio_line *line, const struct fieldio_command *before);
int fieldio_exchange(struct fieldio_port *port, struct fieldio_node *node,
		     const struct fieldio_line *line, struct fieldio_command *cmd);

/* sysfs.c */
extern const struct attribute_group *fieldio_device_groups[];
extern const struct attribute_group *fieldio_port_groups[];

/* turn.c */
int fieldio_take_turn(struct fieldio_node *node, const struct file *file);
int fieldio_hold(struct fieldio_node *node, const struct file *file);
void fieldio_unhold_all(struct fieldio_port *port, const struct file *file);

/* wire.c */
enum fieldio_outcome {
	FIELDIO_ANSWERED,
	FIELDIO_GO_ON,
	FIELDIO_SILENT,
	FIELDIO_GARBLED,
};

int fieldio_get_line(struct fieldio_port *port, struct fieldio_node *node,
		     const struct fieldio_line *line);
int fieldio_transmit(struct fieldio_port *port, struct fieldio_node *node,
		     struct fieldio_command *cmd, size_t len);

#endif /* _FIELDIO_CORE_H */
