/* SPDX-License-Identifier: GPL-2.0-only */
/* Trace events. A frame shows fewer bytes than its length where it has a secret. */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM fieldio

#if !defined(_FIELDIO_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define _FIELDIO_TRACE_H

#include <linux/tracepoint.h>

#include "core.h"

TRACE_EVENT(fieldio_tx,
	    TP_PROTO(struct fieldio_port *port, u8 address, const u8 *buf, size_t len,
		     size_t shown),
	    TP_ARGS(port, address, buf, len, shown),
	    TP_STRUCT__entry(__field(u8, port)
			     __field(u8, address)
			     __field(u16, len)
			     __dynamic_array(u8, data, shown)),
	    TP_fast_assign(__entry->port = MINOR(port->dev.devt);
			   __entry->address = address;
			   __entry->len = len;
			   memcpy(__get_dynamic_array(data), buf, shown);),
	    TP_printk("fieldio%u address=%u len=%u %s", __entry->port, __entry->address,
		      __entry->len,
		      __print_hex(__get_dynamic_array(data), __get_dynamic_array_len(data)))
);

TRACE_DEFINE_ENUM(FIELDIO_NOISE);
TRACE_DEFINE_ENUM(FIELDIO_STALE);
TRACE_DEFINE_ENUM(FIELDIO_BAD);
TRACE_DEFINE_ENUM(FIELDIO_PENDING);
TRACE_DEFINE_ENUM(FIELDIO_NEXT);
TRACE_DEFINE_ENUM(FIELDIO_PARTIAL);
TRACE_DEFINE_ENUM(FIELDIO_REPLY);

TRACE_EVENT(fieldio_rx,
	    TP_PROTO(struct fieldio_port *port, u8 address, enum fieldio_verdict verdict,
		     const u8 *buf, size_t len, size_t shown),
	    TP_ARGS(port, address, verdict, buf, len, shown),
	    TP_STRUCT__entry(__field(u8, port)
			     __field(u8, address)
			     __field(u8, verdict)
			     __field(u16, len)
			     __dynamic_array(u8, data, shown)),
	    TP_fast_assign(__entry->port = MINOR(port->dev.devt);
			   __entry->address = address;
			   __entry->verdict = verdict;
			   __entry->len = len;
			   memcpy(__get_dynamic_array(data), buf, shown);),
	    TP_printk("fieldio%u address=%u %s len=%u %s", __entry->port, __entry->address,
		      __print_symbolic(__entry->verdict,
				       { FIELDIO_NOISE, "noise" }, { FIELDIO_STALE, "stale" },
				       { FIELDIO_BAD, "bad" }, { FIELDIO_PENDING, "pending" },
				       { FIELDIO_NEXT, "next" }, { FIELDIO_PARTIAL, "partial" },
				       { FIELDIO_REPLY, "reply" }),
		      __entry->len,
		      __print_hex(__get_dynamic_array(data), __get_dynamic_array_len(data)))
);

TRACE_EVENT(fieldio_echo,
	    TP_PROTO(struct fieldio_port *port, u8 address, size_t len),
	    TP_ARGS(port, address, len),
	    TP_STRUCT__entry(__field(u8, port)
			     __field(u8, address)
			     __field(u16, len)),
	    TP_fast_assign(__entry->port = MINOR(port->dev.devt);
			   __entry->address = address;
			   __entry->len = len;),
	    TP_printk("fieldio%u address=%u len=%u", __entry->port, __entry->address, __entry->len)
);

TRACE_EVENT(fieldio_retry,
	    TP_PROTO(struct fieldio_port *port, u8 address, unsigned int failed, bool silent),
	    TP_ARGS(port, address, failed, silent),
	    TP_STRUCT__entry(__field(u8, port)
			     __field(u8, address)
			     __field(u8, failed)
			     __field(bool, silent)),
	    TP_fast_assign(__entry->port = MINOR(port->dev.devt);
			   __entry->address = address;
			   __entry->failed = failed;
			   __entry->silent = silent;),
	    TP_printk("fieldio%u address=%u try=%u %s", __entry->port, __entry->address,
		      __entry->failed, __entry->silent ? "timeout" : "garbled")
);

TRACE_EVENT(fieldio_online,
	    TP_PROTO(struct fieldio_device *fdev, bool online),
	    TP_ARGS(fdev, online),
	    TP_STRUCT__entry(__array(char, name, FIELDIO_NAME_SIZE)
			     __field(bool, online)),
	    TP_fast_assign(strscpy_pad(__entry->name, dev_name(&fdev->dev), FIELDIO_NAME_SIZE);
			   __entry->online = online;),
	    TP_printk("%s online=%d", __entry->name, __entry->online)
);

#endif /* _FIELDIO_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
