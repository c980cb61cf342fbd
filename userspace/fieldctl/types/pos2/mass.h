/* SPDX-License-Identifier: GPL-2.0-only */
/* Masses as people type them, and as a scale counts them: in 10^exponent kg. */
#ifndef FIELDCTL_MASS_H
#define FIELDCTL_MASS_H

#include <stdbool.h>

#define MASS_EXPONENT_MIN (-6)
#define MASS_EXPONENT_MAX 3

struct mass_text {
	char text[32];
};

/* A failure of these two is a usage error that names @what. */
int mass_parse(const char *subject, const char *what, const char *text, long long *mg);
int mass_to_counts(const char *subject, const char *what, long long mg, int exponent,
		   unsigned int max, unsigned int *counts);

/* Reads kg as the driver prints them. Returns what follows, or NULL. */
const char *mass_scan(const char *text, long long *mg);
long long mass_from_counts(long long counts, int exponent);
/* In kg, with the unit's decimal places, or more if the mass has them. */
struct mass_text mass_format(long long mg, int exponent);

#endif
