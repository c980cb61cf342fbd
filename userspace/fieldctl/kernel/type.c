// SPDX-License-Identifier: GPL-2.0-only
#include <string.h>

#include "cli/text.h"
#include "kernel/type.h"

struct type *types;

void type_register(struct type *type)
{
	struct type **link = &types;

	while (*link && strcmp((*link)->name, type->name) < 0)
		link = &(*link)->next;
	type->next = *link;
	*link = type;
}

const struct type *type_find(const char *name)
{
	const struct type *type = types;

	while (type && strcmp(type->name, name) != 0)
		type = type->next;
	return type;
}

int type_parse(const char *name, const struct type **type)
{
	char known[256] = "";

	*type = type_find(name);
	if (*type)
		return 0;
	for (const struct type *t = types; t; t = t->next)
		text_append(known, sizeof(known), "%s%s", *known ? ", " : "", t->name);
	return fail_usage(name, "unknown type; the types are %s", known);
}

const char *type_error_text(const struct type *type, int code)
{
	return (type->explain ? type->explain(code) : NULL) ?:
							      "a code that its manual does not list";
}

const struct property_option *property_option_find(const struct property_option *table,
						   const char *name, bool *from_file)
{
	for (; table && table->opt.name; table++) {
		size_t len = strlen(table->opt.name);

		if (strncmp(name, table->opt.name, len) != 0)
			continue;
		*from_file = table->rule.secret && !strcmp(name + len, "-file");
		if (*from_file || !name[len])
			return table;
	}
	return NULL;
}
