# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# The kernel's log and its trace.

TRACING=/sys/kernel/tracing

# kernel_said REGEX, expect_kernel_said REGEX: since this file began.
kernel_said() { dmesg | grep -qE -- "$1"; }
expect_kernel_said() { kernel_said "$1" || fail "the kernel did not say /$1/"; }

# start_tracing: until the case ends, $TRACING/trace collects our events from now on.
start_tracing() {
	put $TRACING/trace ''
	put $TRACING/events/fieldio/enable 1
	defer put $TRACING/events/fieldio/enable 0
}
