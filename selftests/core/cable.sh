#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Several boards on one cable.

. "${0%/*}/../lib/lib.sh"

setup() {
	sim_start cable power-interrupter --address 1,2,3
	attach power-interrupter cable --name rack --address 1,2,3 --poll-ms 0 >/dev/null
}

test_each_board_is_a_chip_of_its_own() {
	gpio_set rack-2 0=1
	gpio_set rack-3 3=1
	expect_transitions cable "@2 1 on" "@3 4 on"
	expect_file "$DEVICES/rack-1/outputs" 0x0
}

test_a_dead_board_does_not_take_the_others_with_it() {
	put "$DEVICES/rack-1/poll_ms" 100
	sim cable @1 fault silent
	wait_offline rack-1
	gpio_set rack-2 0=1
	expect_file "$DEVICES/rack-2/online" 1
	sim cable clear
	wait_online rack-1
	expect_transitions cable "@2 1 on"
}

test_callers_cannot_fill_the_cable_with_looks_for_a_dead_board() {
	sim cable @1 fault silent
	for _ in {1..50}; do
		! put "$DEVICES/rack-1/outputs" 1 2>/dev/null || fail "a silent board switched"
	done
	(($(<"$DEVICES/rack-1/statistics/timeouts") < 25))
}

test_a_late_reply_from_one_board_does_not_answer_for_another() {
	sim cable @1 fault delay 1800 cmd=77 count=1 ';' @2 fault silent
	expect_failure 'timed out' put "$DEVICES/rack-1/outputs" 1
	expect_failure 'timed out' put "$DEVICES/rack-2/outputs" 1
	expect_transitions cable "@1 1 on"
}

test_no_command_gets_the_sequence_number_that_its_board_saw_last() {
	local others value=0

	# One of these gaps brings the cable's counter round to the same number.
	for others in 254 255 256; do
		put "$DEVICES/rack-1/outputs" $((++value))
		for (( ; others; others--)); do put "$DEVICES/rack-2/outputs" 0; done
	done
	put "$DEVICES/rack-1/outputs" 4
	expect_logged cable '@1 request 77:' 4
	expect_sim cable @1 outputs 0x4
}

test_the_first_command_after_an_attach_runs_whatever_came_before() {
	local value

	for value in 1 2 3; do
		fieldctl detach "$PORTS/cable"
		fieldctl attach power-interrupter "$PORTS/cable" --name rack --address 1 >/dev/null
		put "$DEVICES/rack/outputs" $value
		expect_sim cable @1 outputs 0x$value
	done
}

test_with_polling_off_the_cable_is_quiet() {
	pause 0.5
	sim_clear_log cable
	pause 1.5
	expect_not_logged cable ' request '
	put "$DEVICES/rack-3/poll_ms" 50
	wait_for logged cable '@3 request 79:'
}

test_a_change_of_online_sends_a_uevent() {
	# shellcheck disable=SC2016
	background busybox uevent sh -c 'echo "$ACTION $FIELDIO_NAME $ONLINE" >>events'
	wait_for uevents_arrive
	sim cable @2 fault silent
	expect_failure 'timed out' put "$DEVICES/rack-2/outputs" 0
	wait_for grep -qx 'change rack-2 0' events
	sim cable clear
	wait_for cat "$DEVICES/rack-2/outputs" >/dev/null
	wait_for grep -qx 'change rack-2 1' events
}

uevents_arrive() {
	put "$DEVICES/rack-1/uevent" change
	grep -q rack-1 events
}

run_cases
