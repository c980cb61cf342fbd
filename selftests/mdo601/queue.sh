#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A transmit queue that is full or does not move. The plug discipline holds frames until told.
# modules: sch_prio sch_plug cls_u32

. "${0%/*}/common.sh"

setup() { attach_across_pair; }

only_later_writes_run() {
	wait_for put "$MOD/outputs" 4/4
	expect_commands 05FF0080
}

queued() { tc -s qdisc show dev bus | awk '$1 == "backlog" { print $3; exit }'; }

test_a_stalled_queue_holds_one_sync_and_no_command() {
	tc qdisc add dev bus root plug limit 10000
	wait_offline mod
	expect_failure 'Host is down' put "$MOD/outputs" 2/2
	expect_output 1p queued
	tc qdisc change dev bus root plug release_indefinite
	only_later_writes_run
}

test_a_queue_that_others_have_filled_is_left_alone() {
	tc qdisc add dev bus root plug limit 64
	cangen bus -I 305 -g 0 -n 10 -i
	expect_failure 'Host is down' put "$MOD/outputs" 2/2
	expect_output 4p queued
	tc qdisc change dev bus root plug release_indefinite
	only_later_writes_run
}

test_a_command_that_sticks_in_the_queue_is_withdrawn() {
	tc qdisc add dev bus root handle 1: prio
	tc qdisc add dev bus parent 1:3 handle 3: plug limit 10000
	tc filter add dev bus parent 1: protocol all u32 match u32 0x02020000 0xffffffff at 0 flowid 1:3
	expect_failure 'timed out' put "$MOD/outputs" 2/2
	expect_output 0p queued
	tc qdisc change dev bus parent 1:3 handle 3: plug release_indefinite
	only_later_writes_run
}

run_cases
