// SPDX-License-Identifier: GPL-2.0-only
/*
 * Metrospetstekhnika MDO-601: eight outputs on CAN.
 *
 *	200h + address	outputs | mask | mode | SYNC identifier
 *	180h + address	type and count | outputs | faults | SYNC | 0 | 0 | identity | temperature
 */
#include "cable/cable.h"

#define SYNC 0x80
#define TX_PDO 0x180
#define RX_PDO 0x200
#define MAX_ADDRESS 63
#define SYNC_TIMEOUT_MS 1000
#define FAMILY_CODE 0x2d

enum {
	ON_SYNC,
	ON_FAULT_SET,
	ON_FAULT_CLEAR
};

struct module {
	struct device dev;
	int64_t faults, temperature, mode, sync_id, live_count, frozen, module_type;
	int64_t modification, cnf, firmware, serial, maker, product, month, year, bad_crc;
	int64_t write_mask, echoes, twos_complement, event_sync;
	int64_t syncs, reports, sync_lost, synced_at;
	uint8_t last_out;
	struct timer watchdog;
};

static struct module *to_module(struct device *dev)
{
	return (struct module *)dev;
}

static void put_crc(const struct module *module, struct buf *id, size_t from)
{
	put_byte(id, crc_reflected(0x8c, 0, id->data + from, id->len - from) ^ module->bad_crc);
}

static uint8_t identity_byte(const struct module *module)
{
	struct buf id = { 0 };

	put_byte(&id, 0);
	put_byte(&id, module->modification | module->cnf << 7);
	put_byte(&id, module->firmware);
	put_byte(&id, FAMILY_CODE);
	put_le(&id, module->serial, 6);
	put_crc(module, &id, 3);
	put_byte(&id, module->maker);
	put_byte(&id, module->product);
	put_byte(&id, module->month);
	put_byte(&id, module->year - 2000);
	put_crc(module, &id, 11);
	return id.data[module->live_count];
}

static void report(struct module *module, struct buf *out)
{
	int64_t degrees = module->temperature;

	put_byte(out, module->module_type << 4 | module->live_count);
	put_byte(out, module->echoes ? module->last_out : module->dev.outputs);
	put_byte(out, module->faults);
	put_byte(out, module->sync_id);
	put_zeros(out, 2);
	put_byte(out, identity_byte(module));
	put_byte(out, degrees >= 0 || module->twos_complement ? degrees : 0x80 | -degrees);
	module->live_count = (module->live_count + !module->frozen) % 16;
	module->reports++;
}

static void execute(struct device *dev, const struct request *req, struct reply *reply)
{
	struct module *module = to_module(dev);
	const uint8_t *data = req->data;

	if (req->code != RX_PDO) {
		report(module, &reply->body);
		return;
	}
	outputs_set(dev, data[0] & data[1], module->write_mask ? data[1] : 0xff, "command");
	module->last_out = data[0];
	module->mode = data[2] & 3;
	module->sync_id = data[3];
}

static bool addressed(struct device *dev, const struct request *req)
{
	struct module *module = to_module(dev);

	if (req->code == SYNC)
		return req->address == module->sync_id &&
		       (module->mode == ON_SYNC || module->event_sync);
	return req->address == dev->address;
}

static void encode(UNUSED const struct request *req, const struct reply *reply, struct buf *wire)
{
	put_byte(wire, (TX_PDO + reply->address) >> 8);
	put_byte(wire, TX_PDO + reply->address);
	put_bytes(wire, reply->body.data, reply->body.len < 8 ? reply->body.len : 8);
}

static void check_sync(void *arg)
{
	struct module *module = arg;
	int64_t due = module->synced_at + SYNC_TIMEOUT_MS * NS_PER_MS;

	if (now() < due) {
		timer_at(&module->watchdog, due, check_sync, module);
		return;
	}
	module->sync_lost = true;
	log_line(&module->dev, "event sync-lost");
}

static void receive_sync(const struct request *req)
{
	int64_t time = now();

	log_frame(NULL, "sync", SYNC, req->frame);
	for (int i = 0; i < device_count; i++) {
		struct module *module = to_module(devices[i]);

		if (module->sync_id != req->address)
			continue;
		module->syncs++;
		module->sync_lost = false;
		module->synced_at = time;
		if (!module->watchdog.due)
			check_sync(module);
	}
	exchange(req);
}

static void receive_can(const struct buf *frame)
{
	unsigned int id = frame->data[0] << 8 | frame->data[1];
	struct request req = { .frame = frame, .data = frame->data + 2, .len = frame->len - 2 };

	if (id <= 0xff && req.len <= 1) {
		req.code = SYNC;
		req.address = id;
		req.unlogged = true;
		receive_sync(&req);
	} else if (id > RX_PDO && id <= RX_PDO + MAX_ADDRESS) {
		req.code = RX_PDO;
		req.address = id - RX_PDO;
		if (req.len < 4)
			log_ignored("incomplete", frame);
		else
			exchange(&req);
	}
}

