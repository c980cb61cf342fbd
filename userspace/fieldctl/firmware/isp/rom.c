// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>
#include <sys/param.h>

#include "cli/interrupt.h"
#include "firmware/isp/rom.h"

#define CLOCK_KHZ "12000"
#define UNLOCK_CODE 23130
#define ESCAPE "\033"

#define GROUP_LINES 20
#define GROUP_TRIES 5

/* Long enough for an RC network on the reset pin. */
#define RESET_MS 50

/* Each round resets the part again, and is twice as patient. */
#define ENTRY_ROUNDS 3
/* In a round, and at the restart too, where silence means success. */
#define QUESTIONS 5

/* The wait for an answer that may well not come: 50 ms by default. */
static int brief_ms(const struct isp_link *link)
{
	return link->options->timeout_ms / 40 + 1;
}

/* Sends @text and skips echoes and noise until a reply of @kind, or this @number. */
static int expect(struct isp_link *link, const char *text, enum isp_reply_kind kind,
		  uint32_t number, int timeout_ms)
{
	int ret = isp_link_send(link, text, strlen(text), timeout_ms);
	struct isp_reply reply;

	while (!ret) {
		ret = isp_link_receive(link, &reply);
		if (!ret && reply.kind == kind && reply.number == number)
			return 0;
	}
	return ret;
}

/* The ROM measures the speed from a '?', and often misses the first. */
static int ask(struct isp_link *link, int questions, int timeout_ms)
{
	int ret = -ETIMEDOUT;

	while (ret == -ETIMEDOUT && questions--)
		ret = expect(link, "?", ISP_REPLY_SYNCHRONIZED, 0, timeout_ms);
	return ret;
}

/* The ISP pin is read some time after reset, so this leaves it as it is. */
static int pulse_reset(struct isp_link *link, bool isp, int boot_ms)
{
	int ret;

	if (!link->has_pins)
		return 0;

	/* Never leave the part in reset. */
	interrupt_defer();
	ret = isp_link_set_pins(link, true, isp);
	interrupt_sleep(RESET_MS);
	ret = ret ?: isp_link_set_pins(link, false, isp);
	interrupt_sleep(boot_ms);
	interrupt_allow();
	return ret;
}

static int synchronize(struct isp_link *link, int wait_ms)
{
	int timeout_ms = link->options->timeout_ms;
	int ret = pulse_reset(link, true, wait_ms / 2);

	isp_link_discard(link);
	ret = ret ?: ask(link, QUESTIONS, wait_ms);

	/* A part that we cannot reset may be in the middle of an earlier run. */
	if (ret == -ETIMEDOUT)
		return expect(link, ESCAPE "\r\nA 0\r\n", ISP_REPLY_NUMBER, ISP_SUCCESS, wait_ms);

	ret = ret ?: expect(link, "Synchronized\r\n", ISP_REPLY_OK, 0, timeout_ms);
	ret = ret ?: expect(link, CLOCK_KHZ "\r\n", ISP_REPLY_OK, 0, timeout_ms);
	return ret ?: expect(link, "A 0\r\n", ISP_REPLY_NUMBER, ISP_SUCCESS, timeout_ms);
}

int isp_rom_enter(struct isp_link *link)
{
	/* Noise from a reset could pass for an XOFF. */
	int ret = isp_link_set_flow(link, false) ?: -ETIMEDOUT;

	for (int round = 1; ret == -ETIMEDOUT && round <= ENTRY_ROUNDS; round++)
		ret = synchronize(link, brief_ms(link) << round);

	ret = ret ?: isp_link_set_pins(link, false, false);
	ret = ret ?: isp_link_set_flow(link, true);
	return ret ?: isp_rom_command(link, "U %u", UNLOCK_CODE);
}

int isp_rom_number(struct isp_link *link, uint32_t *number)
{
	struct isp_reply reply;
	int ret = isp_link_receive(link, &reply);

	*number = reply.number;
	return ret ?: reply.kind == ISP_REPLY_NUMBER ? 0 : -EBADMSG;
}

