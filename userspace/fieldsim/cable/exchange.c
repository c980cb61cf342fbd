// SPDX-License-Identifier: GPL-2.0-only
/* One request and its reply, with whatever faults strike them. */
#include <string.h>

#include "cable/internal.h"

/* What the devices have put on the cable in answer to one request. */
struct outgoing {
	struct device *speaker;
	struct buf lead, frame;
	int64_t lead_ms, body_ms;
	struct strike strike;
};

static void resize(struct buf *buf, int64_t change)
{
	if (change > 0)
		put_zeros(buf, change);
	else
		buf->len = buf->len > (size_t)-change ? buf->len + change : 0;
}

/* Returns false if the device says nothing. */
static bool respond(struct device *dev, const struct request *req, const struct strike *strike,
		    struct reply *reply)
{
	const bool *has = strike->has;

	if (has[FAULT_SILENT] || has[FAULT_DROP_REQUEST])
		return false;
	if (has[FAULT_NAK]) {
		if (sim_type->reject)
			sim_type->reject(reply);
		return true;
	}

	if (sim_type->replay && sim_type->replay(dev, req, reply)) {
		log_frame(dev, "replay", req->code, req->frame);
	} else if (has[FAULT_REFUSE]) {
		sim_type->refuse(dev, req, reply, strike->value[FAULT_REFUSE]);
	} else {
		if (!req->unlogged) {
			log_frame(dev, req->handshake ? "handshake" : "request", req->code,
				  req->frame);
			dev->requests += !req->handshake;
		}
		sim_type->execute(dev, req, reply);
	}
	return !has[FAULT_DROP_REPLY] && !has[FAULT_RESTART] && !has[FAULT_UNPLUG];
}

static void encode(const struct request *req, struct reply *reply, const struct strike *strike,
		   struct buf *frame)
{
	int64_t address = strike->value[FAULT_WRONG_ADDRESS];

	if (!reply->body.len)
		return;
	if (strike->has[FAULT_WRONG_LENGTH])
		resize(&reply->body, strike->value[FAULT_WRONG_LENGTH]);
	if (strike->has[FAULT_WRONG_ADDRESS])
		reply->address = address < 0 ? reply->address ^ 64 : address;
	if (reply->bare)
		*frame = reply->body;
	else
		sim_type->encode(req, reply, frame);
}

/* Devices that talk at once: a 0 bit wins, and frames that differ never survive. */
static void overlap(struct buf *wire, const struct buf *frame, bool bare)
{
	if (bare) {
		for (size_t i = 0; i < wire->len && i < frame->len; i++)
			wire->data[i] &= frame->data[i];
	} else if (wire->len != frame->len || memcmp(wire->data, frame->data, frame->len) != 0) {
		*wire = *frame;
		for (size_t i = 1; i <= 3 && i <= wire->len; i++)
			wire->data[wire->len - i] ^= 0xff;
	}
}

static void put_stray(struct buf *wire, const struct strike *strike, enum fault_kind kind)
{
	if (strike->has[kind])
		put_byte(wire,
			 strike->value[kind] < 0 ? 0xff * random_below(2) : strike->value[kind]);
}

static void transmit(const struct request *req, struct outgoing *out)
{
	const int64_t *value = out->strike.value;
	const bool *has = out->strike.has;
	struct device *dev = out->speaker;
	struct buf *frame = out->frame.len ? &out->frame : &out->lead;
	int64_t pause = dev->latency_ms + out->lead_ms + value[FAULT_DELAY];
	struct buf wire = { 0 };
	size_t cut = 0;

	if (has[FAULT_BABBLE]) {
		babble_for(value[FAULT_BABBLE]);
		return;
	}
	if (has[FAULT_CORRUPT]) {
		size_t at = value[FAULT_CORRUPT] < 0 ? random_below(frame->len) :
						       value[FAULT_CORRUPT];

		frame->data[at % frame->len] ^= BIT(random_below(8));
	}
	if (has[FAULT_TRUNCATE])
		resize(frame, -value[FAULT_TRUNCATE]);
	if (has[FAULT_NOISE])
		noise_send(dev, value[FAULT_NOISE]);

	put_stray(&wire, &out->strike, FAULT_STRAY);
	put_bytes(&wire, out->lead.data, out->lead.len);
	if (out->body_ms)
		cut = wire.len;
	put_bytes(&wire, out->frame.data, out->frame.len);
	put_stray(&wire, &out->strike, FAULT_STRAY_AFTER);
	if (has[FAULT_SPLIT] && wire.len > 1)
		cut = 1 + random_below(wire.len - 1);
	log_frame(dev, "reply", req->code, &wire);

	if (cut) {
		link_send_after(dev, pause, wire.data, cut);
		pause = 0;
	}
	link_send_after(dev, pause + out->body_ms + value[FAULT_SPLIT], wire.data + cut,
			wire.len - cut);
	if (has[FAULT_DUPLICATE])
		link_send_after(dev, value[FAULT_DUPLICATE], wire.data, wire.len);
}

static void gather(struct outgoing *out, struct device *dev, const struct reply *reply,
		   const struct buf *frame, const struct strike *strike)
{
	if (out->speaker) {
		overlap(&out->frame, frame, reply->bare);
	} else {
		*out = (struct outgoing){ .speaker = dev, .lead = reply->lead, .frame = *frame };
		out->lead_ms = reply->lead_ms;
		out->body_ms = reply->body_ms;
	}
	for (int kind = 0; kind < FAULT_KINDS; kind++) {
		if (strike->has[kind]) {
			out->strike.has[kind] = true;
			out->strike.value[kind] = strike->value[kind];
		}
	}
}

static void finish(const struct request *req, struct outgoing *out)
{
	if (out->speaker)
		transmit(req, out);
	out->speaker = NULL;
}

void exchange(const struct request *req)
{
	static uint64_t serial;
	struct {
		struct device *dev;
		void (*run)(struct device *dev);
	} later[2 * MAX_DEVICES];
	bool echoed = fault_is_constant(FAULT_ECHO), unplug = false;
	struct outgoing out = { 0 };
	int later_count = 0;

	serial++;
	if (options.log_taken && req->frame->len && log_shows(req->code))
		link_log_taken();
	for (int i = 0; i < device_count; i++) {
		struct device *dev = devices[i];

		if (!link_hears(dev) || (sim_type->addressed && !sim_type->addressed(dev, req)) ||
		    link_missed(dev, req))
			continue;

		struct reply reply = { .address = dev->address };
		struct strike strike = { 0 };
		struct buf frame = { 0 };

		faults_pick(dev, req, serial, &strike);
		if (strike.has[FAULT_ECHO] && !echoed) {
			transit_send(NULL, req->frame->data, req->frame->len);
			echoed = true;
		}
		if (respond(dev, req, &strike, &reply)) {
			encode(req, &reply, &strike, &frame);
			if (frame.len || reply.lead.len)
				gather(&out, dev, &reply, &frame, &strike);
		}
		/* CAN arbitrates, so its nodes never overlap. */
		if (sim_type->can)
			finish(req, &out);

		if (reply.then) {
			later[later_count].dev = dev;
			later[later_count++].run = reply.then;
		}
		if (strike.has[FAULT_RESTART]) {
			later[later_count].dev = dev;
			later[later_count++].run = device_restart;
		}
		unplug |= strike.has[FAULT_UNPLUG];
	}
	finish(req, &out);
	for (int i = 0; i < later_count; i++)
		later[i].run(later[i].dev);
	if (unplug)
		endpoint_close();
}
