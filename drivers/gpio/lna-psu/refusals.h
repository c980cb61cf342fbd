/* SPDX-License-Identifier: GPL-2.0-only */
/* What a supply's error codes mean, for the kernel's log and for fieldctl. */
#ifndef _FIELDIO_LNA_PSU_REFUSALS_H
#define _FIELDIO_LNA_PSU_REFUSALS_H

static inline const char *lna_explain(unsigned int code)
{
	switch (code) {
	case 2:
		return "no such register, or it cannot be read";
	case 3:
		return "no such register, or it cannot be written";
	case 4:
		return "reading the register failed";
	case 5:
		return "writing the register failed";
	case 6:
		return "wrong number of bytes for the register";
	default:
		return NULL;
	}
}

#endif /* _FIELDIO_LNA_PSU_REFUSALS_H */
