// SPDX-License-Identifier: GPL-2.0-only
/* The faults in force, and which of them strike an exchange. */
#include <stdlib.h>
#include <string.h>

#include "cable/internal.h"

#define MAX_FAULTS 1024
#define ANY (-1)
#define MAX_MS 600000
/* A share of the exchanges is kept in thousandths of a percent. */
#define PER_PERCENT 1000

static const struct {
	const char *name, *value, *help;
	int64_t initial, min, max;
	bool random; /* drawn by the random fault unless it is given other kinds */
	bool serial_only;
	bool whole_cable; /* no single device can have it */
} kinds[FAULT_KINDS] = {
	[FAULT_SILENT] = { "silent", "", .help = "hear nothing and say nothing" },
	[FAULT_DROP_REQUEST] = { "drop-request", "", "lose the request", .random = true },
	[FAULT_DROP_REPLY] = { "drop-reply", "", "execute, and lose the reply", .random = true },
	[FAULT_REFUSE] = { "refuse", "CODE", "answer with this error; do not execute", ANY, 1, 255,
			   .serial_only = true },
	[FAULT_NAK] = { "nak", "", "take the request as damaged (POS2 sends NAK)",
			.serial_only = true },
	[FAULT_RESTART] = { "restart", "", .help = "execute, then restart with no reply" },
	[FAULT_UNPLUG] = { "unplug", "", .help = "execute, then close the link with no reply" },
	[FAULT_CORRUPT] = { "corrupt", "[OFFSET]", "flip one bit of the reply [anywhere]", ANY, 0,
			    255, .random = true, .serial_only = true },
	[FAULT_TRUNCATE] = { "truncate", "[BYTES]", "cut off the reply's end [1]", 1, 1, 255,
			     .random = true, .serial_only = true },
	[FAULT_WRONG_LENGTH] = { "wrong-length", "[CHANGE]",
				 "a well-formed reply of another size [-1]", -1, -255, 180,
				 .random = true },
	[FAULT_WRONG_ADDRESS] = { "wrong-address", "[ADDRESS]",
				  "reply from another address [own XOR 64]", ANY, 0, 255,
				  .random = true },
	[FAULT_DELAY] = { "delay", "[MS]", "reply late [700]", 700, 0, MAX_MS, .random = true },
	[FAULT_DUPLICATE] = { "duplicate", "[MS]", "reply again after a pause [0]", 0, 0, MAX_MS,
			      .random = true },
	[FAULT_SPLIT] = { "split", "[MS]", "pause somewhere inside the reply [20]", 20, 0, MAX_MS,
			  .random = true, .serial_only = true },
	[FAULT_ECHO] = { "echo", "", "send the host its own bytes", .random = true,
			 .serial_only = true },
	[FAULT_STRAY] = { "stray", "[BYTE]", "one byte before the reply [00 or FF]", ANY, 0, 255,
			  .random = true, .serial_only = true },
	[FAULT_STRAY_AFTER] = { "stray-after", "[BYTE]", "one byte after the reply [00 or FF]", ANY,
				0, 255, .random = true, .serial_only = true },
	[FAULT_NOISE] = { "noise", "[BYTES]", "random bytes before the reply [8]", 8, 1, 512,
			  .random = true },
	[FAULT_BABBLE] = { "babble", "[MS]",
			   "endless noise; if limited, MS of it for a reply [1000]", 1000,
			   RANGE(1, MAX_MS) },
	[FAULT_RANDOM] = { "random", "PERCENT", "any one fault; takes seed=N, kinds=A,B, delay=MS",
			   ANY },
	[FAULT_LAG_REQUESTS] = { "lag-requests", "MS", "all that the host sends arrives late", ANY,
				 RANGE(0, MAX_MS), .whole_cable = true },
	[FAULT_LAG_REPLIES] = { "lag-replies", "MS", "all that the devices send arrives late", ANY,
				RANGE(0, MAX_MS) },
	[FAULT_STALL] = { "stall", "[MS]", "take the bytes, and pass none either way [until off]",
			  ANY, RANGE(1, MAX_MS), .whole_cable = true },
	[FAULT_STALL_READ] = { "stall-read", "[MS]",
			       "stall, and leave the host's bytes unread [until off]", ANY,
			       RANGE(1, MAX_MS), .whole_cable = true },
	[FAULT_DEAF] = { "deaf", "MS", "hear nothing for so long after any reply", ANY,
			 RANGE(0, MAX_MS) },
	[FAULT_COLLIDE] = { "collide", "", "half duplex: a request and a reply destroy each other",
			    .serial_only = true, .whole_cable = true },
};

struct fault {
	enum fault_kind kind;
	struct device *dev; /* NULL for the whole cable */
	int64_t value, code, count, skip, seed, delay, longest, deaf, period;
	uint64_t choices;
	uint8_t match[16];
	size_t match_len;
	uint64_t serial; /* the exchange that it saw last, */
	bool struck; /* and whether it struck that one */
};

static struct fault faults[MAX_FAULTS];
static int fault_count;

