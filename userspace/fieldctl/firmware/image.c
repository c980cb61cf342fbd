// SPDX-License-Identifier: GPL-2.0-only
/* Loading a firmware image. Its content, never its name, decides its format. */
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "firmware/image.h"

/* Files that are picked by mistake, and that would pass for a raw binary. */
static const struct {
	const char *magic;
	const char *advice;
} containers[] = {
	{ "\177ELF", "an ELF file; convert it with objcopy -O ihex" },
	{ "PK\003\004", "a ZIP archive; unpack it first" },
	{ "Rar!\032", "a RAR archive; unpack it first" },
	{ "7z\274\257", "a 7-Zip archive; unpack it first" },
	{ "\037\213\010", "gzip data; unpack it first" },
	{ "\3757zXZ", "xz data; unpack it first" },
	{ "BZh9", "bzip2 data; unpack it first" },
	{ "\050\265\057\375", "zstd data; unpack it first" },
	{ "%PDF-", "a PDF document, not firmware" },
	{ "MZ\220", "a Windows program, not firmware" },
};

int image_fail(struct image *image, const char *format, ...)
{
	va_list args;

	va_start(args, format);
	vsnprintf(image->error, sizeof(image->error), format, args);
	va_end(args);
	return -1;
}

bool image_covers(const struct image *image, size_t start, size_t len)
{
	for (size_t i = start; i < start + len; i++)
		if (image->line[i])
			return true;
	return false;
}

bool image_is_blank(const struct image *image, size_t start, size_t len)
{
	for (size_t i = start; i < start + len; i++)
		if (image->data[i] != IMAGE_BLANK)
			return false;
	return true;
}

static int parse_binary(struct image *image, const uint8_t *file, size_t len)
{
	if (len > image->capacity)
		return image_fail(image, "the image has %zu bytes, too large for the device's %zu",
				  len, image->capacity);
	/* What a failed download or copy leaves behind. */
	if (!file[0] && !memcmp(file, file + 1, len - 1))
		return image_fail(image, "the file holds only zero bytes");

	memcpy(image->data, file, len);
	for (size_t i = 0; i < len; i++)
		image->line[i] = 1;
	image->size = len;
	image->format = "raw binary";
	return 0;
}

static int parse(struct image *image, const uint8_t *file, size_t len)
{
	struct encoded text;

	if (!len)
		return image_fail(image, "the file is empty");
	if (len > IMAGE_FILE_MAX)
		return image_fail(image, "the file is over 1 MiB, too large to be firmware");

	for (size_t i = 0; i < ARRAY_SIZE(containers); i++) {
		size_t magic_len = strlen(containers[i].magic);

		if (len >= magic_len && !memcmp(file, containers[i].magic, magic_len))
			return image_fail(image, "this is %s", containers[i].advice);
	}

	image->data = malloc(image->capacity);
	image->line = calloc(image->capacity, sizeof(*image->line));
	if (!image->data || !image->line)
		return image_fail(image, "out of memory");
	memset(image->data, IMAGE_BLANK, image->capacity);

	if (encoding_detect(&text, file, len) ? image_parse_hex(image, &text) :
						parse_binary(image, file, len))
		return -1;
	if (image_is_blank(image, 0, image->size))
		return image_fail(image, "the image holds no data, or only FF bytes");
	return 0;
}

int image_parse(struct image *image, const uint8_t *file, size_t len, size_t capacity)
{
	*image = (struct image){ .capacity = capacity };
	if (!parse(image, file, len))
		return 0;
	image_free(image);
	return -1;
}

int image_load(struct image *image, const char *path, size_t capacity)
{
	struct stat st;
	uint8_t *buffer;
	FILE *file;
	size_t len;
	int ret;

	*image = (struct image){ 0 };

	/* With PORT and FILE swapped, merely opening this would reset the module. */
	if (!stat(path, &st) && (S_ISCHR(st.st_mode) || S_ISBLK(st.st_mode)))
		return image_fail(image, "this is a device, not an image file");

	file = fopen(path, "re");
	if (!file)
		return image_fail(image, "%s", strerror(errno));

	buffer = malloc(IMAGE_FILE_MAX + 1);
	len = buffer ? fread(buffer, 1, IMAGE_FILE_MAX + 1, file) : 0;
	if (!buffer || ferror(file))
		ret = image_fail(image, "%s", strerror(errno));
	else
		ret = image_parse(image, buffer, len, capacity);

	free(buffer);
	fclose(file);
	return ret;
}

void image_free(struct image *image)
{
	free(image->data);
	free(image->line);
	image->data = NULL;
	image->line = NULL;
}
