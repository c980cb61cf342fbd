// SPDX-License-Identifier: GPL-2.0-only
/* Reading the rules from a device's properties, which count outputs from 1. */

#include <linux/slab.h>

#include "bank.h"

/* Enough for every output in two groups of two. */
#define FIELDIO_CELLS_MAX	(6 * FIELDIO_OUTPUTS_MAX)

struct fieldio_cells {
	struct fieldio_bank *bank;
	const char *name;
	u32 values[FIELDIO_CELLS_MAX];
};

static int fieldio_bad_rule(const struct fieldio_cells *cells, const char *why)
{
	return dev_err_probe(&cells->bank->fdev->dev, -EINVAL, "%s %s\n", cells->name, why);
}

/* Returns how many there are. */
static int fieldio_read_cells(struct fieldio_cells *cells, const char *name)
{
	cells->name = name;

	return fieldio_option_u32s(cells->bank->fdev, name, cells->values, FIELDIO_CELLS_MAX);
}

static int fieldio_add_output(const struct fieldio_cells *cells, u32 number, u64 *mask)
{
	struct fieldio_bank *bank = cells->bank;

	if (!number || number > bank->n_outputs)
		return dev_err_probe(&bank->fdev->dev, -EDOM,
				     "%s names output %u, and there are 1 to %u\n", cells->name,
				     number, bank->n_outputs);
	if (*mask & BIT_ULL(number - 1))
		return fieldio_bad_rule(cells, "names an output twice");

	*mask |= BIT_ULL(number - 1);

	return 0;
}

static int fieldio_read_inverted(struct fieldio_cells *cells)
{
	int i, ret = 0, count = fieldio_read_cells(cells, "fieldio,invert");

	for (i = 0; i < count && !ret; i++)
		ret = fieldio_add_output(cells, cells->values[i], &cells->bank->inverted);

	return count < 0 ? count : ret;
}

/* A 0 ends a group. */
static int fieldio_read_interlocks(struct fieldio_cells *cells, struct fieldio_ruling *ruling)
{
	int i, ret = 0, count = fieldio_read_cells(cells, "fieldio,interlock");
	u64 group = 0;

	for (i = 0; i < count && !ret; i++) {
		if (cells->values[i])
			ret = fieldio_add_output(cells, cells->values[i], &group);
		if (ret || (cells->values[i] && i < count - 1))
			continue;
		if (hweight64(group) < 2)
			return fieldio_bad_rule(cells, "needs two outputs or more in each group");
		if (ruling->n_groups == ARRAY_SIZE(ruling->groups))
			return fieldio_bad_rule(cells, "has too many groups");

		ruling->groups[ruling->n_groups++] = group;
		fieldio_rules_interlock(&ruling->rules, group);
		group = 0;
	}

	return count < 0 ? count : ret;
}

/*
 * Pairs of an output and a value from @least to @most, where output 0 is every
 * other one. @given returns the outputs that have a value.
 */
static int fieldio_read_pairs(struct fieldio_cells *cells, const char *name, u32 least, u32 most,
			      u32 *table, u64 *given)
{
	int i, ret, count = fieldio_read_cells(cells, name);
	const u32 *others = NULL;
	unsigned int line;

	*given = 0;
	if (count < 0)
		return count;
	if (count % 2)
		return fieldio_bad_rule(cells, "needs pairs of an output and a value");

	for (i = 0; i < count; i += 2) {
		const u32 *pair = &cells->values[i];

		if (pair[1] < least || pair[1] > most)
			return fieldio_bad_rule(cells, "has a value out of range");
		if (!pair[0] && !others) {
			others = &pair[1];
			continue;
		}

		ret = fieldio_add_output(cells, pair[0], given);
		if (ret)
			return ret;
		table[pair[0] - 1] = pair[1];
	}
	if (!others)
		return 0;

	fieldio_for_each_line(line, fieldio_bank_all(cells->bank) & ~*given)
		table[line] = *others;
	*given = fieldio_bank_all(cells->bank);

	return 0;
}

static int fieldio_read_initial(struct fieldio_cells *cells, const struct fieldio_rules *rules)
{
	struct fieldio_bank *bank = cells->bank;
	u32 levels[FIELDIO_OUTPUTS_MAX] = { };
	unsigned int line;
	int ret;

	ret = fieldio_read_pairs(cells, "fieldio,initial", 0, 1, levels, &bank->initial_mask);
	if (ret)
		return ret;

	fieldio_for_each_line(line, bank->initial_mask)
		bank->initial |= (u64)levels[line] << line;

	if (fieldio_rules_refuse(rules, 0, bank->initial_mask, bank->initial))
		return fieldio_bad_rule(cells, "has two interlocked outputs on");

	return 0;
}

static int fieldio_read_stagger(struct fieldio_cells *cells, u32 *ms)
{
	int count = fieldio_read_cells(cells, "fieldio,stagger-ms");

	if (count <= 0)
		return count;
	if (count > 1 || cells->values[0] > FIELDIO_TIME_MAX_MS)
		return fieldio_bad_rule(cells, "has a value out of range");

	*ms = cells->values[0];

	return 0;
}

int fieldio_bank_read_rules(struct fieldio_bank *bank)
{
	struct device *dev = &bank->fdev->dev;
	struct fieldio_ruling *ruling;
	struct fieldio_cells *cells;
	u64 resting;
	int ret;

	ruling = devm_kzalloc(dev, sizeof(*ruling), GFP_KERNEL);
	cells = ruling ? kzalloc(sizeof(*cells), GFP_KERNEL) : NULL;
	if (!cells)
		return -ENOMEM;

	cells->bank = bank;
	ret = fieldio_read_inverted(cells) ?: fieldio_read_interlocks(cells, ruling) ?:
	      fieldio_read_stagger(cells, &ruling->rules.stagger_ms) ?:
	      fieldio_read_pairs(cells, "fieldio,min-off", 0, FIELDIO_TIME_MAX_MS,
				 ruling->rules.min_off_ms, &resting) ?:
	      fieldio_read_pairs(cells, "fieldio,max-on", 1, FIELDIO_TIME_MAX_MS,
				 ruling->max_on_ms, &bank->watched) ?:
	      fieldio_read_initial(cells, &ruling->rules);
	kfree(cells);
	if (ret)
		return ret;

	bank->ruled = fieldio_rules_lines(&ruling->rules) & fieldio_bank_all(bank);
	fieldio_loads_init(&ruling->loads, 0);
	if (bank->ruled || bank->watched)
		bank->ruling = ruling;
	else
		devm_kfree(dev, ruling);

	return 0;
}
