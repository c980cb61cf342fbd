// SPDX-License-Identifier: GPL-2.0-only
/* Both forms check the whole file, then ask, and only then touch the device. */
#include <stdio.h>

#include "cli/confirm.h"
#include "firmware/isp/link.h"
#include "kernel/device.h"
#include "kernel/type.h"
#include "usage/verb.h"

#define DEFAULT_TIMEOUT_MS 2000

static int load(struct image *image, const char *path, size_t capacity)
{
	return image_load(image, path, capacity) ? fail(path, "%s", image->error) : 0;
}

static int ask(const char *subject, const char *path, const struct image *image)
{
	return confirm(subject,
		       "flashing %s (%s, %zu bytes) replaces the firmware and can drop the outputs",
		       path, image->format, image->size);
}

static int parse_isp_options(const struct args *args, struct isp_options *options)
{
	const struct value_rule speeds = { .kind = VALUE_LISTED, .numbers = isp_speeds };
	const char *baud = args_value(args, "baud"), *timeout = args_value(args, "timeout");
	struct value speed = { .number = isp_speeds[0] };
	long long timeout_ms = DEFAULT_TIMEOUT_MS;

	if (baud && value_parse(&speeds, NULL, "--baud", baud, &speed))
		return STATUS_USAGE;
	if (timeout && !number_parse_ms(timeout, 200, 60000, &timeout_ms))
		return fail_usage(NULL, "bad --timeout '%.64s'; give 200ms to 60s", timeout);

	*options = (struct isp_options){
		.port = args->words[0],
		.baud = speed.number,
		.timeout_ms = timeout_ms,
		.force = args_flag(args, "force"),
	};
	return 0;
}

static int flash_isp(const struct args *args)
{
	const char *path = args->words[1];
	struct isp_options options;
	struct image image;
	int status;

	status = parse_isp_options(args, &options) ?: load(&image, path, ISP_FLASH_SIZE);
	if (status)
		return status;

	status = isp_prepare(&image, path, options.force);
	status = status ?: ask(options.port, path, &image);
	status = status ?: isp_flash(&options, &image);
	if (!status)
		printf("%s: flashed %zu bytes and restarted; verified all but the first 512, which the boot ROM hides\n",
		       options.port, image.size);
	image_free(&image);
	return status;
}

static int flash_device(const char *name, const char *path, bool force)
{
	struct device dev;
	struct image image;
	int status = device_open(&dev, name, NULL);

	if (status)
		return status;
	if (!dev.type->flash)
		return fail(name,
			    "a %s cannot be flashed over its cable; see 'fieldctl flash --help'",
			    dev.type->name);
	status = load(&image, path, dev.type->flash_size);
	if (status)
		return status;

	status = dev.type->prepare_image(&image, path, force);
	status = status ?: ask(name, path, &image);
	status = status ?: dev.type->flash(&dev, &image);
	image_free(&image);
	return status;
}

static const struct opt options[] = {
	{ "isp", NULL, "flash an MDO-601 through the boot ROM on its USB serial port" },
	{ "baud", "N", "with --isp: the speed, from 9600 (the default) to 115200" },
	{ "timeout", "TIME", "with --isp: how long a reply may take (2s)" },
	{ "force", NULL,
	  "accept an image that does not look like the device's; with --isp also one that locks the part, and erase a locked part" },
	{},
};

static int run(const struct args *args)
{
	if (args_flag(args, "isp"))
		return flash_isp(args);

	for (const struct opt *opt = options; opt->name; opt++)
		if (opt->value && args_flag(args, opt->name))
			return fail_usage(NULL, "--%s goes only with --isp", opt->name);
	if (args->words[0][0] == '/')
		return fail_usage(args->words[0],
				  "not a device's name; for an MDO-601's USB port add --isp");
	return flash_device(args->words[0], args->words[1], args_flag(args, "force"));
}

static struct verb flash_verb = {
	.name = "flash",
	.usage = "NAME FILE\n--isp PORT FILE",
	.summary = "update a device's firmware",
	.help = "FILE is Intel HEX or a raw binary, whatever its name. All of it is checked "
		"before the device is touched. If an update breaks off, run it again.\n"
		"A Power_Interrupter is flashed by NAME, over its cable, and takes back what "
		"'fieldctl dump NAME program --output FILE' saved. An MDO-601 is flashed "
		"with --isp, over the USB port on its front; opening that port resets the module "
		"and drops its outputs. The other devices cannot be flashed.",
	.example = "fieldctl flash rack-64 interrupter.hex\n"
		   "fieldctl flash --isp /dev/ttyUSB0 426436_003.hex",
	.options = options,
	.min_words = 2,
	.max_words = 2,
	.asks = true,
	.run = run,
};
REGISTER_VERB(flash_verb)
