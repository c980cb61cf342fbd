// SPDX-License-Identifier: GPL-2.0-only
/* Buffers, checksums, parsing and other small things. */
#include <ctype.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/un.h>
#include <unistd.h>

#include "base/base.h"

void put_byte(struct buf *buf, unsigned int byte)
{
	if (buf->len < sizeof(buf->data))
		buf->data[buf->len++] = byte;
}

void put_bytes(struct buf *buf, const void *data, size_t len)
{
	for (size_t i = 0; i < len; i++)
		put_byte(buf, ((const uint8_t *)data)[i]);
}

void put_le(struct buf *buf, uint64_t value, size_t len)
{
	for (; len; len--, value >>= 8)
		put_byte(buf, value & 0xff);
}

void put_zeros(struct buf *buf, size_t len)
{
	put_le(buf, 0, len);
}

void put_text(struct buf *buf, const char *text)
{
	while (*text) {
		if (!strncmp(text, "\\x", 2) && text[2] && text[3] &&
		    !parse_hex((char[]){ text[2], text[3], '\0' }, buf))
			text += 4;
		else
			put_byte(buf, (uint8_t)*text++);
	}
}

uint64_t get_le(const uint8_t *data, size_t len)
{
	uint64_t value = 0;

	while (len--)
		value = value << 8 | data[len];
	return value;
}

uint8_t xor_sum(const uint8_t *data, size_t len)
{
	uint8_t sum = 0;

	while (len--)
		sum ^= data[len];
	return sum;
}

unsigned int crc_reflected(unsigned int poly, unsigned int crc, const uint8_t *data, size_t len)
{
	for (size_t i = 0; i < len; i++) {
		crc ^= data[i];
		for (int bit = 0; bit < 8; bit++)
			crc = crc >> 1 ^ (crc & 1 ? poly : 0);
	}
	return crc;
}

int index_of(int64_t value, const int *table, size_t count)
{
	for (size_t i = 0; i < count; i++)
		if (table[i] == value)
			return (int)i;
	return -1;
}

/* The rand48 family is specified to the bit, so a seed replays on any libc. */
static unsigned short random_state[3] = { 0x330e, 1, 0 };

void random_seed(uint64_t seed)
{
	random_state[0] = 0x330e;
	random_state[1] = seed;
	random_state[2] = seed >> 16;
}

unsigned int random_below(unsigned int limit)
{
	return (uint64_t)nrand48(random_state) * limit >> 31;
}

void *allocate(size_t size)
{
	void *memory = calloc(1, size);

	if (!memory)
		die("out of memory");
	return memory;
}

int parse_number(const char *text, int64_t min, int64_t max, int64_t *value)
{
	int64_t number;
	char *end;

	errno = 0;
	number = strtoll(text, &end, strncasecmp(text, "0x", 2) ? 10 : 16);
	if (errno || end == text || *end || number < min || number > max)
		return fail("'%s' is not a number from %" PRId64 " to %" PRId64, text, min, max);
	*value = number;
	return 0;
}

int parse_hex(const char *text, struct buf *buf)
{
	for (const char *p = text; *p; p += 2) {
		char pair[3] = { p[0], p[1] };

		if (!isxdigit((uint8_t)pair[0]) || !isxdigit((uint8_t)pair[1]))
			return fail("'%s' is not pairs of hex digits", text);
		if (buf->len == sizeof(buf->data))
			return fail("more than %zu bytes", sizeof(buf->data));
		put_byte(buf, strtoul(pair, NULL, 16));
	}
	return 0;
}

int save_file(const char *path, const void *data, size_t len)
{
	FILE *file = fopen(path, "wb");
	size_t written = file ? fwrite(data, len, 1, file) : 0;

	if (!file || fclose(file) || !written)
		return fail("%s: %s", path, strerror(errno));
	return 0;
}

int unix_socket(const char *path, bool listening)
{
	struct sockaddr_un name = { .sun_family = AF_UNIX };
	struct sockaddr *address = (struct sockaddr *)&name;
	struct stat status;
	int fd;

	if (strlen(path) >= sizeof(name.sun_path))
		return fail("%s: too long for a socket's path", path);
	memcpy(name.sun_path, path, strlen(path));
	fd = socket(AF_UNIX, SOCK_STREAM, 0);
	if (fd < 0)
		return fail("%s: %s", path, strerror(errno));

	if (!connect(fd, address, sizeof(name))) {
		if (!listening)
			return fd;
		errno = EADDRINUSE;
	} else if (listening) {
		/* Take over a socket that a killed simulator left, and nothing else. */
		if (errno == ECONNREFUSED && !lstat(path, &status) && S_ISSOCK(status.st_mode))
			unlink(path);
		if (!bind(fd, address, sizeof(name)) && !listen(fd, SOMAXCONN))
			return fd;
	}
	fail("%s: %s", path, strerror(errno));
	close(fd);
	return -1;
}
