// SPDX-License-Identifier: GPL-2.0-only
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "cli/progress.h"
#include "cli/text.h"

static const char full_bar[] = "##############################";
#define BAR_WIDTH ((int)sizeof(full_bar) - 1)
#define PERCENT_PER_LINE 25

static bool bar_shown;

void progress_clear(void)
{
	if (bar_shown)
		fputs("\r\033[K", stderr);
	bar_shown = false;
}

void progress(const char *label, size_t done, size_t total)
{
	static char stage[64];
	static int last;
	int percent = done < total ? (int)(done * 100ULL / total) : 100;
	char name[sizeof(stage)];

	snprintf(name, sizeof(name), "%s", label);
	text_clean(name);
	if (strcmp(name, stage) != 0 || percent < last) {
		memcpy(stage, name, sizeof(stage));
		last = -PERCENT_PER_LINE;
	}

	if (!isatty(STDERR_FILENO)) {
		if (percent / PERCENT_PER_LINE != last / PERCENT_PER_LINE)
			fprintf(stderr, "%s: %d%%\n", stage, percent);
	} else if (percent != last || (!bar_shown && percent < 100)) {
		bar_shown = percent < 100;
		fprintf(stderr, "\r%s [%-*.*s] %3d%%\033[K%s", stage, BAR_WIDTH,
			percent * BAR_WIDTH / 100, full_bar, percent, bar_shown ? "" : "\n");
	}
	last = percent;
}
