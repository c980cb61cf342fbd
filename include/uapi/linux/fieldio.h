/* SPDX-License-Identifier: GPL-2.0-only WITH Linux-syscall-note */
/*
 * fieldio: attaching ports and sending commands to the devices on them.
 *
 * Every structure has the same layout for 32-bit and 64-bit programs. Strings
 * end in a NUL. Unknown flags and non-zero reserved fields give EINVAL.
 */
#ifndef _UAPI_LINUX_FIELDIO_H
#define _UAPI_LINUX_FIELDIO_H

#include <linux/ioctl.h>
#include <linux/types.h>

/* Of the drivers, as in /sys/module/fieldio/version, and of the tools. */
#define FIELDIO_VERSION		"0.1.0"

/* The line discipline's name in /proc/tty/ldiscs. */
#define FIELDIO_LDISC_NAME	"fieldio"

/* Short enough that "NAME.fault16" fits a GPIO line name. */
#define FIELDIO_NAME_SIZE	24
#define FIELDIO_TYPE_SIZE	32
#define FIELDIO_PATH_SIZE	256
#define FIELDIO_OPTIONS_MAX	32
#define FIELDIO_LIST_MAX	4096
#define FIELDIO_PAYLOAD_MAX	264
#define FIELDIO_TRIES_MAX	10
#define FIELDIO_TIMEOUT_MAX_MS	10000
#define FIELDIO_GAP_MAX_US	1000000
/* Of a pulse, a cycle and the output rules: a day. */
#define FIELDIO_TIME_MAX_MS	86400000

enum fieldio_parity {
	FIELDIO_PARITY_NONE,
	FIELDIO_PARITY_EVEN,
	FIELDIO_PARITY_ODD,
	FIELDIO_PARITY_MARK,
	FIELDIO_PARITY_SPACE,
};

#define FIELDIO_OPTION_STRING	0x1
#define FIELDIO_OPTION_LIST	0x2

/**
 * struct fieldio_option - what a device tree would give as a property
 * @name: the property's name
 * @string: its value with %FIELDIO_OPTION_STRING
 * @list: With %FIELDIO_OPTION_LIST, the address of its values: strings or decimal
 *	numbers, each ended by a NUL. The rest of @string is zero.
 * @number: the size of that list, at most %FIELDIO_LIST_MAX; with no flag, its value
 * @flags: FIELDIO_OPTION_*
 */
struct fieldio_option {
	char name[40];
	union {
		char string[32];
		__aligned_u64 list;
	};
	__u32 number;
	__u32 flags;
};

/**
 * struct fieldio_attach - argument of %FIELDIO_IOC_ATTACH
 * @type: the protocol, such as "pos2"
 * @options: address of an array of &struct fieldio_option for the port
 * @n_options: length of that array
 * @ifindex: the CAN interface, or 0 for a tty
 * @reserved: zero
 */
struct fieldio_attach {
	char type[FIELDIO_TYPE_SIZE];
	__aligned_u64 options;
	__u32 n_options;
	__u32 ifindex;
	__u32 reserved[4];
};

/**
 * struct fieldio_create - argument of %FIELDIO_IOC_CREATE
 * @attach: as for %FIELDIO_IOC_ATTACH, with no ifindex
 * @path: where the caller will look for the link; the kernel only shows it
 */
struct fieldio_create {
	struct fieldio_attach attach;
	char path[FIELDIO_PATH_SIZE];
};

/**
 * struct fieldio_connect - argument of %FIELDIO_IOC_CONNECT
 * @port_fd: the result of %FIELDIO_IOC_CREATE
 * @ifindex: the CAN interface, or 0 for a tty
 * @reserved: zero
 */
struct fieldio_connect {
	__s32 port_fd;
	__u32 ifindex;
	__u32 reserved[2];
};

/* Succeed if the device is silent, and add it when it first answers. */
#define FIELDIO_ADD_WAIT	0x1

/**
 * struct fieldio_add - argument of %FIELDIO_IOC_ADD
 * @options: address of an array of &struct fieldio_option for the device,
 *	among them "label" and "reg"; the port's options fill the gaps
 * @n_options: length of that array
 * @flags: FIELDIO_ADD_*
 * @name: returns the device's name, on failure too once it is known
 * @address: returns the device's address likewise
 * @reserved: zero
 */
struct fieldio_add {
	__aligned_u64 options;
	__u32 n_options;
	__u32 flags;
	char name[FIELDIO_NAME_SIZE];
	__u32 address;
	__u32 reserved[3];
};

/* Running the command twice is harmless, so it may be sent again. */
#define FIELDIO_COMMAND_IDEMPOTENT	0x1
/* Several devices or none may answer: do not first make sure that one does. */
#define FIELDIO_COMMAND_BROADCAST	0x2
/*
 * One of many read-only commands whose timeout is shorter than a reply may take.
 * It is like a broadcast to one address, and is not taken back when it times out.
 * It fails with EBADMSG if more than a stray byte or two has answered nothing
 * since the last such command: some device is late.
 */
