/* SPDX-License-Identifier: GPL-2.0-only */
#ifndef SHIM_BITOPS_H
#define SHIM_BITOPS_H

#include <linux/bits.h>

/* NOLINTNEXTLINE(bugprone-reserved-identifier): the kernel's name */
#define __ffs64(word) __builtin_ctzll(word)

#endif
