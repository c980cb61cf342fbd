// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stddef.h>

#include "cli/output.h"
#include "gpio/modbus-rtu/refusals.h"
#include "kernel/command.h"
#include "types/scan.h"

#define READ_COILS 0x01
#define READ_INPUTS 0x02
#define EXCEPTION 0x80
#define COILS_MAX 64
#define INPUTS_MAX 32

static const unsigned int speeds[] = { 9600, 19200, 115200, 38400, 57600, 4800, 2400, 1200, 0 };

static int refusal(const uint8_t *reply, size_t len)
{
	return len == 2 && (reply[0] & EXCEPTION) ? reply[1] : 0;
}

static int read_bits(const struct device *port, uint8_t function, uint8_t count)
{
	struct fieldio_user_command cmd = { REQUEST(function, 0, 0, 0, count),
					    .flags = FIELDIO_COMMAND_IDEMPOTENT };

	return command_try(port, &cmd);
}

/*
 * Modbus cannot ask for a count, but a board refuses to read past its last bit.
 * Returns -1 if it reads more than @most, or is silent where it should refuse.
 */
static int count_bits(const struct device *port, uint8_t function, int most)
{
	int has = 0, lacks = most + 2;

	while (lacks - has > 1) {
		int count = (has + lacks) / 2, error = read_bits(port, function, count);

		if (error && error != -EREMOTEIO)
			return -1;
		*(error ? &lacks : &has) = count;
	}
	return has > most ? -1 : has;
}

static void print_count(const char *key, int count)
{
	if (count < 0)
		out_string(key, NULL);
	else
		out_number(key, count);
}

static int probe(struct scan *scan)
{
	struct fieldio_user_command cmd = command_ping(scan->port.type);
	int error = command_try(&scan->port, &cmd), coils;

	/* An exception shows a board just as well. */
	if (error && error != -EREMOTEIO)
		return error;

	coils = count_bits(&scan->port, READ_COILS, COILS_MAX);
	scan_found(scan, NULL);
	scan->places[scan->port.address].outputs = coils > 0 ? coils : 0;
	print_count("outputs", coils ?: -1);
	print_count("inputs", count_bits(&scan->port, READ_INPUTS, INPUTS_MAX));
	return 0;
}

static const char *explain_attach(int error)
{
	if (error == ERANGE)
		return "the device lacks some of these coils or inputs; check --outputs, --inputs and where they start, which counts from 0";
	if (error == EPROTO)
		return "the device ignores function 02h, which Modbus has it answer or refuse; without that, late replies cannot be told from new ones";
	return NULL;
}

static const struct property_option options[] = {
	{ .opt = { "outputs", "N", "how many coils to use as outputs; required" },
	  .property = "modbus,outputs",
	  .rule = { .min = 1, .max = COILS_MAX },
	  .per_device = true,
	  .required = true },
	{ .opt = { "first-coil", "A", "the first one's address on the wire, if it is not 0" },
	  .property = "modbus,first-coil",
	  .rule = { .max = UINT16_MAX },
	  .per_device = true },
	{ .opt = { "inputs", "N", "how many discrete inputs to use" },
	  .property = "modbus,inputs",
	  .rule = { .max = INPUTS_MAX },
	  .per_device = true },
	{ .opt = { "first-input", "A", "the first one's address on the wire, if it is not 0" },
	  .property = "modbus,first-input",
	  .rule = { .max = UINT16_MAX },
	  .per_device = true },
	{ .opt = { "writes", "KIND",
		   "use only function 05h or only 0Fh, for a board that mishandles the other" },
	  .property = "modbus,writes",
	  .rule = { .kind = VALUE_CHOICE,
		    .choices = (const char *const[]){ "auto", "single", "multiple", NULL } },
	  .per_device = true },
	{ .opt = { "stop-bits", "N", "for the whole cable; 1 unless given" },
	  .property = "fieldio,stop-bits",
	  .rule = { .min = 1, .max = 2 } },
	{},
};

static struct type modbus_rtu = {
	.name = "modbus-rtu",
	.summary =
		"Modbus RTU relay board: up to 64 coils and 32 inputs, RS-485, addresses 1 to 247",
	.address_min = 1,
	.address_max = 247,
	.outputs_max = COILS_MAX,
	.inputs_max = INPUTS_MAX,
	.speeds = speeds,
	.factory_speeds = 2,
	.ping = { { READ_COILS, 0, 0, 0, 1 }, 5, 6 },
	.has_parity = true,
	.options = options,
	.refusal = refusal,
	.explain = modbus_explain,
	.explain_attach = explain_attach,
	.probe = probe,
};
REGISTER_TYPE(modbus_rtu)
