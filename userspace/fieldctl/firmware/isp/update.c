// SPDX-License-Identifier: GPL-2.0-only
/*
 * The order of an update. The ROM starts the firmware only if the vectors in
 * the first page are valid. They are erased first, and written only when all
 * else has been verified, so an update that breaks off ends in the ROM.
 */
#include <errno.h>
#include <stdio.h>
#include <string.h>

#include "cli/interrupt.h"
#include "cli/progress.h"
#include "firmware/isp/rom.h"

#define PART_ID 0x1440102b
#define SECTOR 4096U
#define SECTORS (ISP_FLASH_SIZE / SECTOR)
#define PAGE 256U
#define WORD 4U

/* In ISP these first bytes read as ROM, so they cannot be compared. */
#define ROM_WINDOW 512U

struct job {
	struct isp_link link;
	const struct image *image;
	/* For the error message: the step at hand, and what the user can do. */
	char step[32];
	const char *advice;
	uint32_t bad_address;
	size_t done, total;
};

static const char *const run_again = "the update is unfinished, so run the command again";

static int report(const struct job *job, int error)
{
	const char *port = job->link.options->port, *cause;

	switch (error) {
	case ISP_COMPARE_ERROR:
		return fail(
			port,
			"verification failed at 0x%04x; the module stays in its boot ROM, and its flash is faulty if this happens again",
			job->bad_address);
	case -ETIMEDOUT:
		cause = "no answer";
		break;
	case -EBADMSG:
		cause = "garbled answer";
		break;
	case -EILSEQ:
		cause = "the data keeps arriving damaged";
		break;
	case -EINTR:
		cause = "interrupted";
		break;
	case -EBUSY:
		cause = "the boot ROM still answers";
		break;
	case -EIO:
	case -ENODEV:
		cause = "the port is gone";
		break;
	default:
		cause = error < 0 ? strerror(-error) : isp_status_text(error);
	}
	return fail(port, "cannot %s: %s; %s", job->step, cause, job->advice);
}

static void begin(struct job *job, const char *step, const char *advice)
{
	snprintf(job->step, sizeof(job->step), "%s", step);
	job->advice = advice;
}

static bool is_used(const struct job *job, unsigned int sector)
{
	return sector < SECTORS && image_covers(job->image, sector * SECTOR, SECTOR);
}

static int erase(struct job *job, unsigned int first, unsigned int last)
{
	int ret = isp_rom_command(&job->link, "P %u %u", first, last);

	return ret ?: isp_rom_command(&job->link, "E %u %u", first, last);
}

/* A locked part allows only a full erase, and notices it at its next start. */
static int unlock(struct job *job)
{
	int ret;

	if (!job->link.options->force) {
		job->advice = "nothing was changed; add --force to erase the whole part";
		return ISP_READ_PROTECTED;
	}

	ret = erase(job, 0, SECTORS - 1);
	if (ret)
		return ret;
	job->advice = "the part is erased now, so power-cycle it and run the command again";
	ret = job->link.has_pins ? isp_rom_enter(&job->link) : 0;
	return ret ?: erase(job, 0, 0);
}

static int erase_used(struct job *job)
{
	int ret;

	begin(job, "erase", run_again);
	ret = erase(job, 0, 0);
	if (ret == ISP_READ_PROTECTED)
		ret = unlock(job);

	for (unsigned int sector = 1; !ret && sector < SECTORS; sector++) {
		unsigned int first = sector;

		while (is_used(job, sector))
			sector++;
		if (sector > first)
			ret = erase(job, first, sector - 1);
	}
	return ret;
}

static int compare(struct job *job, uint32_t address, uint32_t with, uint32_t len)
{
	int ret = isp_rom_command(&job->link, "M %u %u %u", address, with, len);
	uint32_t offset;

	if (ret != ISP_COMPARE_ERROR)
		return ret;
	ret = isp_rom_number(&job->link, &offset);
	job->bad_address = address + offset;
	return ret ?: ISP_COMPARE_ERROR;
}

