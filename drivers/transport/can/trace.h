/* SPDX-License-Identifier: GPL-2.0-only */
#undef TRACE_SYSTEM
#define TRACE_SYSTEM fieldio

#if !defined(_FIELDIO_CAN_TRACE_H) || defined(TRACE_HEADER_MULTI_READ)
#define _FIELDIO_CAN_TRACE_H

#include <linux/tracepoint.h>

#include "link.h"

DECLARE_EVENT_CLASS(fieldio_can_frame,
		    TP_PROTO(struct fieldio_can *can, const struct can_frame *frame),
		    TP_ARGS(can, frame),
		    TP_STRUCT__entry(__array(char, name, IFNAMSIZ)
				     __field(u16, id)
				     __field(u8, len)
				     __array(u8, data, CAN_MAX_DLEN)),
		    TP_fast_assign(memcpy(__entry->name, can->name, IFNAMSIZ);
				   __entry->id = frame->can_id;
				   __entry->len = frame->len;
				   memcpy(__entry->data, frame->data, CAN_MAX_DLEN);),
		    TP_printk("%s %03x#%s", __entry->name, __entry->id,
			      __print_hex_str(__entry->data, __entry->len))
);

DEFINE_EVENT(fieldio_can_frame, fieldio_can_tx,
	     TP_PROTO(struct fieldio_can *can, const struct can_frame *frame),
	     TP_ARGS(can, frame)
);

DEFINE_EVENT(fieldio_can_frame, fieldio_can_rx,
	     TP_PROTO(struct fieldio_can *can, const struct can_frame *frame),
	     TP_ARGS(can, frame)
);

#endif /* _FIELDIO_CAN_TRACE_H */

#undef TRACE_INCLUDE_PATH
#define TRACE_INCLUDE_PATH .
#undef TRACE_INCLUDE_FILE
#define TRACE_INCLUDE_FILE trace
#include <trace/define_trace.h>
