// SPDX-License-Identifier: GPL-2.0-only
#include <stdlib.h>
#include <string.h>

#include "kernel/properties.h"

static struct fieldio_option *add(struct properties *props, const char *name)
{
	struct fieldio_option *option;

	if (props->count == FIELDIO_OPTIONS_MAX)
		exit(fail_usage(NULL, "more options than the kernel takes; leave some out"));
	option = &props->list[props->count++];
	memset(option, 0, sizeof(*option));
	snprintf(option->name, sizeof(option->name), "%s", name);
	return option;
}

void property_list_add(struct property_list *list, const char *value)
{
	size_t size = strlen(value) + 1;

	if (size > sizeof(list->text) - list->len)
		exit(fail_usage(NULL, "an option is longer than the kernel takes"));
	memcpy(list->text + list->len, value, size);
	list->len += size;
}

void property_list_add_number(struct property_list *list, long long number)
{
	char text[24];

	snprintf(text, sizeof(text), "%lld", number);
	property_list_add(list, text);
}

void properties_add_list(struct properties *props, const char *name,
			 const struct property_list *list)
{
	struct fieldio_option *option = add(props, name);

	option->list = (uintptr_t)list->text;
	option->number = list->len;
	option->flags = FIELDIO_OPTION_LIST;
}

void properties_add_number(struct properties *props, const char *name, long long number)
{
	add(props, name)->number = (__u32)number;
}

void properties_add_string(struct properties *props, const char *name, const char *string)
{
	struct fieldio_option *option = add(props, name);

	snprintf(option->string, sizeof(option->string), "%.*s", (int)sizeof(option->string) - 1,
		 string);
	option->flags = FIELDIO_OPTION_STRING;
}

bool properties_equal(const struct properties *a, const struct properties *b)
{
	for (unsigned int i = 0; i < a->count; i++) {
		const struct fieldio_option *x = &a->list[i], *y = &b->list[i];

		if (strcmp(x->name, y->name) != 0 || x->number != y->number ||
		    x->flags != y->flags || memcmp(x->string, y->string, sizeof(x->string)) != 0)
			return false;
	}
	return a->count == b->count;
}

static int add_option(struct properties *props, const struct property_option *option,
		      const struct args *args, const char *subject)
{
	const char *text = args_value(args, option->opt.name), *path;
	enum value_kind kind = option->rule.kind;
	struct value value;
	char name[64];
	int status;

	snprintf(name, sizeof(name), "--%s-file", option->opt.name);
	path = option->rule.secret ? args_value(args, name + 2) : NULL;
	if (path && text)
		return fail_usage(subject, "give --%s or %s, not both", option->opt.name, name);
	if (path) {
		status = value_read(&option->rule, subject, option->opt.name, path, &value);
	} else if (text) {
		snprintf(name, sizeof(name), "--%s", option->opt.name);
		status = value_parse(&option->rule, subject, name, text, &value);
	} else {
		return 0;
	}
	if (status)
		return status;

	if (kind == VALUE_CHOICE || kind == VALUE_DIGITS || kind == VALUE_TEXT)
		properties_add_string(props, option->property, value.text);
	else if (kind != VALUE_FLAG || value.number)
		properties_add_number(props, option->property, value.number);
	return 0;
}

int properties_add_options(struct properties *props, const struct property_option *table,
			   bool per_device, const struct args *args, const char *subject)
{
	int status = 0;

	for (; table && table->opt.name && !status; table++)
		if (table->per_device == per_device)
			status = add_option(props, table, args, subject);
	return status;
}
