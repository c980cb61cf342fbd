// SPDX-License-Identifier: GPL-2.0-only
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "kernel/type.h"
#include "usage/help.h"
#include "usage/verb.h"

#define LINE_WIDTH 79
#define TERM_WIDTH 26

static const char about[] =
	"fieldctl attaches serial and CAN field devices to the fieldio drivers, "
	"which show relays as GPIO lines and scales as IIO devices. It also "
	"does what is done once: addressing, settings and firmware.\n"
	"PORT is a tty or a CAN interface. A port that is attached can also be "
	"named by its link, as 'fieldctl list' shows it, or as /dev/fieldioN. "
	"Numbers are decimal, or hex as 0x40 or 40h.";

static const char to_switch[] = "fieldctl attach power-interrupter /dev/ttyUSB0 --name rack\n"
				"gpioset rack 0=1        # libgpiod 2: gpioset -t0 rack.out1=1";
static const char to_weigh[] = "fieldctl attach pos2 /dev/ttyACM0 --name counter\n"
			       "iio_attr -c counter weight input        # in kg";

/* Whether to write the manual page's markup. */
static bool roff;

static void put_roff(const char *text, size_t len)
{
	fputs("\\&", stdout);
	for (size_t i = 0; i < len; i++) {
		if (text[i] == '\\')
			fputs("\\e", stdout);
		else if (text[i] == '-')
			fputs("\\-", stdout);
		else if (text[i] == '\'')
			fputs("\\(aq", stdout);
		else
			putchar(text[i]);
	}
	putchar('\n');
}

/* The cursor is at column @indent, where further lines start too. */
static void put_wrapped(const char *text, int indent)
{
	int column = indent;

	while (*text) {
		int len = (int)strcspn(text, " \n");

		if (column > indent && column + 1 + len > LINE_WIDTH)
			column = printf("\n%*s", indent, "") - 1;
		column += printf("%s%.*s", column > indent ? " " : "", len, text);
		text += len;
		if (*text == '\n')
			column = printf("\n\n%*s", indent, "") - 2;
		text += !!*text;
	}
	putchar('\n');
}

/* Calls @put for each line of @text. */
static void each_line(const char *text, const char *prefix,
		      void (*put)(const char *prefix, const char *line, int len))
{
	do {
		int len = (int)strcspn(text, "\n");

		put(prefix, text, len);
		text += len;
	} while (*text++ && *text);
}

static void put_roff_paragraph(const char *macro, const char *line, int len)
{
	puts(macro);
	put_roff(line, len);
}

static void put_command(const char *prefix, const char *line, int len)
{
	char text[256];

	snprintf(text, sizeof(text), "  %s%s%.*s", prefix, *prefix && len ? " " : "", len, line);
	if (roff)
		put_roff(text, strlen(text));
	else
		puts(text);
}

static void paragraphs(const char *text)
{
	if (roff) {
		each_line(text, ".PP", put_roff_paragraph);
	} else {
		putchar('\n');
		put_wrapped(text, 0);
	}
}

static void commands(const char *prefix, const char *lines)
{
	fputs(roff ? ".EX\n" : "", stdout);
	each_line(lines, prefix, put_command);
	fputs(roff ? ".EE\n" : "", stdout);
}

void help_heading(const char *format, ...)
{
	char text[128];
	va_list ap;

	va_start(ap, format);
	vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	if (roff)
		put_roff_paragraph(".PP\n.I", text, (int)strlen(text));
	else
		printf("\n%s:\n", text);
}

void help_item(const char *term, const char *format, ...)
{
	char text[1024];
	va_list ap;
	int column;

	va_start(ap, format);
	vsnprintf(text, sizeof(text), format, ap);
	va_end(ap);
	if (roff) {
		put_roff_paragraph(".TP\n.B", term, (int)strlen(term));
		put_roff(text, strlen(text));
		return;
	}
	column = printf("  %s", term);
	if (column + 2 > TERM_WIDTH)
		column = printf("\n") - 1;
	printf("%*s", TERM_WIDTH - column, "");
	put_wrapped(text, TERM_WIDTH);
}

