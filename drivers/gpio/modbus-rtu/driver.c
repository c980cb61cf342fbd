// SPDX-License-Identifier: GPL-2.0-only
/* Modbus RTU relay boards: coils as outputs, and discrete inputs. */

#include <linux/bitops.h>
#include <linux/fieldio/bank.h>
#include <linux/module.h>

#include "codec.h"
#include "refusals.h"

#define MODBUS_BITS		0x10000
#define MODBUS_COIL_ON		0xff00

enum modbus_writes {
	MODBUS_WRITES_AUTO,
	MODBUS_WRITES_SINGLE,
	MODBUS_WRITES_MULTIPLE,
	MODBUS_WRITES_CHOICES
};

static const char * const modbus_writes_names[MODBUS_WRITES_CHOICES] = {
	"auto", "single", "multiple"
};

struct modbus_range {
	u8 function;
	u32 first;
	u32 count;
};

struct modbus_board {
	struct modbus_range coils;
	struct modbus_range inputs;
	/* What the user chose, and with the turn what that has come to. */
	unsigned int given_writes;
	unsigned int writes;
};

/* A write has @len bytes of @data; a read gets @word @bits. Returns 0, an exception or errno. */
static int modbus_ask(struct fieldio_device *fdev, u8 function, u16 address, u16 word, u64 data,
		      size_t len, u64 *bits)
{
	u8 request[MODBUS_HEAD_SIZE + 1 + sizeof(data)] = { function };
	u8 reply[2 + sizeof(*bits)] = { };
	int ret;

	put_unaligned_be16(address, request + 1);
	put_unaligned_be16(word, request + 3);
	request[MODBUS_HEAD_SIZE] = len;
	put_unaligned_le64(data, request + MODBUS_HEAD_SIZE + 1);

	ret = fieldio_ask(fdev, request, MODBUS_HEAD_SIZE + (len ? 1 + len : 0), reply, 0,
			  sizeof(reply));
	if (ret < 0)
		return ret;
	if (reply[0] & MODBUS_EXCEPTION)
		return reply[1] ?: -EIO;
	if (bits)
		*bits = get_unaligned_le64(reply + 2) & GENMASK_ULL(word - 1, 0);

	return 0;
}

static int modbus_errno(struct fieldio_device *fdev, u8 function, int result)
{
	if (result <= 0)
		return result;

	return fieldio_refused(fdev, function, result, modbus_explain(result));
}

static int modbus_ask_bits(struct fieldio_device *fdev, const struct modbus_range *range, u64 *bits)
{
	return modbus_ask(fdev, range->function, range->first, range->count, 0, 0, bits);
}

static int modbus_read_coils(struct fieldio_device *fdev, struct fieldio_bank_state *seen)
{
	struct modbus_board *board = dev_get_drvdata(&fdev->dev);
	int ret = modbus_ask_bits(fdev, &board->coils, &seen->outputs);

	if (!ret)
		seen->valid = GENMASK_ULL(board->coils.count - 1, 0);

	return modbus_errno(fdev, MODBUS_READ_COILS, ret);
}

static int modbus_read(struct fieldio_device *fdev, u64 mask, struct fieldio_bank_state *seen)
{
	struct modbus_board *board = dev_get_drvdata(&fdev->dev);
	u64 inputs;
	int ret;

	if (board->inputs.count) {
		ret = modbus_ask_bits(fdev, &board->inputs, &inputs);
		if (ret)
			return modbus_errno(fdev, MODBUS_READ_INPUTS, ret);
		fieldio_bank_report_faults(fdev, inputs);
	}

	return mask ? modbus_read_coils(fdev, seen) : 0;
}

/*
 * What goes in the next frame. 0Fh writes a whole run of coils, and those outside
 * the mask may have been switched at the board. Of several frames, offs go first.
 */
static u64 modbus_next_run(const struct modbus_board *board, u64 mask, u64 value)
{
	u64 lines = mask & ~value ?: mask;

	if (board->writes == MODBUS_WRITES_SINGLE)
		return lines & -lines;
	if (!(mask & (mask + (mask & -mask))))
		return mask;

	return lines & ~(lines + (lines & -lines));
}

/* Takes the coils that the board has accepted out of @mask. */
static int modbus_switch(struct fieldio_device *fdev, u64 *mask, u64 value)
{
	struct modbus_board *board = dev_get_drvdata(&fdev->dev);
	u64 run = modbus_next_run(board, *mask, value), bits = (value & run) >> __ffs64(run);
	unsigned int count = hweight64(run), first = board->coils.first + __ffs64(run);
	bool single = count == 1 && board->writes != MODBUS_WRITES_MULTIPLE;
	u8 function = single ? MODBUS_WRITE_COIL : MODBUS_WRITE_COILS;
	int ret;

	if (single)
		ret = modbus_ask(fdev, function, first, bits ? MODBUS_COIL_ON : 0, 0, 0, NULL);
	else
		ret = modbus_ask(fdev, function, first, count, bits,
				 DIV_ROUND_UP(count, BITS_PER_BYTE), NULL);

	if (ret == MODBUS_ILLEGAL_FUNCTION && board->writes == MODBUS_WRITES_AUTO) {
		board->writes = single ? MODBUS_WRITES_MULTIPLE : MODBUS_WRITES_SINGLE;
		return 0;
	}
	/* It will switch some time later, which is no refusal. */
	if (ret == MODBUS_ACKNOWLEDGE)
		ret = 0;
	if (!ret)
		*mask &= ~run;

	return modbus_errno(fdev, function, ret);
}

