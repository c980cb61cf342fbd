// SPDX-License-Identifier: GPL-2.0-only
#include "conf/bring-up.h"
#include "conf/record.h"
#include "kernel/link.h"
#include "usage/verb.h"

static void tell_of_absent_ports(const struct conf *conf)
{
	for (size_t i = 0; i < conf->count; i++) {
		const struct section *section = &conf->sections[i];

		if (section->good && !section->port.reconnect && !link_is_present(&section->port))
			notice(section_name(section), "%s is not there yet", section->port.path);
	}
}

static int run(const struct args *args)
{
	struct conf conf;
	int status = record_lock() ?: conf_load(&conf, args);

	if (status)
		return status;
	status = conf_check(&conf);
	tell_of_absent_ports(&conf);
	status |= bring_up_sections(&conf);
	status |= bring_up_known_ports(&conf);
	conf_free(&conf);
	return status;
}

static struct verb up_verb = {
	.name = "up",
	.usage = "[--file FILE]",
	.summary = "attach what " CONF_PATH " names",
	.help = "Attaches each device of the file that is not attached yet, as "
		"'attach --wait' does, and any scale that udev knows by its USB "
		"ID. It detaches nothing and switches nothing. A port that is "
		"not there is no error. A mistake is, and so is a port that stays "
		"busy for 10 s and has no 'reconnect', but they do "
		"not stop the other ports.\n"
		"The fieldio service runs this at boot and when a port appears. "
		"Where it is installed, reload it instead, so that the ports "
		"outlast the programs that use them at shutdown.",
	.example = "fieldctl up",
	.options = (const struct opt[]){ CONF_OPTION, {} },
	.run = run,
};
REGISTER_VERB(up_verb)