static void option_item(const struct opt *opt, const char *valid)
{
	char term[64];

	snprintf(term, sizeof(term), "--%s%s%s", opt->name, opt->value ? " " : "",
		 opt->value ?: "");
	help_item(term, *valid ? "%s (%s)" : "%s%s", opt->help, valid);
}

static void type_options(const struct verb *verb, const struct type *type)
{
	const struct property_option *option = type->options;
	char text[256];

	if (option)
		help_heading("Options for %s", type->name);
	for (; option && option->opt.name; option++) {
		if (option->per_device && verb->whole_cable)
			continue;
		*text = '\0';
		if (option->opt.value)
			value_describe(&option->rule, text, sizeof(text));
		option_item(&option->opt, text);
		if (!option->rule.secret)
			continue;
		snprintf(text, sizeof(text), "--%s-file FILE", option->opt.name);
		help_item(text, "read it from FILE, or from standard input for "
				"-, so that other users never see it");
	}
}

void help_verb(const struct verb *verb)
{
	char prefix[64];

	snprintf(prefix, sizeof(prefix), "fieldctl %s", verb->name);
	fputs(roff ? "" : "Usage:\n", stdout);
	commands(prefix, verb->usage);
	paragraphs(verb->help ?: verb->summary);

	if (verb->options || verb->prints || verb->asks)
		help_heading("Options");
	for (const struct opt *opt = verb->options; opt && opt->name; opt++)
		option_item(opt, "");
	if (verb->asks)
		help_item("-y, --yes", "go ahead without asking");
	if (verb->prints)
		help_item("--json", "print JSON");
	for (const struct type *t = types; t && verb->typed; t = t->next)
		if (!verb->suits || verb->suits(t))
			type_options(verb, t);
	if (verb->more_help)
		verb->more_help();

	help_heading("Example");
	commands("", verb->example);
}

static void section(const char *title)
{
	if (roff)
		printf(".SH %s\n", title);
	else
		printf("\n%s:\n", title);
}

static void first_steps(void)
{
	help_heading("To switch a relay");
	commands("", to_switch);
	help_heading("To read a weight");
	commands("", to_weigh);
}

static void types_and_status(void)
{
	section(roff ? "TYPES" : "Types");
	for (const struct type *type = types; type; type = type->next)
		help_item(type->name, "%s", type->summary);
	section(roff ? "EXIT STATUS" : "Exit status");
	help_item("0", "done");
	help_item("1", "failed");
	help_item("2", "the command line is wrong; nothing was done");
}

void help_overview(void)
{
	puts("Usage:");
	commands("fieldctl", "VERB [ARGUMENT...] [OPTION...]\nVERB --help\n--version");
	paragraphs(about);
	first_steps();
	section("Verbs");
	for (const struct verb *verb = verbs; verb; verb = verb->next)
		help_item(verb->name, "%s", verb->summary);
	types_and_status();
}

void help_manual(void)
{
	roff = true;
	puts(".\\\" SPDX-License-Identifier: GPL-2.0-only\n"
	     ".TH FIELDCTL 8 \"\" fieldio \"System Administration\"\n"
	     ".nr HY 0\n"
	     ".nh\n"
	     ".ad l\n"
	     ".SH NAME\n"
	     "fieldctl \\- attach and service relay boards, power supplies and scales\n"
	     ".SH SYNOPSIS\n"
	     ".B fieldctl\n"
	     ".IR VERB \" [\" ARGUMENT \"...] [\" OPTION ...]\n"
	     ".br\n"
	     ".B fieldctl \\-\\-version");
	section("DESCRIPTION");
	each_line(about, "", put_roff_paragraph);
	first_steps();
	section("VERBS");
	for (const struct verb *verb = verbs; verb; verb = verb->next) {
		printf(".SS %s\n", verb->name);
		help_verb(verb);
	}
	types_and_status();
	section("SEE ALSO");
	puts(".BR fieldio.conf (5),\n.BR gpioset (1),\n.BR iio_attr (1)");
}
