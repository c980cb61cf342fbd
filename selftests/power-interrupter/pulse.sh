#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The board-timed pulse, and what it means for restoring.

. "${0%/*}/../lib/lib.sh"

RACK=$DEVICES/rack

setup() { start_device cable power-interrupter rack -- --poll-ms 100; }

test_the_board_times_the_pulse() {
	put "$RACK/pulse" '8 500'
	wait_for logged cable 'output 4 off pulse-end'
	expect_logged cable ' request 78: 02 .. 40 04 78 08 F4 01 ..$' 1
	expect_not_logged cable ' request 77:'
	expect_transitions cable "4 on" "4 off"
}

test_bad_values_switch_nothing() {
	local value

	for value in 1 '1 x' 'g 5' '1 5 5' '1 -5'; do
		expect_failure 'Invalid argument' put "$RACK/pulse" "$value"
	done
	for value in '0 5' '10 5' '1 0' '1 65536'; do
		expect_failure 'out of range' put "$RACK/pulse" "$value"
	done
	expect_not_logged cable ' request 78:'
}

test_a_lost_reply_is_recalled_without_a_second_pulse() {
	sim cable fault drop-reply cmd=78 count=1
	put "$RACK/pulse" '1 50'
	wait_for logged cable 'pulse-end'
	expect_transitions cable "1 on" "1 off"
}

test_a_board_that_a_pulse_restarts_is_not_pulsed_again() {
	sim cable fault restart cmd=78 count=1
	expect_failure 'timed out' put "$RACK/pulse" '1 5000'
	wait_for holds "$RACK/outputs" 0x0
	expect_logged cable ' request 78:' 1
}

test_a_board_that_does_not_replay_is_not_pulsed_again() {
	sim cable set replay no ';' fault drop-reply cmd=78 count=1
	expect_failure 'timed out' put "$RACK/pulse" '1 50'
	expect_logged cable ' request 78:' 1
}

test_a_restart_too_quick_to_go_offline_is_restored() {
	put "$RACK/on_return" restore
	put "$RACK/outputs" 0x6
	sim cable restart
	wait_for_sim cable outputs 0x6
}

test_a_pulse_is_no_part_of_the_restored_state() {
	put "$RACK/on_return" restore
	put "$RACK/outputs" 0x1
	put "$RACK/pulse" '2 60000'
	expect_file "$RACK/outputs" 0x3
	sim cable restart
	wait_for_sim cable outputs 0x1
	expect_file "$RACK/outputs" 0x1
	expect_logged cable 'output 2 on' 1
}

test_the_end_of_a_pulse_is_not_taken_for_a_restart() {
	put "$RACK/on_return" restore
	put "$RACK/outputs" 0x3
	put "$RACK/pulse" '1 50'
	wait_for logged cable 'pulse-end'
	pause 1
	expect_logged cable ' request 77:' 1
	expect_file "$RACK/outputs" 0x2
}

test_a_pulse_that_overruns_is_not_restored_to_on() {
	put "$RACK/on_return" restore
	put "$RACK/poll_ms" 0
	put "$RACK/pulse" '1 1000'
	# The relay is still on when the driver expects the end, as with a slow clock.
	sim cable set stuck 0x1
	pause 1.5
	expect_file "$RACK/outputs" 0x1
	sim cable set stuck 0 ';' set outputs 0
	expect_file "$RACK/outputs" 0x0
	expect_not_logged cable ' request 77:'
}

run_cases
