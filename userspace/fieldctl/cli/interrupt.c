// SPDX-License-Identifier: GPL-2.0-only
#include <errno.h>
#include <signal.h>
#include <time.h>

#include "cli/interrupt.h"
#include "cli/report.h"

static const int signals[] = { SIGINT, SIGTERM, SIGHUP, SIGQUIT };
static volatile sig_atomic_t caught;
static unsigned int deferred;

static void note_signal(int number)
{
	caught = 1;
}

static void mask_signals(int how, sigset_t *before)
{
	sigset_t set;

	sigemptyset(&set);
	for (size_t i = 0; i < ARRAY_SIZE(signals); i++)
		sigaddset(&set, signals[i]);
	sigprocmask(how, &set, before);
}

void interrupt_catch(void)
{
	struct sigaction action = { .sa_handler = note_signal }, before;

	for (size_t i = 0; i < ARRAY_SIZE(signals); i++) {
		sigaction(signals[i], NULL, &before);
		/* nohup means what it says, and so does an init script that ignores SIGTERM. */
		if ((signals[i] != SIGHUP && signals[i] != SIGTERM) || before.sa_handler != SIG_IGN)
			sigaction(signals[i], &action, NULL);
	}
	/* A reader that goes away must not end a job half way. */
	signal(SIGPIPE, SIG_IGN);
}

bool interrupted(void)
{
	return caught && !deferred;
}

int interrupt_check(const char *subject)
{
	return interrupted() ? fail(subject, "interrupted") : 0;
}

void interrupt_defer(void)
{
	if (!deferred++)
		mask_signals(SIG_BLOCK, NULL);
}

int interrupt_begin(const char *subject)
{
	int status = interrupt_check(subject);

	if (!status)
		interrupt_defer();
	return status;
}

void interrupt_allow(void)
{
	if (!--deferred)
		mask_signals(SIG_UNBLOCK, NULL);
}

int interrupt_poll(struct pollfd *fds, nfds_t count, int timeout_ms)
{
	struct timespec limit = { timeout_ms / 1000, timeout_ms % 1000 * 1000000L };
	sigset_t before;
	int ret = -1;

	mask_signals(SIG_BLOCK, &before);
	if (interrupted())
		errno = EINTR;
	else
		ret = ppoll(fds, count, timeout_ms < 0 ? NULL : &limit, &before);
	sigprocmask(SIG_SETMASK, &before, NULL);
	return ret;
}

bool interrupt_sleep(int ms)
{
	return interrupt_poll(NULL, 0, ms) == 0;
}