static bool applies(int kind)
{
	if (kind == FAULT_WRONG_ADDRESS)
		return sim_type->max_address;
	if (kind == FAULT_REFUSE)
		return sim_type->refuse;
	return !sim_type->can || !kinds[kind].serial_only;
}

static int find_kind(const char *name)
{
	for (int kind = 0; kind < FAULT_KINDS; kind++) {
		if (strcmp(kinds[kind].name, name) != 0)
			continue;
		return applies(kind) ? kind : fail("%s has no fault '%s'", sim_type->name, name);
	}
	return fail("no fault '%s'; try help", name);
}

static void remove_at(int index)
{
	memmove(&faults[index], &faults[index + 1], (--fault_count - index) * sizeof(*faults));
}

static void remove_faults(const struct device *dev, int kind)
{
	for (int i = fault_count - 1; i >= 0; i--)
		if ((!dev || faults[i].dev == dev) && (kind == ANY || (int)faults[i].kind == kind))
			remove_at(i);
	for (int each = FIRST_LINK_FAULT; each < FAULT_KINDS; each++)
		if (kind == ANY || kind == each)
			condition_stop(each, dev);
}

void faults_clear(const struct device *dev)
{
	remove_faults(dev, ANY);
}

static int parse_choices(struct fault *fault, const char *list)
{
	char copy[256], *rest = copy;

	snprintf(copy, sizeof(copy), "%s", list);
	fault->choices = 0;
	for (char *name; (name = strsep(&rest, ","));) {
		int kind = find_kind(name);

		if (kind < 0)
			return -1;
		if (kind == FAULT_RANDOM || kind == FAULT_REFUSE)
			return fail("'%s' needs a value, so it cannot be drawn", name);
		fault->choices |= BIT(kind);
	}
	return 0;
}

static int parse_share(const char *text, int64_t *share)
{
	char *end;
	double percent = strtod(text, &end);

	if (end == text || *end || !(percent >= 0 && percent <= 100))
		return fail("'%s' is not a number from 0 to 100", text);
	*share = (int64_t)(percent * PER_PERCENT + 0.5);
	return 0;
}

static int parse_value(struct fault *fault, const char *word)
{
	if (strchr(word, '=') || !*kinds[fault->kind].value)
		return fail("fault %s does not take '%s'", kinds[fault->kind].name, word);
	if (fault->kind == FAULT_RANDOM)
		return parse_share(word, &fault->value);
	return parse_number(word, kinds[fault->kind].min, kinds[fault->kind].max, &fault->value);
}

static int parse_word(struct fault *fault, const char *word)
{
	const char *value = strchrnul(word, '=') + 1;
	struct buf bytes = { 0 };
	char *end;

	if ((fault->kind == FAULT_LAG_REQUESTS || fault->kind == FAULT_LAG_REPLIES) &&
	    !strncmp(word, "period=", 7))
		return parse_number(value, 1, MAX_MS, &fault->period);
	if (fault->kind >= FIRST_LINK_FAULT)
		return parse_value(fault, word);
	if (!strncmp(word, "count=", 6))
		return parse_number(value, 1, INT32_MAX, &fault->count);
	if (!strncmp(word, "skip=", 5))
		return parse_number(value, 0, INT32_MAX, &fault->skip);
	if (!strncmp(word, "cmd=", 4)) {
		fault->code = strtol(value, &end, 16);
		if (end == value || *end || fault->code < 0)
			return fail("'%s' is not a command code in hex", value);
		return 0;
	}
	if (!strncmp(word, "match=", 6)) {
		if (parse_hex(value, &bytes))
			return -1;
		if (bytes.len > sizeof(fault->match))
			return fail("match takes at most %zu bytes", sizeof(fault->match));
		memcpy(fault->match, bytes.data, bytes.len);
		fault->match_len = bytes.len;
		return 0;
	}
	if (fault->kind == FAULT_RANDOM) {
		if (!strncmp(word, "seed=", 5))
			return parse_number(value, 0, UINT32_MAX, &fault->seed);
		if (!strncmp(word, "delay=", 6))
			return parse_number(value, 0, kinds[FAULT_DELAY].max, &fault->delay);
		if (!strncmp(word, "kinds=", 6))
			return parse_choices(fault, value);
		if (!strncmp(word, "max=", 4))
			return parse_number(value, 1, MAX_MS, &fault->longest);
		if (!strncmp(word, "deaf=", 5))
			return parse_number(value, 1, MAX_MS, &fault->deaf);
	}
	return parse_value(fault, word);
}

