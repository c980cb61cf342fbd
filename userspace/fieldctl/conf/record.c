// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "cli/text.h"
#include "conf/record.h"
#include "kernel/sysfs.h"

#define RECORD_SIZE 16384

static int dir = -1;

int record_lock(void)
{
	/* A record can hold a password. */
	if (!mkdir(RECORD_DIR, 0700) || errno == EEXIST)
		dir = open(RECORD_DIR, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
	if (dir < 0 || flock(dir, LOCK_EX))
		return fail(RECORD_DIR, "cannot use it: %m; run it as root, with /run mounted");
	return 0;
}

static const char *text_of(const struct section *section)
{
	static char text[RECORD_SIZE];

	snprintf(text, sizeof(text), "%s %s %s ", section_name(section), section->words[0],
		 section->words[1]);
	/* Several addresses are in their devices' names, and may come and go. */
	if (section->addresses.count == 1)
		text_append(text, sizeof(text), "%u ", section->addresses.values[0]);
	section_describe(section, true, text, sizeof(text));
	return text;
}

int record_write(const char *device, const struct section *section)
{
	int fd = openat(dir, device, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC, 0600);
	int status = 0;

	if (fd < 0 || dprintf(fd, "%s\n", text_of(section)) < 0)
		status = fail(device, "cannot write to " RECORD_DIR ": %m; make room there");
	if (fd >= 0)
		close(fd);
	return status;
}

void record_remove(const char *device)
{
	unlinkat(dir, device, 0);
}

static char *read_record(const char *device)
{
	static char text[RECORD_SIZE + 1];

	return sysfs_read(RECORD_DIR, device, text, sizeof(text)) ? NULL : text;
}

const char *record_section(const char *device)
{
	char *text = read_record(device);

	return strsep(&text, " ");
}

bool record_matches(const char *device, const struct section *section)
{
	return !strcmp(read_record(device) ?: "", text_of(section));
}