/*
 * A reply to 05h may be an echo, a board may accept what it does not do, and it
 * may refuse the second try of a write that has run. So each is read back.
 */
static int modbus_write(struct fieldio_device *fdev, u64 mask, u64 value,
			struct fieldio_bank_state *seen)
{
	u64 left = mask;
	int ret = 0, read;

	while (left && !ret)
		ret = modbus_switch(fdev, &left, value);

	read = !ret || ret == -EREMOTEIO ? modbus_read_coils(fdev, seen) : ret;
	if (left == mask && read == ret)
		return ret;

	/* These two would say that nothing has been switched. */
	if (read == -EHOSTDOWN)
		return -ETIMEDOUT;
	if (read == -EREMOTEIO)
		return -EIO;

	return read ?: ret;
}

static const struct fieldio_bank_ops modbus_bank_ops = {
	.read = modbus_read,
	.write = modbus_write,
	.input_name = "in",
};

static int modbus_check_range(struct fieldio_device *fdev, const struct modbus_range *range)
{
	int ret = modbus_ask_bits(fdev, range, NULL);

	if (ret <= 0 || ret > MODBUS_ILLEGAL_VALUE)
		return modbus_errno(fdev, range->function, ret);

	return dev_err_probe(&fdev->dev, -ERANGE, "cannot read %u %s from %u: %s\n", range->count,
			     range->function == MODBUS_READ_COILS ? "coils" : "inputs",
			     range->first, modbus_explain(ret));
}

static int modbus_check(struct fieldio_device *fdev)
{
	struct modbus_board *board = dev_get_drvdata(&fdev->dev);
	int ret;

	ret = modbus_check_range(fdev, &board->coils);
	if (ret || board->inputs.count)
		return ret ?: modbus_check_range(fdev, &board->inputs);

	/* Without the second sync, the first reply that is lost would be the last. */
	ret = modbus_ask(fdev, MODBUS_READ_INPUTS, 0, 1, 0, 0, NULL);
	if (ret == -ETIMEDOUT && !modbus_check_range(fdev, &board->coils))
		return dev_err_probe(&fdev->dev, -EPROTO,
				     "does not answer 02h, even to refuse it\n");

	return min(ret, 0);
}

/* It may be another board, with other functions. */
static int modbus_refresh(struct fieldio_device *fdev)
{
	struct modbus_board *board = dev_get_drvdata(&fdev->dev);

	board->writes = board->given_writes;

	return 0;
}

static bool modbus_fits(const struct modbus_range *range, unsigned int most)
{
	return range->count <= most && range->first <= MODBUS_BITS - range->count;
}

static int modbus_probe(struct fieldio_device *fdev)
{
	struct device *dev = &fdev->dev;
	struct modbus_board *board;
	int ret;

	board = devm_kzalloc(dev, sizeof(*board), GFP_KERNEL);
	if (!board)
		return -ENOMEM;

	board->coils.function = MODBUS_READ_COILS;
	board->inputs.function = MODBUS_READ_INPUTS;
	dev_set_drvdata(dev, board);

	ret = fieldio_option_u32(fdev, "modbus,outputs", &board->coils.count) ?:
	      fieldio_option_u32(fdev, "modbus,first-coil", &board->coils.first) ?:
	      fieldio_option_u32(fdev, "modbus,inputs", &board->inputs.count) ?:
	      fieldio_option_u32(fdev, "modbus,first-input", &board->inputs.first) ?:
	      fieldio_option_choice(fdev, "modbus,writes", modbus_writes_names,
				    MODBUS_WRITES_CHOICES, &board->given_writes);
	if (ret)
		return ret;
	if (!board->coils.count || !modbus_fits(&board->coils, FIELDIO_OUTPUTS_MAX) ||
	    !modbus_fits(&board->inputs, FIELDIO_FAULTS_MAX))
		return dev_err_probe(dev, -EINVAL,
				     "needs 1 to 64 outputs and up to 32 inputs, below address 65536\n");

	board->writes = board->given_writes;

	return fieldio_begin(fdev) ?: fieldio_end(fdev, modbus_check(fdev)) ?:
	       devm_fieldio_bank_register(fdev, &modbus_bank_ops, board->coils.count,
					  board->inputs.count);
}

static const struct of_device_id modbus_of_match[] = {
	{ .compatible = "modbus,rtu" },
	{ }
};
MODULE_DEVICE_TABLE(of, modbus_of_match);

static struct fieldio_driver modbus_driver = {
	.driver = {
		.name = "modbus-rtu",
		.of_match_table = modbus_of_match,
	},
	.prefix = "modbus",
	.addresses = { .first = 1, .last = MODBUS_ADDRESS_MAX },
	.codec = &modbus_codec,
	.probe = modbus_probe,
	.refresh = modbus_refresh,
	.poll = fieldio_bank_poll,
};
module_fieldio_serial_driver(modbus_driver);

MODULE_ALIAS_FIELDIO("modbus-rtu");
MODULE_DESCRIPTION("Modbus RTU relay boards");
MODULE_LICENSE("GPL");
