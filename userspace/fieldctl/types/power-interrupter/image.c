// SPDX-License-Identifier: GPL-2.0-only
/* Telling the board's firmware from other files. Its processor is an AVR with 8 KiB of flash. */
#include "cli/confirm.h"
#include "firmware/image.h"
#include "types/bytes.h"
#include "types/power-interrupter/board.h"

#define WORD 2
/* The manual does not name the part. Each ATmega of this size has more vectors, of a word each. */
#define VECTORS 16

#define NOP 0x0000
#define RETI 0x9518
#define ERASED 0xffff
#define RJMP 0xc000
#define RJMP_OFFSET 0x0fff

static bool jumps_to_code(const struct image *image, size_t address)
{
	unsigned int word = get_le(image->data + address, WORD);
	/* A jump backwards is one that wraps round the flash. */
	size_t target = (address + WORD + (word & RJMP_OFFSET) * WORD) % PI_FLASH_SIZE;

	return (word & ~RJMP_OFFSET) == RJMP && target < image->size &&
	       !image_is_blank(image, target, WORD);
}

static bool has_vectors(const struct image *image)
{
	for (size_t address = WORD; address < VECTORS * WORD; address += WORD) {
		unsigned int word = get_le(image->data + address, WORD);

		if (word != NOP && word != RETI && word != ERASED && !jumps_to_code(image, address))
			return false;
	}
	return jumps_to_code(image, 0) &&
	       !image_is_blank(image, VECTORS * WORD, PI_APPLICATION_SIZE - VECTORS * WORD);
}

static bool is_dump(const struct image *image)
{
	for (size_t address = 0; address < PI_FLASH_SIZE; address++)
		if (!image_covers(image, address, 1))
			return false;
	return true;
}

int pi_prepare_image(struct image *image, const char *path, bool force)
{
	/* A dump ends with the loader, which cannot replace itself. */
	if (is_dump(image))
		image->size = PI_APPLICATION_SIZE;
	if (image->size > PI_APPLICATION_SIZE)
		return fail(
			path,
			"the image has %zu bytes, too large for the %d below the loader; give the application alone",
			image->size, PI_APPLICATION_SIZE);
	if (has_vectors(image))
		return 0;
	return confirm_forced(
		force, path,
		"this does not look like Power_Interrupter firmware (no AVR vectors that lead to code)");
}