#define FIELDIO_COMMAND_SWEEP		0x4

/**
 * struct fieldio_user_command - argument of %FIELDIO_IOC_COMMAND
 * @address: where to send it; 0 on a point-to-point port
 * @flags: FIELDIO_COMMAND_*
 * @baud: speed for this command alone, or 0 for the device's or port's own
 * @parity: &enum fieldio_parity that goes with a non-zero @baud, else 0
 * @unit: part of the device that is meant, from 1 (a weighing channel), or 0
 * @timeout_ms: how long each try waits for a reply, or 0 for the default
 * @tries: how often to try, or 0 for the default
 * @request_len: bytes in @request
 * @reply_min: a successful reply is at least this long
 * @reply_len: it is at most this long; returns its length
 * @reserved: zero
 * @request: command code and parameters, without framing
 * @reply: returns the reply without framing; it may hold a refusal
 */
struct fieldio_user_command {
	__u32 address;
	__u32 flags;
	__u32 baud;
	__u32 parity;
	__u32 unit;
	__u32 timeout_ms;
	__u32 tries;
	__u32 request_len;
	__u32 reply_min;
	__u32 reply_len;
	__u32 reserved[4];
	__u8 request[FIELDIO_PAYLOAD_MAX];
	__u8 reply[FIELDIO_PAYLOAD_MAX];
};

/**
 * struct fieldio_move - argument of %FIELDIO_IOC_MOVE
 * @address: the device's address so far
 * @new_address: its address from now on
 * @baud: its speed from now on, or 0 to keep speed and parity
 * @parity: &enum fieldio_parity that goes with a non-zero @baud, else 0
 * @reserved: zero
 */
struct fieldio_move {
	__u32 address;
	__u32 new_address;
	__u32 baud;
	__u32 parity;
	__u32 reserved[2];
};

#define FIELDIO_IOC_MAGIC	0xf1

/*
 * On a tty that has the line discipline, or on /dev/fieldio-can: make a port
 * with no devices. Returns a descriptor that works like /dev/fieldioN and
 * whose last close removes the port. It polls POLLHUP once the port is gone.
 */
#define FIELDIO_IOC_ATTACH	_IOW(FIELDIO_IOC_MAGIC, 0x00, struct fieldio_attach)

/*
 * On /dev/fieldio-control: the same for a port that outlives its links, and has
 * none yet. The descriptor also polls POLLPRI for as long as the port has none.
 */
#define FIELDIO_IOC_CREATE	_IOW(FIELDIO_IOC_MAGIC, 0x09, struct fieldio_create)
/* Where FIELDIO_IOC_ATTACH works: give that link to such a port. EISCONN if it has one. */
#define FIELDIO_IOC_CONNECT	_IOW(FIELDIO_IOC_MAGIC, 0x0a, struct fieldio_connect)

/* The rest are for a port. Where the argument is a __u32, it is an address. */

/* Returns the N of /dev/fieldioN. */
#define FIELDIO_IOC_INDEX	_IO(FIELDIO_IOC_MAGIC, 0x01)
/* Let the port outlive the descriptor that FIELDIO_IOC_ATTACH returned. */
#define FIELDIO_IOC_KEEP	_IO(FIELDIO_IOC_MAGIC, 0x02)
/* Remove the port and its devices. */
#define FIELDIO_IOC_DETACH	_IO(FIELDIO_IOC_MAGIC, 0x03)
/*
 * Find a device and bind its driver. ENXIO says that it has the wrong serial
 * number, and EDOM that an option is for a line that it lacks.
 */
#define FIELDIO_IOC_ADD		_IOWR(FIELDIO_IOC_MAGIC, 0x04, struct fieldio_add)
/* Remove a device. Returns how many are left on the port. */
#define FIELDIO_IOC_REMOVE	_IOW(FIELDIO_IOC_MAGIC, 0x05, __u32)
/* One command, one reply. The address need not belong to a device. */
#define FIELDIO_IOC_COMMAND	_IOWR(FIELDIO_IOC_MAGIC, 0x06, struct fieldio_user_command)
/*
 * Keep everyone else, the driver included, off a device until this descriptor
 * is closed. The device is then read again as if it had been offline.
 */
#define FIELDIO_IOC_HOLD	_IOW(FIELDIO_IOC_MAGIC, 0x07, __u32)
/* Follow a device to the address or speed that a command has given it. */
#define FIELDIO_IOC_MOVE	_IOW(FIELDIO_IOC_MAGIC, 0x08, struct fieldio_move)

#endif /* _UAPI_LINUX_FIELDIO_H */
