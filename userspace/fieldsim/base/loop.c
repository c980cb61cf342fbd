// SPDX-License-Identifier: GPL-2.0-only
/* The event loop: descriptors, timers and the signals that end it. */
#include <errno.h>
#include <signal.h>
#include <string.h>
#include <sys/epoll.h>
#include <sys/signalfd.h>
#include <sys/timerfd.h>
#include <time.h>
#include <unistd.h>

#include "base/base.h"

static struct timer *timers; /* soonest first, and in order of arrival among equals */
static struct watch clock_watch, signal_watch;
static int64_t clock_due;
static int epoll_fd;
static bool quitting;

int64_t now(void)
{
	struct timespec time;

	clock_gettime(CLOCK_MONOTONIC, &time);
	return time.tv_sec * NS_PER_S + time.tv_nsec;
}

void timer_stop(struct timer *timer)
{
	for (struct timer **link = &timers; *link; link = &(*link)->next) {
		if (*link == timer) {
			*link = timer->next;
			break;
		}
	}
	timer->due = 0;
}

void timer_at(struct timer *timer, int64_t due, void (*fire)(void *), void *arg)
{
	struct timer **link = &timers;

	timer_stop(timer);
	while (*link && (*link)->due <= due)
		link = &(*link)->next;
	*timer = (struct timer){ .due = due, .fire = fire, .arg = arg, .next = *link };
	*link = timer;
}

void timer_after(struct timer *timer, int64_t ms, void (*fire)(void *), void *arg)
{
	timer_at(timer, now() + ms * NS_PER_MS, fire, arg);
}

static void run_timers(void)
{
	struct itimerspec spec = { 0 };

	while (timers && timers->due <= now()) {
		struct timer *timer = timers;

		timer_stop(timer);
		timer->fire(timer->arg);
	}
	if (!timers || timers->due == clock_due)
		return;
	clock_due = timers->due;
	spec.it_value.tv_sec = clock_due / NS_PER_S;
	spec.it_value.tv_nsec = clock_due % NS_PER_S;
	timerfd_settime(clock_watch.fd, TFD_TIMER_ABSTIME, &spec, NULL);
}

int watch_add(struct watch *watch, bool edge_triggered)
{
	struct epoll_event event = {
		.events = EPOLLIN | (edge_triggered ? EPOLLET : 0),
		.data.ptr = watch,
	};

	return epoll_ctl(epoll_fd, EPOLL_CTL_ADD, watch->fd, &event);
}

void watch_close(struct watch *watch)
{
	if (watch->fd < 0)
		return;
	epoll_ctl(epoll_fd, EPOLL_CTL_DEL, watch->fd, NULL);
	close(watch->fd);
	watch->fd = -1;
}

void loop_quit(void)
{
	quitting = true;
}

static void woken(struct watch *watch)
{
	if (watch == &signal_watch)
		loop_quit();
}

void loop_init(void)
{
	sigset_t signals;

	signal(SIGPIPE, SIG_IGN);
	/* Reading a terminal from a background job then fails and does not stop us. */
	signal(SIGTTIN, SIG_IGN);
	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGHUP);
	sigprocmask(SIG_BLOCK, &signals, NULL);

	epoll_fd = epoll_create1(0);
	clock_watch = (struct watch){ timerfd_create(CLOCK_MONOTONIC, 0), woken };
	signal_watch = (struct watch){ signalfd(-1, &signals, 0), woken };
	if (watch_add(&clock_watch, true) || watch_add(&signal_watch, true))
		die("cannot make the event loop: %s", strerror(errno));
}

void loop_run(void (*idle)(void))
{
	while (!quitting) {
		struct epoll_event event;

		run_timers();
		idle();
		/* One at a time, because a handler may close another watch. */
		if (epoll_wait(epoll_fd, &event, 1, -1) == 1) {
			struct watch *watch = event.data.ptr;

			watch->ready(watch);
		}
	}
}
