// SPDX-License-Identifier: GPL-2.0-only
#include "conf/conf.h"
#include "usage/verb.h"

static int run(const struct args *args)
{
	struct conf conf;
	int status = conf_load(&conf, args);

	if (status)
		return status;
	status = STATUS_FAILED;
	for (size_t i = 0; i < conf.count; i++)
		for (char **port = args->words; *port; port++)
			if (section_has_port(&conf.sections[i], *port))
				status = 0;
	conf_free(&conf);
	return status;
}

static struct verb match_verb = {
	.name = "match",
	.usage = "PORT... [--file FILE]",
	.summary = "test whether " CONF_PATH " names a port",
	.help = "Prints nothing, and exits with 0 if a section names one of the "
		"ports, or else with 1. It is for udev's rules, so the ports "
		"need not exist yet, and none is opened.",
	.example = "fieldctl match /dev/ttyUSB0",
	.options = (const struct opt[]){ CONF_OPTION, {} },
	.min_words = 1,
	.max_words = ANY_NUMBER,
	.run = run,
};
REGISTER_VERB(match_verb)
