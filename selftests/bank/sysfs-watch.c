// SPDX-License-Identifier: GPL-2.0-only
/* sysfs-watch FILE: print an attribute, and again whenever poll() reports a new value. */
#include <err.h>
#include <fcntl.h>
#include <poll.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

int main(int argc, char **argv)
{
	struct pollfd file = { .events = POLLPRI };
	char last[128] = "";

	if (argc != 2)
		errx(2, "usage: sysfs-watch FILE");

	file.fd = open(argv[1], O_RDONLY | O_CLOEXEC);
	if (file.fd < 0)
		err(1, "%s", argv[1]);

	do {
		char value[sizeof(last)] = "";

		if (pread(file.fd, value, sizeof(value) - 1, 0) < 0)
			err(1, "%s", argv[1]);
		if (strcmp(value, last) != 0 && dprintf(STDOUT_FILENO, "%s", value) < 0)
			err(1, "standard output");
		memcpy(last, value, sizeof(last));
	} while (poll(&file, 1, -1) == 1);

	err(1, "poll");
}
