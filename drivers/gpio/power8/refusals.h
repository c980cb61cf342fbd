/* SPDX-License-Identifier: GPL-2.0-only */
/* What a unit's error codes mean, for the kernel's log and for fieldctl. */
#ifndef _FIELDIO_POWER8_REFUSALS_H
#define _FIELDIO_POWER8_REFUSALS_H

static inline const char *power8_explain(unsigned int code)
{
	switch (code) {
	case 150:
		return "not supported; this may not be a PWR master module";
	case 152:
		return "bad parameters, such as a channel that the unit does not have";
	default:
		return NULL;
	}
}

#endif /* _FIELDIO_POWER8_REFUSALS_H */
