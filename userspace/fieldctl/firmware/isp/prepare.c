// SPDX-License-Identifier: GPL-2.0-only
/* What the LPC11C14's boot ROM makes of an image. */
#include <endian.h>
#include <string.h>

#include "cli/confirm.h"
#include "firmware/isp/isp.h"

#define STACK_VECTOR 0x00
#define RESET_VECTOR 0x04
#define CHECKSUM_VECTOR 0x1c
#define VECTORS_END 0x20
#define LOCK_WORD 0x2fc

#define RAM_START 0x10000000
#define RAM_SIZE 8192

static const struct {
	uint32_t word;
	const char *effect;
} locks[] = {
	{ 0x12345678, "CRP1: only a full erase opens it" },
	{ 0x87654321, "CRP2: only a full erase opens it" },
	{ 0x43218765, "CRP3: no more updates, ever" },
	{ 0x4e697370, "NO_ISP: no more updates over this port" },
};

static uint32_t word_at(const struct image *image, size_t address)
{
	uint32_t word;

	memcpy(&word, image->data + address, sizeof(word));
	return le32toh(word);
}

static int check_lock(const struct image *image, const char *path, bool force)
{
	for (size_t i = 0; i < ARRAY_SIZE(locks); i++)
		if (word_at(image, LOCK_WORD) == locks[i].word)
			return confirm_forced(force, path,
					      "the word 0x%08x at 0x%x locks the part (%s)",
					      locks[i].word, LOCK_WORD, locks[i].effect);
	return 0;
}

/* The stack must be in RAM, and the entry at Thumb code behind the vectors. */
static int check_vectors(const struct image *image, const char *path, bool force)
{
	uint32_t stack = word_at(image, STACK_VECTOR), reset = word_at(image, RESET_VECTOR);

	if (stack > RAM_START && stack <= RAM_START + RAM_SIZE && (reset & 1) &&
	    reset >= VECTORS_END && reset < image->size && !image_is_blank(image, reset - 1, 2))
		return 0;
	return confirm_forced(
		force, path,
		"this does not look like LPC11C14 firmware (stack 0x%08x, entry 0x%08x)", stack,
		reset);
}

int isp_prepare(struct image *image, const char *path, bool force)
{
	uint32_t checksum = 0;

	if (image_is_blank(image, STACK_VECTOR, RESET_VECTOR + sizeof(uint32_t)))
		return fail(
			path,
			"no vector table at address 0, so the module could not start; give the whole firmware");
	if (check_vectors(image, path, force) || check_lock(image, path, force))
		return STATUS_FAILED;

	/* The ROM starts the firmware only if the first eight words sum to zero. */
	for (size_t address = 0; address < CHECKSUM_VECTOR; address += sizeof(checksum))
		checksum -= word_at(image, address);
	checksum = htole32(checksum);
	memcpy(image->data + CHECKSUM_VECTOR, &checksum, sizeof(checksum));
	return 0;
}
