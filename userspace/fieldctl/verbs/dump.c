// SPDX-License-Identifier: GPL-2.0-only
#include <ctype.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/output.h"
#include "cli/progress.h"
#include "kernel/type.h"
#include "usage/help.h"
#include "usage/verb.h"

#define BYTES_PER_LINE 16

struct bytes {
	char *data;
	size_t size;
};

static void print_text(const unsigned char *data, size_t size)
{
	progress_clear();
	for (size_t line = 0; line < size; line += BYTES_PER_LINE) {
		printf("%08zx ", line);
		for (size_t i = line; i < line + BYTES_PER_LINE; i++) {
			if (i < size)
				printf(" %02x", data[i]);
			else
				fputs("   ", stdout);
		}
		fputs("  ", stdout);
		for (size_t i = line; i < line + BYTES_PER_LINE && i < size; i++)
			putchar(isprint(data[i]) ? data[i] : '.');
		putchar('\n');
	}
}

static void print_json(const unsigned char *data, size_t size)
{
	char *hex = must(calloc(size + 1, 2));

	for (size_t i = 0; i < size; i++)
		snprintf(hex + 2 * i, 3, "%02x", data[i]);
	out_string("data", hex);
	free(hex);
}

static int save(const struct device *dev, const char *path, const struct bytes *bytes)
{
	/* Memory can hold a device's secrets, and an old dump may be the only one. */
	int fd = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);
	FILE *file = fd < 0 ? NULL : must(fdopen(fd, "w"));
	bool written;

	if (!file)
		return fail(dev->name, "cannot create %s: %m; give another file", path);
	written = fwrite(bytes->data, 1, bytes->size, file) == bytes->size;
	if (!fclose(file) && written)
		return 0;
	notice(dev->name, "cannot write %s: %m; give another file", path);
	unlink(path);
	return STATUS_FAILED;
}

static int dump(struct device *dev, const struct memory *memory, const char *path)
{
	struct bytes bytes;
	FILE *stream = must(open_memstream(&bytes.data, &bytes.size));
	int status = memory->read(dev, memory, stream);

	fclose(stream);
	if (!status && path)
		status = save(dev, path, &bytes);
	if (!status && (path || out_is_json())) {
		out_string("memory", memory->name);
		out_number("size", (long long)bytes.size);
	}
	if (!status && !path)
		(out_is_json() ? print_json : print_text)((void *)bytes.data, bytes.size);
	free(bytes.data);
	return status;
}

static int run(const struct args *args)
{
	const char *path = args_value(args, "output");
	const struct memory *memory;
	struct device dev;
	int status = device_open(&dev, args->words[0], NULL);

	if (status)
		return status;
	memory = dev.type->memories;
	if (!memory)
		return device_unsupported(&dev, "dump");
	while (memory->name && strcmp(memory->name, args->words[1]) != 0)
		memory++;
	if (!memory->name)
		return fail_usage(dev.name,
				  "a %s has no memory '%.64s'; see 'fieldctl dump --help'",
				  dev.type->name, args->words[1]);
	if (path && !access(path, F_OK))
		return fail(dev.name, "%s exists; remove it or give another file", path);
	return dump(&dev, memory, path);
}

static void more_help(void)
{
	for (const struct type *type = types; type; type = type->next) {
		if (!type->memories)
			continue;
		help_heading("Memories of %s", type->name);
		for (const struct memory *m = type->memories; m->name; m++)
			help_item(m->name, "%s", m->help);
	}
}

static const struct opt options[] = {
	{ "output", "FILE", "save the raw bytes in a new file" },
	{},
};

static struct verb dump_verb = {
	.name = "dump",
	.usage = "NAME MEMORY [--output FILE]",
	.summary = "read a device's memory",
	.help = "Prints the memory as hex, or saves it. Nothing is printed or "
		"saved unless all of it could be read.",
	.example = "fieldctl dump rack eeprom --output eeprom.bin",
	.options = options,
	.min_words = 2,
	.max_words = 2,
	.prints = true,
	.more_help = more_help,
	.run = run,
};
REGISTER_VERB(dump_verb)
