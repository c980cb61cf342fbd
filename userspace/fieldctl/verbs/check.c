// SPDX-License-Identifier: GPL-2.0-only
#include "cli/output.h"
#include "cli/text.h"
#include "conf/live.h"
#include "kernel/link.h"
#include "usage/verb.h"

static void print_section(const struct section *section)
{
	const struct number_list *list = &section->addresses;
	char addresses[4 * NUMBER_LIST_MAX + 1] = "", options[8192] = "";

	for (size_t i = 0; section->port.type->address_max && i < list->count; i++) {
		unsigned int first = list->values[i];

		text_append(addresses, sizeof(addresses), "%s%u", i ? "," : "", first);
		while (i + 1 < list->count && list->values[i + 1] == list->values[i] + 1)
			i++;
		if (list->values[i] != first)
			text_append(addresses, sizeof(addresses), "-%u", list->values[i]);
	}
	section_describe(section, false, options, sizeof(options));

	out_row();
	out_string("name", section_name(section));
	out_string("type", section->port.type->name);
	out_string("port", section->port.path);
	out_bool("present", link_is_present(&section->port));
	out_string("address", *addresses ? addresses : NULL);
	out_string("options", *options ? options : NULL);
}

static int run(const struct args *args)
{
	struct conf conf;
	int status = conf_load(&conf, args);

	if (status)
		return status;
	status = conf_check(&conf);
	out_table();
	for (const struct section *s = conf.sections; s < conf.sections + conf.count; s++) {
		if (!s->good)
			continue;
		print_section(s);
		conf_blame(&conf, s->lines);
		for (size_t i = 0; i < s->addresses.count; i++)
			status |= live_compare(s, i);
	}
	report_context(NULL);
	conf_free(&conf);
	return out_end() ?: status;
}

static struct verb check_verb = {
	.name = "check",
	.usage = "[--file FILE]",
	.summary = "check " CONF_PATH,
	.help = "Reports each mistake with its line, lists the sections that have "
		"none, and says whether their ports are present. It also "
		"reports an attached device whose address, speed, parity or serial "
		"number is not the file's. It opens no "
		"port. fieldio.conf(5) describes the file.",
	.example = "fieldctl check",
	.options = (const struct opt[]){ CONF_OPTION, {} },
	.prints = true,
	.run = run,
};
REGISTER_VERB(check_verb)