int isp_rom_command(struct isp_link *link, const char *format, ...)
{
	char line[64];
	uint32_t status;
	va_list args;
	int len, ret;

	va_start(args, format);
	len = vsnprintf(line, sizeof(line) - 2, format, args);
	va_end(args);
	line[len++] = '\r';
	line[len++] = '\n';

	ret = isp_link_send(link, line, len, link->options->timeout_ms);
	ret = ret ?: isp_rom_number(link, &status);
	if (ret)
		return ret;
	return status > UINT8_MAX ? -EBADMSG : (int)status;
}

/* Lines and their sum go in one write, so the wire never idles between them. */
static int send_group(struct isp_link *link, const uint8_t *data, size_t len)
{
	char text[(GROUP_LINES + 1) * ISP_LINE_CHARS];
	struct isp_reply reply;
	unsigned int sum = 0;
	size_t used = 0;

	for (size_t i = 0; i < len; i += ISP_LINE_BYTES)
		used += isp_encode_line(text + used, data + i, MIN(len - i, ISP_LINE_BYTES));
	for (size_t i = 0; i < len; i++)
		sum += data[i];
	used += snprintf(text + used, sizeof(text) - used, "%u\r\n", sum);

	for (int attempt = 0; attempt < GROUP_TRIES; attempt++) {
		int ret = isp_link_send(link, text, used, link->options->timeout_ms);

		ret = ret ?: isp_link_receive(link, &reply);
		if (ret || reply.kind == ISP_REPLY_OK)
			return ret;
		if (reply.kind != ISP_REPLY_RESEND)
			return -EBADMSG;
	}
	return -EILSEQ;
}

int isp_rom_stage(struct isp_link *link, const uint8_t *data, size_t len)
{
	const size_t group = GROUP_LINES * ISP_LINE_BYTES;
	int ret = isp_rom_command(link, "W %u %zu", ISP_STAGING, len);

	for (size_t i = 0; !ret && i < len; i += group)
		ret = send_group(link, data + i, MIN(len - i, group));
	return ret;
}

int isp_rom_reset(struct isp_link *link)
{
	return pulse_reset(link, false, brief_ms(link));
}

/*
 * The ROM has no reset command, and jumping to the firmware would leave it
 * with the ROM's vectors and stack. So have the processor reset itself.
 */
static int reset_from_ram(struct isp_link *link)
{
	static const uint8_t program[] = {
		0x01, 0x48, /* ldr r0, 1f */
		0x02, 0x49, /* ldr r1, 2f */
		0x01, 0x60, /* str r1, [r0] */
		0xfe, 0xe7, /* b . */
		0x0c, 0xed, 0x00, 0xe0, /* 1: the address of AIRCR */
		0x04, 0x00, 0xfa, 0x05, /* 2: its key, and SYSRESETREQ */
	};
	int ret = isp_link_set_flow(link, true) ?: isp_rom_stage(link, program, sizeof(program));

	if (ret)
		return ret;

	ret = isp_rom_command(link, "G %u T", ISP_STAGING);
	/* The reset may cut the reply short. The caller finds out if it happened. */
	return ret == -ETIMEDOUT || ret == -EBADMSG ? 0 : ret;
}

/* Returns -EBUSY if the ROM has started afresh, -EALREADY if it never stopped. */
static int check_left(struct isp_link *link)
{
	int ret = isp_link_set_flow(link, false);

	ret = ret ?: ask(link, QUESTIONS, brief_ms(link));
	if (ret != -ETIMEDOUT)
		return ret ?: -EBUSY;
	ret = expect(link, "\r\n", ISP_REPLY_NUMBER, ISP_INVALID_COMMAND, brief_ms(link));
	return ret == -ETIMEDOUT ? 0 : ret ?: -EALREADY;
}

int isp_rom_leave(struct isp_link *link)
{
	int ret = link->has_pins ? isp_rom_reset(link) ?: check_left(link) : -EALREADY;

	/* There is no DTR, or it is not wired to the reset pin. */
	if (ret == -EALREADY)
		ret = reset_from_ram(link) ?: check_left(link);
	return ret == -EALREADY ? -EBUSY : ret;
}
