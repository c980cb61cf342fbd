// SPDX-License-Identifier: GPL-2.0-only
/* fieldctl flash NAME FILE */
#include <errno.h>
#include <string.h>

#include "cli/interrupt.h"
#include "cli/progress.h"
#include "firmware/image.h"
#include "types/bytes.h"
#include "types/power-interrupter/board.h"

#define BLOCKS (PI_APPLICATION_SIZE / PI_BLOCK_SIZE)

/* Both changes of mode restart the board, which may cut the reply short. */
static int change_mode(const struct device *dev, enum pi_command code, struct pi_mode *mode)
{
	struct fieldio_user_command cmd = { REQUEST(code), .flags = FIELDIO_COMMAND_IDEMPOTENT };
	bool loader = code == PI_ENTER_LOADER;
	int error = command_try(dev, &cmd);

	/* So a refusal may be the new mode's answer to a retry. */
	if (error && error != -ETIMEDOUT && error != -EREMOTEIO)
		return error;

	/* The user must learn which mode the board is left in. */
	interrupt_defer();
	error = pi_await_mode(dev, loader, mode);
	interrupt_allow();
	return error;
}

static int enter_loader(const struct device *dev)
{
	struct pi_mode mode;
	int error = pi_get_mode(dev, 0, &mode);

	if (!error && !mode.loader)
		error = change_mode(dev, PI_ENTER_LOADER, &mode);
	if (error == -EIO)
		return fail(dev->name,
			    "the board does not enter its loader; start it with XP2 closed");
	return error ? device_fail(dev, "enter the loader", error) : 0;
}

static int write_block(const struct device *dev, unsigned int number, const uint8_t *data)
{
	struct fieldio_user_command cmd = {
		REQUEST(PI_WRITE_BLOCK, 0, number, number >> 8),
		/* A retry keeps its sequence number, so the loader writes only once. */
		.flags = FIELDIO_COMMAND_IDEMPOTENT,
	};
	int error;

	memcpy(cmd.request + cmd.request_len, data, PI_BLOCK_SIZE);
	cmd.request_len += PI_BLOCK_SIZE;
	error = command_try(dev, &cmd);

	/* The number in the reply, if it has one, lags until a page is full. */
	if (!error && get_le(cmd.reply + 2, 2) > number)
		error = -EPROTO;
	if (!error)
		return 0;
	if (error == -EREMOTEIO)
		return fail(dev->name, "block %u of %u was refused (%s); flash it again", number,
			    BLOCKS, type_error_text(dev->type, cmd.reply[1]));
	return fail(dev->name, "the update broke off at block %u of %u (%s); flash it again",
		    number, BLOCKS, error == -EINTR ? "interrupted" : strerror(-error));
}

/* All of the area is written, so that no page stays half full and no old code stays. */
static int write_image(const struct device *dev, const struct image *image)
{
	int status = 0;

	for (size_t i = 0; i < BLOCKS && !status; i++) {
		progress("Writing", i, BLOCKS);
		status = write_block(dev, i + 1, image->data + i * PI_BLOCK_SIZE);
	}
	if (!status)
		progress("Writing", BLOCKS, BLOCKS);
	return status;
}

static int start_application(const struct device *dev)
{
	struct pi_mode mode = {};
	int error = change_mode(dev, PI_FINISH, &mode);

	if (error == -EIO)
		return fail(dev->name,
			    "the new firmware does not start (reason: %s); flash a good image",
			    pi_reason_name(mode.reason));
	return error ? device_fail(dev, "start the new firmware", error) : 0;
}

static int verify(const struct device *dev, const struct image *image, bool *compared)
{
	uint8_t dump[PI_APPLICATION_SIZE];
	unsigned int total;
	int error = pi_count_blocks(dev, PI_PROGRAM, &total);

	*compared = !error && total >= BLOCKS;
	if (error && error != -EREMOTEIO)
		return device_fail(dev, "read the firmware back", error);
	if (!*compared)
		return 0;
	if (pi_read_blocks(dev, PI_PROGRAM, total, BLOCKS, dump))
		return STATUS_FAILED;

	for (size_t i = 0; i < sizeof(dump); i++)
		if (dump[i] != image->data[i])
			return fail(dev->name,
				    "the firmware reads back wrong at 0x%04zx; flash it again", i);
	return 0;
}

int pi_flash(struct device *dev, const struct image *image)
{
	struct pi_identity who;
	bool compared = false;
	int status, error;

	if (dev->address == PI_BROADCAST)
		return fail(
			dev->name,
			"at address 0 every board may obey; give it an address with 'fieldctl config'");

	status = command_hold(dev) ?: enter_loader(dev) ?: write_image(dev, image);
	status = status ?: start_application(dev) ?: verify(dev, image, &compared);
	if (status)
		return status;

	error = pi_identify(dev, 0, &who);
	if (error)
		return device_fail(dev, "identify the new firmware", error);
	printf("%s: flashed %zu bytes; firmware %s runs and %s\n", dev->name, image->size,
	       who.firmware, compared ? "reads back right" : "gives no dump to compare");
	return 0;
}
