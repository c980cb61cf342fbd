// SPDX-License-Identifier: GPL-2.0-only
// cflags: -I../userspace/fieldctl
#include <stdio.h>

#include "firmware/image.h"
#include "input.h"

#define CAPACITY 6144
#define RECORDS_MAX 16

void attack(struct input *in)
{
	struct image image;

	if (image_parse(&image, in->data, in->len, CAPACITY)) {
		assert(image.error[0] && !strchr(image.error, '\n'));
		return;
	}
	assert(image.size && image.size <= CAPACITY && image_covers(&image, image.size - 1, 1));
	assert(image_is_blank(&image, image.size, CAPACITY - image.size));
	image_free(&image);
}

static void write_record(FILE *out, size_t address, const uint8_t *data, size_t len)
{
	uint8_t sum = len + (address >> 8) + address;

	fprintf(out, ":%02zX%04zX00", len, address);
	for (size_t i = 0; i < len; sum += data[i++])
		fprintf(out, "%02X", data[i]);
	fprintf(out, "%02X\n", (uint8_t)-sum);
}

/* An image with gaps comes back as it was written, and not at all with one digit changed. */
void round_trip(struct input *in)
{
	size_t records = 1 + take(in) % RECORDS_MAX, damage = take(in), address = 0, size;
	uint8_t expected[CAPACITY];
	struct image image;
	char *text;
	FILE *out = open_memstream(&text, &size);

	memset(expected, IMAGE_BLANK, sizeof(expected));
	while (records--) {
		size_t len = 1 + take(in) % 64;

		address += take(in);
		for (size_t i = 0; i < len; i++)
			expected[address + i] = take(in) & (i ? 0xff : 0x7f);
		write_record(out, address, expected + address, len);
		address += len;
	}
	fputs(":00000001FF\n", out);
	fclose(out);

	assert(!image_parse(&image, (uint8_t *)text, size, CAPACITY));
	assert(image.size == address && !memcmp(image.data, expected, CAPACITY));
	image_free(&image);
	text[damage % size] = text[damage % size] == '1' ? '2' : '1';
	assert(image_parse(&image, (uint8_t *)text, size, CAPACITY));
	free(text);
}
