// SPDX-License-Identifier: GPL-2.0-only
/* Modules answer no request, so a scan listens to their reports. */
#include <errno.h>
#include <linux/can.h>
#include <linux/can/raw.h>
#include <net/if.h>
#include <string.h>
#include <sys/socket.h>
#include <unistd.h>

#include "cli/clock.h"
#include "cli/interrupt.h"
#include "cli/output.h"
#include "cli/progress.h"
#include "kernel/inventory.h"
#include "types/mdo601/mdo601.h"
#include "types/scan.h"

#define SYNC 0x80
#define TX_PDO 0x180
#define MODULE_TYPE 2
#define LIVE_COUNTS 16
/* As many reports with counts in step as the driver asks for. */
#define PROVING_RUN 3
/* Enough for the whole identity, which comes a byte a report. */
#define ROUNDS (LIVE_COUNTS + 2)
#define PERIOD_MS 100
/* No working producer pauses longer: the modules would show an error. */
#define PRODUCER_MS 1100
#define LISTEN_MS 4000

struct station {
	unsigned int run, mux_seen;
	uint8_t last[CAN_MAX_DLEN], mux[LIVE_COUNTS];
};

static void hear(struct station *station, const struct can_frame *frame)
{
	unsigned int count = frame->data[0] % LIVE_COUNTS;

	if (frame->can_dlc != CAN_MAX_DLEN)
		return;
	if (frame->data[0] / LIVE_COUNTS != MODULE_TYPE) {
		*station = (struct station){};
		return;
	}
	if (station->run < PROVING_RUN)
		station->run = count == (station->last[0] + 1U) % LIVE_COUNTS ? station->run + 1 :
										1;
	memcpy(station->last, frame->data, CAN_MAX_DLEN);
	station->mux[count] = frame->data[6];
	station->mux_seen |= 1U << count;
}

/*
 * The port produces SYNC. If that is not 80h, on which a module that is not
 * attached reports, and nobody else sends 80h, then we do.
 */
static int listen_to(struct scan *scan, int fd, struct station *stations)
{
	long long now = now_ms(), start = now, end = now + LISTEN_MS, sync_at = now + PRODUCER_MS;
	struct pollfd input = { .fd = fd, .events = POLLIN };
	const struct can_frame sync = { .can_id = SYNC };
	unsigned int rounds = 0;

	for (; now < end; now = now_ms()) {
		struct can_frame frame = {};

		progress("Listening", now - start, LISTEN_MS);
		if (now >= sync_at) {
			if (write(fd, &sync, sizeof(sync)) < 0 && errno != ENOBUFS)
				return fail(scan->port.name, "cannot send: %m; see 'ip link'");
			sync_at = now + PERIOD_MS;
			frame = sync;
		} else if (interrupt_poll(&input, 1, PERIOD_MS / 2) > 0 &&
			   read(fd, &frame, sizeof(frame)) < 0) {
			return fail(scan->port.name, "cannot listen: %m; see 'ip link'");
		} else if (frame.can_id == SYNC) {
			sync_at = now + PRODUCER_MS;
		}
		if (interrupted())
			return interrupt_check(scan->port.name);

		if (frame.can_id == SYNC && ++rounds == ROUNDS)
			end = now + PERIOD_MS;
		if (frame.can_id >= TX_PDO && frame.can_id <= TX_PDO + MDO601_ADDRESS_MAX)
			hear(&stations[frame.can_id - TX_PDO], &frame);
	}
	progress("Listening", LISTEN_MS, LISTEN_MS);
	return 0;
}

static void print_station(const struct station *station)
{
	bool complete = (station->mux_seen | 1) == (1U << LIVE_COUNTS) - 1;
	const uint8_t *mux = station->mux;
	char text[16];

	snprintf(text, sizeof(text), "%02x%02x%02x%02x%02x%02x", mux[9], mux[8], mux[7], mux[6],
		 mux[5], mux[4]);
	out_string("serial_number", complete ? text : NULL);
	snprintf(text, sizeof(text), "%d.%d", mux[2] >> 4, mux[2] & 0xf);
	out_string("firmware", complete ? text : NULL);
	snprintf(text, sizeof(text), "0x%x", station->last[1]);
	out_string("outputs", text);
	snprintf(text, sizeof(text), "0x%x", station->last[2]);
	out_string("faults", text);
	snprintf(text, sizeof(text), "0x%02x", station->last[3]);
	out_string("sync_id", text);
}

int mdo601_scan(struct scan *scan)
{
	struct station stations[MDO601_ADDRESS_MAX + 1] = {};
	struct sockaddr_can address = { .can_family = AF_CAN };
	int fd = socket(PF_CAN, SOCK_RAW | SOCK_CLOEXEC, CAN_RAW), status;
	struct port_info port = {};

	inventory_port(scan->port.port, &port);
	address.can_ifindex = (int)if_nametoindex(port.link);
	if (!address.can_ifindex)
		status = fail(scan->port.name, "no such CAN interface; 'ip link' lists them");
	else if (fd < 0 || bind(fd, (struct sockaddr *)&address, sizeof(address)))
		status = fail(scan->port.name, "cannot listen: %m; see 'ip link'");
	else
		status = listen_to(scan, fd, stations);
	if (fd >= 0)
		close(fd);

	for (size_t i = 0; !status && i < scan->addresses.count; i++) {
		scan->port.address = scan->addresses.values[i];
		if (stations[scan->port.address].run < PROVING_RUN)
			continue;
		scan_found(scan, NULL);
		print_station(&stations[scan->port.address]);
	}
	return status;
}
