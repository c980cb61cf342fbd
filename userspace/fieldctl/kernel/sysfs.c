// SPDX-License-Identifier: GPL-2.0-only
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "cli/number.h"
#include "cli/report.h"
#include "kernel/sysfs.h"

static int open_in(const char *dir, const char *name, int flags)
{
	char path[PATH_MAX];

	snprintf(path, sizeof(path), "%s/%s", dir, name);
	return open(path, flags | O_CLOEXEC);
}

int sysfs_read(const char *dir, const char *name, char *out, size_t size)
{
	int fd = open_in(dir, name, O_RDONLY), error;
	ssize_t len;

	*out = '\0';
	if (fd < 0)
		return -errno;
	len = read(fd, out, size - 1);
	error = errno;
	close(fd);
	if (len < 0)
		return -error;
	if (len && out[len - 1] == '\n')
		len--;
	out[len] = '\0';
	return 0;
}

long long sysfs_number(const char *dir, const char *name)
{
	char text[32];
	int error = sysfs_read(dir, name, text, sizeof(text));
	long long value;

	if (error)
		return error;
	return number_parse(text, 0, LLONG_MAX, &value) ? value : -EINVAL;
}

int sysfs_write(const char *dir, const char *name, const char *text)
{
	int fd = open_in(dir, name, O_WRONLY), error;

	if (fd < 0)
		return -errno;
	error = write(fd, text, strlen(text)) < 0 ? -errno : 0;
	close(fd);
	return error;
}

static int compare_names(const void *a, const void *b)
{
	return strverscmp(*(char *const *)a, *(char *const *)b);
}

char **sysfs_list(const char *dir, const char *pattern)
{
	char **names = must(malloc(sizeof(*names)));
	DIR *stream = opendir(dir);
	const struct dirent *entry;
	size_t count = 0;

	while (stream && (entry = readdir(stream))) {
		if (fnmatch(pattern, entry->d_name, FNM_PERIOD))
			continue;
		names = must(realloc(names, (count + 2) * sizeof(*names)));
		names[count++] = must(strdup(entry->d_name));
	}
	if (stream)
		closedir(stream);
	qsort(names, count, sizeof(*names), compare_names);
	names[count] = NULL;
	return names;
}

void sysfs_list_free(char **names)
{
	for (char **name = names; *name; name++)
		free(*name);
	free(names);
}
