// SPDX-License-Identifier: GPL-2.0-only
/* as-nobody COMMAND...: run it as a user with no privilege. */
#include <err.h>
#include <grp.h>
#include <unistd.h>

#define NOBODY 65534

int main(int argc, char **argv)
{
	if (argc < 2)
		errx(126, "usage: as-nobody COMMAND...");
	if (setgroups(0, NULL) || setgid(NOBODY) || setuid(NOBODY))
		err(126, "cannot drop privileges");
	execvp(argv[1], argv + 1);
	err(127, "%s", argv[1]);
}
