/* SPDX-License-Identifier: GPL-2.0-only */
/* Talking to the boot ROM: getting in, commands and data, getting out. */
#ifndef FIELDCTL_ISP_ROM_H
#define FIELDCTL_ISP_ROM_H

#include "cli/report.h"
#include "firmware/isp/link.h"

/* The ROM uses the RAM below this. */
#define ISP_STAGING 0x10000300U

/* All return 0, the ROM's status code, or a negative errno. None reports. */

/* Leaves the ROM unlocked and with echo off. */
int isp_rom_enter(struct isp_link *link);
PRINTF_LIKE(2) int isp_rom_command(struct isp_link *link, const char *format, ...);
/* Reads a value that follows a command's status. */
int isp_rom_number(struct isp_link *link, uint32_t *number);
/* Puts @len bytes, a multiple of four, at ISP_STAGING. */
int isp_rom_stage(struct isp_link *link, const uint8_t *data, size_t len);
/* Resets the part with the ISP pin free, if the port has the pins. */
int isp_rom_reset(struct isp_link *link);
/* Starts the firmware. -EBUSY means that the ROM still answers. */
int isp_rom_leave(struct isp_link *link);

#endif
