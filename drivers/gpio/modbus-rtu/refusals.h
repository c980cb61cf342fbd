/* SPDX-License-Identifier: GPL-2.0-only */
/* What Modbus exceptions mean, for the kernel's log and for fieldctl. */
#ifndef _FIELDIO_MODBUS_REFUSALS_H
#define _FIELDIO_MODBUS_REFUSALS_H

#define MODBUS_ILLEGAL_FUNCTION	1
#define MODBUS_ILLEGAL_ADDRESS	2
#define MODBUS_ILLEGAL_VALUE	3
#define MODBUS_ACKNOWLEDGE	5

static inline const char *modbus_explain(unsigned int code)
{
	switch (code) {
	case MODBUS_ILLEGAL_FUNCTION:
		return "it does not have this function";
	case MODBUS_ILLEGAL_ADDRESS:
		return "it has no such coil or input";
	case MODBUS_ILLEGAL_VALUE:
		return "it does not take this count or value";
	case 4:
		return "it has failed at the task";
	case MODBUS_ACKNOWLEDGE:
		return "it will take a long time";
	case 6:
		return "it is busy";
	case 10:
		return "the gateway has no path to it";
	case 11:
		return "it does not answer the gateway";
	default:
		return NULL;
	}
}

#endif /* _FIELDIO_MODBUS_REFUSALS_H */