static void faults_changed(struct device *dev, UNUSED int channel, int64_t old)
{
	static const struct buf no_frame;
	struct module *module = to_module(dev);

	if ((module->mode == ON_FAULT_SET && module->faults & ~old) ||
	    (module->mode == ON_FAULT_CLEAR && old & ~module->faults))
		exchange(&(struct request){
			.code = TX_PDO,
			.address = dev->address,
			.frame = &no_frame,
			.unlogged = true,
		});
}

static void restart(struct device *dev)
{
	struct module *module = to_module(dev);

	outputs_set(dev, 0, 0xff, "restart");
	module->last_out = 0;
	module->mode = ON_SYNC;
	module->sync_id = SYNC;
	module->live_count = 0;
}

static void init(struct device *dev)
{
	dev->output_count = 8;
	to_module(dev)->serial = 0x112233440001 + dev->index;
	to_module(dev)->sync_lost = true;
}

static void start(struct device *dev)
{
	to_module(dev)->last_out = dev->outputs;
}

#define AT(field) offsetof(struct module, field)

static const struct setting settings[] = {
	{ "address", AT(dev.address), NUMBER, "2", "the address jumpers", RANGE(2, MAX_ADDRESS) },
	OUTPUT_SETTINGS(0xff),
	{ "faults", AT(faults), HEX, "0", "overheated outputs", .max = 0xff,
	  .changed = faults_changed },
	{ "temperature", AT(temperature), NUMBER, "25", "in Celsius", RANGE(-127, 127) },
	{ "mode", AT(mode), CHOICE, "sync", "when it reports",
	  .choices = "sync|fault-set|fault-clear|undefined" },
	{ "sync-id", AT(sync_id), HEX, "0x80", "SYNC identifier", .max = 0xff },
	{ "live-count", AT(live_count), NUMBER, "0", "count of the next report", RANGE(0, 15) },
	{ "frozen", AT(frozen), CHOICE, "no", "the count stands, as on a foreign node", YES_NO },
	{ "module-type", AT(module_type), NUMBER, "2", "2 is an MDO-601", RANGE(0, 15) },
	{ "modification", AT(modification), NUMBER, "0", "modification", RANGE(0, 15) },
	{ "cnf", AT(cnf), CHOICE, "no", "the CNF jumper is fitted", YES_NO },
	{ "firmware", AT(firmware), HEX, "0x10", "version and subversion", .max = 0xff },
	{ "serial", AT(serial), HEX, NULL, "sent low byte first [unique]", .max = 0xffffffffffff },
	{ "maker", AT(maker), NUMBER, "1", "maker's code", RANGE(0, 255) },
	{ "product", AT(product), NUMBER, "3", "product type", RANGE(0, 255) },
	{ "month", AT(month), NUMBER, "6", "month made", RANGE(0, 255) },
	{ "year", AT(year), NUMBER, "2013", "year made", RANGE(2000, 2255) },
	{ "bad-crc", AT(bad_crc), CHOICE, "no", "the identity's CRCs are wrong", YES_NO },
	{ "mask", AT(write_mask), CHOICE, "enable", "a 0 in MASK switches off, or leaves alone",
	  .choices = "enable|write" },
	{ "report", AT(echoes), CHOICE, "real", "reports the outputs, or the OUT byte it was sent",
	  .choices = "real|echo" },
	{ "negative", AT(twos_complement), CHOICE, "sign", "-10 C is 8Ah, or F6h",
	  .choices = "sign|twos" },
	{ "event-sync", AT(event_sync), CHOICE, "no", "answers SYNC in the event modes", YES_NO },
	{ "syncs", AT(syncs), COUNTER, .help = "SYNC frames with its identifier" },
	{ "reports", AT(reports), COUNTER, .help = "reports made" },
	{ "sync-lost", AT(sync_lost), COUNTER, .help = "1 if no SYNC came in the last second" },
	{ 0 }
};

static const struct device_type mdo601 = {
	.name = "mdo601",
	.summary = "Metrospetstekhnika MDO-601, 8 outputs, CAN",
	.notes =
		"cmd=200 is a write, cmd=80 any SYNC and its report, and cmd=180 an event report.\n",
	.size = sizeof(struct module),
	.max_address = MAX_ADDRESS,
	.can = true,
	.settings = settings,
	.init = init,
	.start = start,
	.restart = restart,
	.receive_can = receive_can,
	.addressed = addressed,
	.execute = execute,
	.encode = encode,
};
DEVICE_TYPE(mdo601)
