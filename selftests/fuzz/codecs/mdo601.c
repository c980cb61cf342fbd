// SPDX-License-Identifier: GPL-2.0-only
// cflags: -Ifuzz/shim -I../include -I../drivers
#include "gpio/mdo601/codec.h"
#include "input.h"

#define MODULE_TYPE 0x20

void attack(struct input *in)
{
	struct mdo_stream stream = { 0 };
	struct mdo_identity identity;

	while (in->len) {
		size_t len = take(in) % (MDO_REPORT_LEN + 1);
		const struct mdo_stream before = stream;
		u8 *data = take_bytes(in, len);
		unsigned int step = mdo_stream_feed(&stream, data, len);

		assert(step < MDO_LIVE_COUNTS);
		if (step)
			assert(len == MDO_REPORT_LEN && (data[0] & 0xf0) == MODULE_TYPE &&
			       stream.last.outputs == data[1]);
		else
			assert(stream.last.outputs == before.last.outputs);
		if (mdo_stream_has_identity(&stream))
			mdo_stream_identity(&stream, &identity);
		free(data);
	}
}

/* A module that obeys commands is reported as it is, from any live count on. */
void round_trip(struct input *in)
{
	u8 *mux = take_bytes(in, MDO_LIVE_COUNTS), count = take(in);
	struct mdo_stream stream = { 0 };
	struct mdo_identity identity;

	for (int i = 0; i < MDO_LIVE_COUNTS; i++, count++) {
		u8 outputs = take(in), faults = take(in), sync_id = take(in);
		int celsius = take(in) % 128 - 63;
		u8 command[MDO_COMMAND_LEN], report[MDO_REPORT_LEN] = { 0 };

		mdo_encode(command, outputs, MDO_ON_SYNC, sync_id);
		report[0] = MODULE_TYPE | count % MDO_LIVE_COUNTS;
		report[1] = command[0] & command[1];
		report[2] = faults;
		report[3] = command[3];
		report[6] = mux[count % MDO_LIVE_COUNTS];
		report[7] = celsius < 0 && take(in) & 1 ? 0x80 - celsius : celsius;

		assert(mdo_stream_feed(&stream, report, sizeof(report)) == 1);
		assert(stream.last.outputs == outputs && stream.last.faults == faults);
		assert(stream.last.sync_id == sync_id && stream.last.celsius == celsius);
	}

	assert(mdo_stream_is_module(&stream) && mdo_stream_has_identity(&stream) && !stream.lost);
	mdo_stream_identity(&stream, &identity);
	for (int i = 0; i < 6; i++)
		assert((u8)(identity.serial >> 8 * i) == mux[4 + i]);
	free(mux);
}
