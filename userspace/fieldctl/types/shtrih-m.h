/* SPDX-License-Identifier: GPL-2.0-only */
/* What Shtrih-M's protocols have in common. */
#ifndef FIELDCTL_SHTRIH_M_H
#define FIELDCTL_SHTRIH_M_H

#include <stddef.h>
#include <stdint.h>

/* A reply starts with the command's code and an error code. */
static inline int shtrih_m_refusal(const uint8_t *reply, size_t len)
{
	return len >= 2 ? reply[1] : 0;
}

#endif