int fault_command(struct device *dev, char **args)
{
	struct fault fault = { .dev = dev, .code = ANY, .count = ANY, .seed = 1, .deaf = 3 };
	int kind = find_kind(args[0]);

	if (kind < 0)
		return -1;
	if (dev && kinds[kind].whole_cable)
		return fail("fault %s is for the whole cable; name no device", args[0]);
	if (args[1] && !strcmp(args[1], "off")) {
		remove_faults(dev, kind);
		return 0;
	}
	fault.kind = kind;
	fault.value = kinds[kind].initial;
	fault.delay = kinds[FAULT_DELAY].initial;
	for (int i = 0; i < FAULT_KINDS; i++)
		if (kinds[i].random && applies(i))
			fault.choices |= BIT(i);
	while (*++args)
		if (parse_word(&fault, *args))
			return -1;
	if (fault.value == ANY && kinds[kind].value[0] != '[')
		return fail("usage: fault %s %s", kinds[kind].name, kinds[kind].value);
	if (kind >= FIRST_LINK_FAULT) {
		condition_start(kind, kinds[kind].name, dev, fault.value, fault.period);
		return 0;
	}
	if (fault_count == MAX_FAULTS)
		return fail("too many faults; clear some");

	faults[fault_count++] = fault;
	if (kind == FAULT_RANDOM)
		random_seed(fault.seed);
	return 0;
}

/* Echo and babble that nothing limits belong to the cable and need no exchange. */
static bool is_constant(const struct fault *fault)
{
	if (fault->kind != FAULT_BABBLE && (fault->kind != FAULT_ECHO || fault->dev))
		return false;
	return fault->code == ANY && fault->count == ANY && !fault->skip && !fault->match_len;
}

bool fault_is_constant(enum fault_kind kind)
{
	for (int i = 0; i < fault_count; i++)
		if (faults[i].kind == kind && is_constant(&faults[i]))
			return true;
	return false;
}

static bool matches(const struct fault *fault, const struct device *dev, const struct request *req)
{
	if ((fault->dev && fault->dev != dev) || is_constant(fault))
		return false;
	if (fault->match_len &&
	    !memmem(req->frame->data, req->frame->len, fault->match, fault->match_len))
		return false;
	if (fault->code != ANY)
		return fault->code == req->code;
	return !req->handshake ||
	       (fault->kind == FAULT_SILENT && fault->count == ANY && !fault->skip);
}

/* An exchange counts once, however many devices take part in it. */
static bool strikes(struct fault *fault, uint64_t serial)
{
	if (fault->serial == serial)
		return fault->struck;
	fault->serial = serial;
	fault->struck = false;
	if (fault->skip) {
		fault->skip--;
	} else if (fault->count) {
		fault->struck = true;
		if (fault->count > 0)
			fault->count--;
	}
	return fault->struck;
}

static unsigned int draw_kind(uint64_t choices)
{
	/* A seed's faults of the exchange do not depend on how many the link has. */
	unsigned int kind, limit = choices >> FIRST_LINK_FAULT ? FAULT_KINDS : FIRST_LINK_FAULT;

	do
		kind = random_below(limit);
	while (!(choices & BIT(kind)));
	return kind;
}

static bool start_episode(const struct fault *fault, enum fault_kind kind)
{
	const struct episode_limits limits = {
		.shortest = fault->delay / 8 + 1,
		.longest = fault->longest ?: fault->delay + !fault->delay,
		.deaf = fault->deaf,
	};

	return condition_draw(kind, kinds[kind].name, &limits);
}

void faults_pick(struct device *dev, const struct request *req, uint64_t serial,
		 struct strike *strike)
{
	for (int i = 0; i < fault_count; i++) {
		struct fault *fault = &faults[i];
		unsigned int kind = fault->kind;
		int64_t value = fault->value;

		if (!fault->count && fault->serial != serial) {
			remove_at(i--);
			continue;
		}
		if (!matches(fault, dev, req) || !strikes(fault, serial))
			continue;
		if (kind == FAULT_RANDOM) {
			if (random_below(100 * PER_PERCENT) >= value)
				continue;
			kind = draw_kind(fault->choices);
			if (kind >= FIRST_LINK_FAULT && !start_episode(fault, kind))
				continue;
			value = kind == FAULT_DELAY || kind == FAULT_BABBLE ? fault->delay :
									      kinds[kind].initial;
		}
		strike->has[kind] = true;
		strike->value[kind] = value;
		log_line(dev, "fault %s %02X", kinds[kind].name, req->code);
	}
}

static void list_kinds(FILE *out, int first, int end)
{
	for (int kind = first; kind < end; kind++)
		if (!sim_type || applies(kind))
			fprintf(out, "  %s %-*s %s\n", kinds[kind].name,
				26 - (int)strlen(kinds[kind].name), kinds[kind].value,
				kinds[kind].help);
}

void faults_help(FILE *out)
{
	fputs("\nFaults last until turned off, unless limited by count=N (the next N exchanges),\n"
	      "skip=N (after N good ones), cmd=HEX (one command code) or match=HEX (requests\n"
	      "that hold these bytes):\n",
	      out);
	list_kinds(out, 0, FIRST_LINK_FAULT);
	fputs("\nFaults of the link take none of those limits. Lags and stalls keep the order and\n"
	      "lose nothing; with period=MS a lag comes and goes. Named in random's kinds=, each\n"
	      "comes in episodes, from an eighth of delay=MS to max=MS, and deaf for up to deaf=MS:\n",
	      out);
	list_kinds(out, FIRST_LINK_FAULT, FAULT_KINDS);
}
