// SPDX-License-Identifier: GPL-2.0-only
/*
 * CAN frames, as SocketCAN has them or as an slcan adapter spells them on a serial link.
 * Inside the simulator a frame is its 11-bit identifier, high byte first, and
 * then its data. Extended and remote frames reach no device.
 */
#include <linux/can.h>
#include <string.h>

#include "cable/internal.h"

static bool slcan_closed;

void can_write(const struct device *dev, const uint8_t *bytes, size_t len)
{
	struct can_frame frame = { .can_id = (bytes[0] << 8 | bytes[1]) & CAN_SFF_MASK };
	char text[32];
	int used;

	frame.can_dlc = len - 2 < CAN_MAX_DLEN ? len - 2 : CAN_MAX_DLEN;
	memcpy(frame.data, bytes + 2, frame.can_dlc);
	if (options.can) {
		transit_send(dev, &frame, sizeof(frame));
		return;
	}
	if (slcan_closed)
		return;
	used = snprintf(text, sizeof(text), "t%03X%d", frame.can_id, frame.can_dlc);
	for (int i = 0; i < frame.can_dlc; i++)
		used += snprintf(text + used, sizeof(text) - used, "%02X", frame.data[i]);
	text[used++] = '\r';
	transit_send(dev, text, used);
}

/* tIIIL and then the data, all in hex. */
static bool slcan_frame(char *text, struct origin origin)
{
	struct buf bytes = { 0 };
	size_t len = strlen(text);
	int count;

	if (len < 5)
		return false;
	count = text[4] - '0';
	text[0] = '0';
	memmove(text + 4, text + 5, len - 4);
	if (count > CAN_MAX_DLEN || parse_hex(text, &bytes) || (int)bytes.len != 2 + count)
		return false;
	transit_receive(bytes.data, bytes.len, origin);
	return true;
}

static void slcan_take(uint8_t byte, struct origin origin)
{
	static bool wrong_rate, closed;
	static char text[40];
	static size_t len;

	if (byte != '\r') {
		if (byte != '\n' && len < sizeof(text) - 1)
			text[len++] = (char)byte;
		return;
	}
	text[len] = '\0';
	len = 0;

	if (text[0] == 't') {
		if (slcan_closed || !slcan_frame(text, origin))
			transit_send(NULL, "\a", 1);
		return;
	}
	if (text[0] == 'S')
		wrong_rate = text[1] != '5';
	else if (text[0] == 'O' || text[0] == 'C')
		closed = text[0] == 'C';
	slcan_closed = closed || wrong_rate;
	transit_send(NULL, "\r", 1);
}

void slcan_receive(const uint8_t *data, size_t len, struct origin origin)
{
	for (size_t i = 0; i < len; i++)
		slcan_take(data[i], origin);
}
