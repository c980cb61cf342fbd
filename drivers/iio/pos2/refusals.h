/* SPDX-License-Identifier: GPL-2.0-only */
/* What a scale's error codes mean, for the kernel's log and for fieldctl. */
#ifndef _FIELDIO_POS2_REFUSALS_H
#define _FIELDIO_POS2_REFUSALS_H

static inline const char *pos2_explain(unsigned int code)
{
	switch (code) {
	case 17:
		return "the tare value is wrong";
	case 120:
		return "unknown command";
	case 121:
		return "the command's length is wrong";
	case 122:
		return "wrong password; give it with 'fieldctl config NAME known-password=DIGITS'";
	case 123:
		return "not possible in the scale's present mode";
	case 124:
		return "a parameter's value is wrong";
	case 150:
		return "the zero cannot be set";
	case 151:
		return "the tare cannot be set";
	case 152:
		return "the weight has not settled";
	case 166:
		return "the non-volatile memory has failed";
	case 167:
		return "not possible over this interface";
	case 170:
		return "locked after wrong passwords; restart it, then set 'known-password'";
	case 180:
		return "the calibration switch bars calibration mode";
	case 181:
		return "the keypad is locked";
	case 182:
		return "this channel's type cannot be changed";
	case 183:
		return "this channel cannot be turned off";
	case 184:
		return "nothing can be done with this channel";
	case 185:
		return "no such channel";
	case 186:
		return "the ADC does not answer";
	default:
		return NULL;
	}
}

#endif /* _FIELDIO_POS2_REFUSALS_H */
