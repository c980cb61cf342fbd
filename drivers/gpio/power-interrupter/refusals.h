/* SPDX-License-Identifier: GPL-2.0-only */
/* What a board's error codes mean, for the kernel's log and for fieldctl. */
#ifndef _FIELDIO_POWER_INTERRUPTER_REFUSALS_H
#define _FIELDIO_POWER_INTERRUPTER_REFUSALS_H

static inline const char *pi_explain(unsigned int code)
{
	switch (code) {
	case 0x33:
		return "bad parameters";
	case 0x37:
		return "not supported; the board may be in its loader";
	case 0x5d:
		return "no such table";
	case 0x5e:
		return "no such row";
	case 0x5f:
		return "no such field";
	case 0x7a:
		return "the field is read-only";
	case 0x7e:
		return "bad length";
	default:
		return NULL;
	}
}

#endif /* _FIELDIO_POWER_INTERRUPTER_REFUSALS_H */
