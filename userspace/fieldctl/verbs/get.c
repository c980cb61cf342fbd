// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/interrupt.h"
#include "cli/output.h"
#include "kernel/inventory.h"
#include "kernel/lines.h"
#include "usage/verb.h"

/* sysfs wakes nobody when a file is removed, but the next poll() reports it. */
#define REMOVAL_MS 1000

enum attribute {
	OUTPUTS,
	INPUTS,
	ONLINE,
	ATTRIBUTES
};

static const char *const attribute_names[ATTRIBUTES] = { "outputs", "inputs", "online" };

struct view {
	const struct chip *chip;
	struct pollfd *files;
	/* "on", "off", or NULL if it cannot be read. */
	const char *states[LINES_MAX];
};

static int choose(const struct chips *chips, const char *word)
{
	unsigned int offset;
	struct device dev;
	struct chip *chip;

	for (chip = chips->list; chip < chips->list + chips->count; chip++)
		if (!word || !strcmp(chip->dev.name, word))
			memset(chip->chosen, true, chip->count);
	if (!word)
		return 0;

	if (inventory_find_device(word, &dev)) {
		if (device_find_ready(&dev, word, NULL))
			return STATUS_FAILED;
		return device_number(&dev, "output_count") > 0 ? 0 :
								 device_unsupported(&dev, "get");
	}
	if (lines_find(chips, word, &chip, &offset))
		return STATUS_FAILED;
	chip->chosen[offset] = true;
	return 0;
}

/* Only what a chosen line needs is opened, since each read asks the device. */
static void open_view(struct view *view)
{
	const struct chip *chip = view->chip;
	bool needed[ATTRIBUTES] = {};
	char path[PATH_MAX];

	for (unsigned int i = 0; i < chip->count; i++)
		needed[i < chip->outputs ? OUTPUTS : INPUTS] |= chip->chosen[i];
	needed[ONLINE] = needed[OUTPUTS] || needed[INPUTS];

	for (size_t i = 0; i < ATTRIBUTES; i++) {
		snprintf(path, sizeof(path), "%s/%s", inventory_dir(&chip->dev),
			 attribute_names[i]);
		view->files[i].fd = needed[i] ? open(path, O_RDONLY | O_CLOEXEC) : -1;
		view->files[i].events = POLLPRI;
	}
}

/* Returns a negative errno if a chosen line could not be read. */
static int read_view(struct view *view)
{
	const struct chip *chip = view->chip;
	uint64_t bits[ATTRIBUTES] = {};
	bool known[ATTRIBUTES] = {};
	int error = 0;

	/* Backwards, so that a change of online after its reading wakes us again. */
	for (size_t i = ATTRIBUTES; i--;) {
		char text[32] = "";

		if (view->files[i].fd < 0)
			continue;
		known[i] = pread(view->files[i].fd, text, sizeof(text) - 1, 0) > 0;
		error = known[i] ? error : -errno;
		bits[i] = strtoull(text, NULL, 16);
	}

	for (unsigned int i = 0; i < chip->count; i++) {
		enum attribute from = i < chip->outputs ? OUTPUTS : INPUTS;
		bool on = bits[from] >> (from == OUTPUTS ? i : i - chip->outputs) & 1;

		view->states[i] = NULL;
		if (known[from])
			view->states[i] = on ? "on" : "off";
	}
	return error;
}

static void print_line(const struct view *view, unsigned int i)
{
	out_string("line", view->chip->names[i]);
	out_string("device", view->chip->dev.name);
	out_number("offset", i);
	out_string("direction", i < view->chip->outputs ? "output" : "input");
	out_string("state", view->states[i]);
}

static int show(struct view *views, size_t count)
{
	char holders[LINES_MAX][GPIO_MAX_NAME_SIZE];
	int status = 0;

	out_table();
	for (struct view *view = views; view < views + count; view++) {
		const struct chip *chip = view->chip;
		int error = read_view(view);
		bool known = lines_holders(chip, holders);

		if (error)
			status = device_fail(&chip->dev, "read it", error);
		for (unsigned int i = 0; i < chip->count; i++) {
			if (!chip->chosen[i])
				continue;
			out_row();
			print_line(view, i);
			out_string("holder", known && *holders[i] ? holders[i] : NULL);
		}
	}
	return out_end() ?: status;
}

static int show_changes(struct view *view, bool all)
{
	const struct view before = *view;
	int error = read_view(view), status = 0;

	if (error == -ENODEV)
		return device_fail(&view->chip->dev, "watch it", error);

	for (unsigned int i = 0; i < view->chip->count && !status; i++) {
		const char *state = view->states[i] ?: "unknown";

		if (!view->chip->chosen[i] ||
		    (!all && !strcmp(state, before.states[i] ?: "unknown")))
			continue;
		if (out_is_json())
			print_line(view, i);
		else
			out_string(view->chip->names[i], state);
		status = out_end();
	}
	return status;
}

static int watch(struct view *views, size_t count)
{
	bool first = true;
	int status = 0;

	if (!count)
		return fail(NULL, "no device has lines; see 'fieldctl list'");

	interrupt_catch();
	do {
		for (struct view *view = views; view < views + count && !status; view++)
			if (first || view->files[OUTPUTS].revents || view->files[INPUTS].revents ||
			    view->files[ONLINE].revents)
				status = show_changes(view, first);
		first = false;
	} while (!status && interrupt_poll(views->files, count * ATTRIBUTES, REMOVAL_MS) >= 0);
	return status;
}

static int run(const struct args *args)
{
	struct pollfd *files;
	struct chips chips;
	struct view *views;
	int status;

	lines_load(&chips);
	status = choose(&chips, args->words[0]);
	for (int i = 1; i < args->count && !status; i++)
		status = choose(&chips, args->words[i]);

	views = must(calloc(chips.count + 1, sizeof(*views)));
	files = must(calloc(chips.count + 1, ATTRIBUTES * sizeof(*files)));
	for (size_t i = 0; i < chips.count; i++) {
		views[i] = (struct view){ .chip = &chips.list[i], .files = files + i * ATTRIBUTES };
		open_view(&views[i]);
	}
	if (!status)
		status = (args_flag(args, "watch") ? watch : show)(views, chips.count);
	free(files);
	free(views);
	free(chips.list);
	return status;
}

static const struct opt options[] = {
	{ "watch", NULL, "print a line for each state, and then for each change, until Ctrl-C" },
	{},
};

static struct verb get_verb = {
	.name = "get",
	.usage = "[NAME|LINE...] [--watch]",
	.summary = "show outputs and inputs by name",
	.help = "Asks the devices, and shows the lines that are named, those of the "
		"devices that are, or all. Faults are inputs. The holder is the "
		"program that has requested a line; only root and the group fieldio "
		"see it.\n"
		"The lines of a silent device have no state, and the command then "
		"fails. --watch goes on, and sees a change at the device at its "
		"next background read.",
	.example = "fieldctl get\n"
		   "fieldctl get pump rack --watch",
	.options = options,
	.max_words = ANY_NUMBER,
	.prints = true,
	.run = run,
};
REGISTER_VERB(get_verb)