/* Sends one blank word, then has the ROM compare each word with the one before. */
static int verify_blank(struct job *job, uint32_t address, uint32_t len)
{
	int ret = isp_rom_stage(&job->link, job->image->data + address, WORD);

	ret = ret ?: compare(job, address, ISP_STAGING, WORD);
	return ret ?: compare(job, address + WORD, address, len - WORD);
}

/* Whole pages, within one sector. */
static int write_pages(struct job *job, uint32_t address, uint32_t len)
{
	int ret = isp_rom_stage(&job->link, job->image->data + address, len);
	unsigned int sector = address / SECTOR;

	for (uint32_t done = 0, size = SECTOR; !ret && done < len; done += size) {
		/* The ROM copies 4096, 1024, 512 or 256 bytes. */
		while (size > len - done || size == 2048)
			size /= 2;
		ret = isp_rom_command(&job->link, "P %u %u", sector, sector);
		if (!ret)
			ret = isp_rom_command(&job->link, "C %u %u %u", address + done,
					      ISP_STAGING + done, size);
	}
	if (ret || address < ROM_WINDOW)
		return ret;
	return compare(job, address, ISP_STAGING, len);
}

/* Blank pages are checked but not sent. */
static int write_range(struct job *job, uint32_t address, uint32_t end)
{
	int ret = 0;

	snprintf(job->step, sizeof(job->step), "write sector %u", address / SECTOR);
	for (uint32_t len; !ret && address < end; address += len) {
		bool blank = image_is_blank(job->image, address, PAGE);

		for (len = PAGE; address + len < end; len += PAGE)
			if (image_is_blank(job->image, address + len, PAGE) != blank)
				break;

		if (!blank) {
			ret = write_pages(job, address, len);
			job->done += len;
			if (!ret)
				progress("Writing", job->done, job->total);
		} else if (address >= ROM_WINDOW) {
			ret = verify_blank(job, address, len);
		}
	}
	return ret;
}

static int write_used(struct job *job)
{
	int ret = 0;

	job->advice = run_again;
	for (uint32_t address = 0; address < ISP_FLASH_SIZE; address += PAGE)
		job->total += image_is_blank(job->image, address, PAGE) ? 0 : PAGE;
	progress("Writing", 0, job->total);

	for (unsigned int sector = 1; !ret && sector < SECTORS; sector++)
		if (is_used(job, sector))
			ret = write_range(job, sector * SECTOR, (sector + 1) * SECTOR);

	ret = ret ?: write_range(job, ROM_WINDOW, SECTOR);
	ret = ret ?: write_range(job, PAGE, ROM_WINDOW);
	return ret ?: write_range(job, 0, PAGE);
}

static int update(struct job *job)
{
	struct isp_link *link = &job->link;
	uint32_t part;
	int ret;

	begin(job, "reach the boot ROM",
	      link->has_pins ?
		      "check the module's 24 V supply, and that this is its USB port" :
		      "this port has no DTR or RTS, so reset the part with its ISP pin low");
	ret = isp_rom_enter(link);
	if (ret)
		return report(job, ret);

	begin(job, "read the part ID", "nothing was changed");
	ret = isp_rom_command(link, "J") ?: isp_rom_number(link, &part);
	if (ret)
		return report(job, ret);
	if (part != PART_ID)
		return fail(link->options->port,
			    "the part ID is 0x%08x, not the LPC11C14's 0x%08x; nothing was changed",
			    part, PART_ID);

	ret = erase_used(job) ?: write_used(job);
	if (ret)
		return report(job, ret);

	begin(job, "start the firmware",
	      "it is written, so free the ISP pin and power-cycle the module, and flash again if it does not start");
	ret = isp_rom_leave(link);
	return ret ? report(job, ret) : 0;
}

int isp_flash(const struct isp_options *options, const struct image *image)
{
	struct job job = { .image = image };
	int ret;

	interrupt_catch();
	ret = isp_link_open(&job.link, options);
	if (ret)
		return ret;

	ret = update(&job);
	if (ret) {
		/* Back to the old firmware, if it is still there. */
		isp_link_discard(&job.link);
		isp_rom_reset(&job.link);
	}
	isp_link_close(&job.link);
	return ret;
}
