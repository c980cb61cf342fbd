// SPDX-License-Identifier: GPL-2.0-only
/* lna-command NODE ADDRESS FLAGS BYTE...: send one command, all in hex, and print the reply. */
#include <fcntl.h>
#include <linux/fieldio.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/ioctl.h>

int main(int argc, char **argv)
{
	struct fieldio_user_command cmd = { .reply_len = FIELDIO_PAYLOAD_MAX };
	int fd;

	if (argc < 5 || argc - 4 > FIELDIO_PAYLOAD_MAX)
		return 2;
	cmd.address = strtoul(argv[2], NULL, 16);
	cmd.flags = strtoul(argv[3], NULL, 16);
	for (int i = 4; i < argc; i++)
		cmd.request[cmd.request_len++] = strtoul(argv[i], NULL, 16);

	fd = open(argv[1], O_RDWR);
	if (fd < 0 || ioctl(fd, FIELDIO_IOC_COMMAND, &cmd) < 0) {
		perror(argv[1]);
		return 1;
	}
	for (unsigned int i = 0; i < cmd.reply_len; i++)
		printf("%s%02x", i ? " " : "", cmd.reply[i]);
	putchar('\n');
	return 0;
}
