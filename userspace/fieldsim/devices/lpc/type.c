// SPDX-License-Identifier: GPL-2.0-only
/* The boot ROM as a fieldsim type: its settings and control commands. */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "lpc.h"

static struct lpc *to_lpc(struct device *dev)
{
	return (struct lpc *)dev;
}

static void power_on(struct device *dev)
{
	lpc_power_on(to_lpc(dev));
}

static void start(struct device *dev)
{
	memset(to_lpc(dev)->flash, 0xff, FLASH_SIZE);
	power_on(dev);
}

static void receive(uint8_t byte)
{
	lpc_receive(to_lpc(devices[0]), byte);
}

static int do_load(struct device *dev, char **args)
{
	FILE *file = fopen(args[0], "rb");
	uint8_t bytes[FLASH_SIZE + 1];
	bool good;

	if (!file)
		return fail("%s: %s", args[0], strerror(errno));
	memset(bytes, 0xff, sizeof(bytes));
	good = fread(bytes, 1, sizeof(bytes), file) <= FLASH_SIZE && !ferror(file);
	fclose(file);
	if (!good)
		return fail("%s is not a file of up to %d bytes", args[0], FLASH_SIZE);
	memcpy(to_lpc(dev)->flash, bytes, FLASH_SIZE);
	power_on(dev);
	return 0;
}

static int do_save(struct device *dev, char **args)
{
	return save_file(args[0], to_lpc(dev)->flash, FLASH_SIZE);
}

static int do_pins(struct device *dev, char **args)
{
	int64_t dtr, rts;

	if (parse_number(args[0], 0, 1, &dtr) || parse_number(args[1], 0, 1, &rts))
		return -1;
	lpc_set_pins(to_lpc(dev), dtr, rts);
	return 0;
}

static const struct command commands[] = {
	{ "load", "FILE", "fill the flash from a raw file, and power up", 1, 1, do_load, false },
	{ "save", "FILE", "write the flash to a file", 1, 1, do_save, false },
	{ "pins", "DTR RTS", "the host's modem lines; 1 is asserted", 2, 2, do_pins, false },
	{ 0 }
};

#define AT(field) offsetof(struct lpc, field)
#define LINE_ENDS .choices = "crlf|cr|lf"

static const struct setting settings[] = {
	{ "baud", AT(dev.baud), NUMBER, "0", "0 hears any speed; --wire-time needs one",
	  RANGE(0, 230400) },
	{ "running", AT(running), CHOICE, .help = "what the part is doing",
	  .choices = "rom|firmware|reset|crashed|off" },
	{ "lock", AT(lock), CHOICE, .help = "the protection in force",
	  .choices = "none|crp1|crp2|crp3|no-isp" },
	{ "lock-change", AT(lock_on_reset), CHOICE, "power", "when a new lock word takes effect",
	  .choices = "power|reset" },
	{ "part-id", AT(part_id), HEX, "0x1440102b", "the answer to J", .max = UINT32_MAX },
	{ "rom-window", AT(rom_window), NUMBER, "512", "bytes of flash that read as ROM",
	  RANGE(0, 512) },
	{ "wired", AT(wired), CHOICE, "yes", "DTR and RTS reach the part", YES_NO },
	{ "jumper", AT(jumper), CHOICE, "no", "the ISP pin is tied low", YES_NO },
	{ "sample-ms", AT(sample_ms), NUMBER, "3", "from DTR's release to reading the ISP pin",
	  RANGE(0, 10000) },
	{ "miss", AT(miss), NUMBER, "1", "'?'s missed after each reset", RANGE(0, INT32_MAX) },
	{ "line-end", AT(line_end), CHOICE, "crlf", "of replies", LINE_ENDS },
	{ "echo-end", AT(echo_end), CHOICE, "crlf", "of echoed lines", LINE_ENDS },
	{ "xoff-ms", AT(xoff_ms), NUMBER, "0", "XOFF for this long around each group of lines",
	  RANGE(0, 600000) },
	{ "damage", AT(damage), NUMBER, "0", "the next N groups arrive damaged",
	  RANGE(0, INT32_MAX) },
	{ "cut-byte", AT(cut_byte), NUMBER, "0", "lose power at the Nth byte from now",
	  RANGE(0, INT32_MAX) },
	{ "cut-write", AT(cut_write), NUMBER, "0", "lose power amid the Nth erase or copy from now",
	  RANGE(0, INT32_MAX) },
	{ "bad-cell", AT(bad_cell), NUMBER, "-1", "address of a byte that will not change",
	  RANGE(-1, FLASH_SIZE - 1) },
	{ "bad-value", AT(bad_value), HEX, "0", "what the bad cell holds", .max = 0xff },
	{ "received", AT(received), COUNTER, .help = "bytes from the host" },
	{ "sent", AT(sent), COUNTER, .help = "bytes to the host" },
	{ "writes", AT(writes), COUNTER, .help = "erases and copies" },
	{ "resends", AT(resends), COUNTER, .help = "groups repeated" },
	{ "overruns", AT(overruns), COUNTER, .help = "bytes lost because they came during XOFF" },
	{ 0 }
};

static const struct device_type lpc11c14 = {
	.name = "lpc11c14",
	.summary = "the boot ROM behind an MDO-601's USB port",
	.notes = "It starts blank, and so in the ROM. Erasing and programming take no time.\n"
		 "Its faults are settings: those of the fault command need framed requests.\n",
	.size = sizeof(struct lpc),
	.settings = settings,
	.commands = commands,
	.start = start,
	.restart = power_on,
	.receive = receive,
};
DEVICE_TYPE(lpc11c14)
