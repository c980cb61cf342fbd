#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Waits and timers under failure, and on the devices that are special.

. "${0%/*}/../lib/lib.sh"

BOX=$DEVICES/box

# start TYPE [SIMULATOR-OPTION]... -- [ATTACH-OPTION]...
start() { start_device cable "$1" box "${@:2}"; }

is_waiting() { [[ $(<"/proc/$1/stat") == *') D '* ]]; }

# hold_back: output 1 has just gone off, and a write in the background waits to switch it on.
hold_back() {
	start power8 -- --min-off 1=4900ms
	put "$BOX/outputs" 3
	put "$BOX/outputs" 0/1
	background put "$BOX/outputs" 1/1 2>said
	WAITER=$!
	wait_for is_waiting "$WAITER"
	pause 0.2
}

test_a_wait_holds_up_neither_the_cable_nor_an_off() {
	hold_back
	put "$BOX/outputs" 4/6
	wait "$WAITER"
	expect_transitions cable "1 on" "2 on" "1 off" "2 off" "3 on" "1 on"
}

test_an_off_cancels_a_write_that_waits() {
	hold_back
	put "$BOX/outputs" 0/1
	not wait "$WAITER"
	expect_match "$(<said)" 'canceled'
	expect_sim cable outputs 0x2
}

test_a_write_that_is_killed_as_it_waits_is_never_sent() {
	hold_back
	stop "$WAITER" KILL
	pause 5
	expect_sim cable outputs 0x2
}

test_a_detach_ends_a_wait() {
	hold_back
	fieldctl detach box
	not wait "$WAITER"
	expect_match "$(<said)" 'No such device'
	expect_sim cable outputs 0x2
}

test_a_swap_in_soft_mode_waits_for_the_break() {
	start power8 --soft yes --soft-ms 200 --soft-singles yes --outputs 2 -- --interlock 1+2 \
		--min-off 100ms
	put "$BOX/outputs" 1/3
	wait_for_sim cable outputs 0x1
	expect_transitions cable "2 off" "1 on"
	expect_apart cable 100 '2 off' '1 on'
}

test_in_soft_mode_a_line_that_is_on_its_way_counts_as_on() {
	start power8 --soft yes --soft-ms 255 --soft-singles yes -- --interlock 1+2
	put "$BOX/outputs" 2/2
	expect_failure deadlock put "$BOX/outputs" 1/1
	wait_for_sim cable outputs 0x2
}

test_min_off_and_max_on_count_from_a_keypad_change() {
	start power8 --outputs 1 -- --min-off 1=400ms --max-on 2=400ms --poll-ms 100
	sim cable toggle 1 ';' toggle 2
	put "$BOX/outputs" 1/1
	wait_for_sim cable outputs 0x1
	expect_apart cable 400 '1 off' '1 on'
	expect_apart cable 400 '2 on' '2 off'
}

test_an_on_that_is_in_doubt_blocks_its_partner() {
	start power8 -- --interlock 1+2 --poll-ms 0 --reply-timeout $((100 * SLOWNESS))ms
	sim cable fault drop-reply cmd=44 ';' fault drop-reply cmd=45
	expect_failure 'timed out' put "$BOX/outputs" 2/2
	sim cable clear
	wait_for cat "$BOX/outputs" >/dev/null
	expect_failure deadlock put "$BOX/outputs" 1/1
	expect_transitions cable "2 on"
}

test_a_relay_that_sticks_stops_a_swap() {
	start lna-psu --outputs 2 --stuck 2 -- --address 1 --interlock 1+2
	expect_failure 'Input/output error' put "$BOX/outputs" 1/3
	expect_transitions cable
}

test_writing_a_line_on_renews_its_limit() {
	start power8 -- --max-on $((1500 * SLOWNESS))ms
	for _ in 1 2 3 4 5; do
		put "$BOX/outputs" 1/1
		pause "$((SLOWNESS / 2)).$((SLOWNESS % 2 * 5))"
	done
	expect_transitions cable "1 on"
	wait_for_sim cable outputs 0x0
}

test_a_line_that_is_on_at_the_attach_has_its_limit() {
	start power8 --outputs 3 -- --max-on 1=300ms
	wait_for_sim cable outputs 0x2
}

test_a_line_whose_limit_ended_in_an_outage_is_not_restored() {
	start power8 -- --max-on 1=$((800 * SLOWNESS))ms --on-return restore --reconnect
	put "$BOX/outputs" 3
	sim cable unplug ';' restart
	sim_clear_log cable
	wait_for kernel_said 'cannot switch outputs 0x1 off in time'
	sim cable plug
	wait_for_sim cable outputs 0x2
	expect_transitions cable "2 on"
}

test_a_pulse_that_an_outage_outlasts_is_logged_and_ended() {
	start power8 -- --reconnect --poll-ms 0
	put "$BOX/pulse" "4 $((800 * SLOWNESS))"
	sim cable unplug
	wait_for kernel_said 'cannot switch outputs 0x4 off in time'
	sim cable plug
	wait_for_sim cable outputs 0x0
}

test_a_pulse_whose_start_is_in_doubt_still_ends() {
	start power8 -- --poll-ms 0 --reply-timeout $((100 * SLOWNESS))ms
	sim cable fault drop-reply count=3
	expect_failure 'timed out' put "$BOX/pulse" '1 100'
	wait_for_sim cable outputs 0x0
	expect_transitions cable "1 on" "1 off"
}

test_a_pulse_is_not_restored_after_a_restart() {
	start power8 -- --on-return restore --reconnect
	put "$BOX/outputs" 2
	put "$BOX/pulse" '1 60000'
	sim cable unplug ';' restart ';' plug
	wait_for_sim cable outputs 0x2
	expect_logged cable 'output 1 on' 1
}

test_a_cycle_completes_if_its_caller_dies_between_two_frames() {
	start power8-ke --outputs 3 -- --reply-timeout 5s --poll-ms 0
	sim cable fault delay 2000 cmd=0D count=1
	background fieldctl cycle box 1+2 300ms
	wait_for logged cable 'output 1 off'
	stop $! KILL
	wait_for logged cable 'output 2 on'
	expect_transitions cable "1 off" "2 off" "1 on" "2 on"
	expect_apart cable 300 '2 off' '2 on'
}

test_a_cycle_that_fails_switches_nothing_on_that_was_off() {
	start power8 --outputs 1 -- --poll-ms 0 --reply-timeout $((100 * SLOWNESS))ms
	sim cable fault drop-reply count=3
	expect_failure 'timed out' put "$BOX/cycle" '3 100'
	wait_for logged cable 'output 1 on'
	expect_file "$BOX/outputs" 0x1
}

test_a_cycle_that_fails_leaves_a_cycle_to_end() {
	start modbus-rtu --outputs 1 -- --address 1 --outputs 8
	put "$BOX/cycle" "1 $((800 * SLOWNESS))"
	sim cable fault refuse 6 cmd=05 count=1
	not put "$BOX/cycle" '1 100' 2>/dev/null
	wait_for_sim cable outputs 0x1
}

test_a_cycle_that_fails_leaves_a_pulse_to_end() {
	start power8 -- --poll-ms 0 --reply-timeout $((100 * SLOWNESS))ms
	put "$BOX/pulse" "1 $((1500 * SLOWNESS))"
	sim cable fault drop-request count=3
	expect_failure 'timed out' put "$BOX/cycle" '1 100'
	wait_for_sim cable outputs 0x0
	expect_transitions cable "1 on" "1 off"
}

test_a_cycle_outlasts_a_board_that_is_busy() {
	start modbus-rtu --outputs 1 -- --address 1 --outputs 8 --poll-ms 0
	put "$BOX/cycle" "1 $((500 * SLOWNESS))"
	sim cable fault refuse 6 cmd=05 count=2
	wait_for_sim cable outputs 0x1
}

test_an_on_that_is_always_refused_is_given_up() {
	start modbus-rtu --outputs 1 -- --address 1 --outputs 8 --poll-ms 50
	put "$BOX/cycle" "1 $((500 * SLOWNESS))"
	sim cable fault refuse 4 cmd=05
	wait_for kernel_said 'cannot switch on outputs 0x1/0x1: -(EREMOTEIO|121)'
	sim cable clear
	expect_file "$BOX/outputs" 0x0
}

test_a_pulse_whose_second_try_is_refused_still_ends() {
	start modbus-rtu -- --address 1 --outputs 8 --poll-ms 0 --reply-timeout $((100 * SLOWNESS))ms
	sim cable fault drop-reply cmd=05 count=1 ';' fault refuse 6 cmd=05 skip=1 count=1
	put "$BOX/pulse" '1 100' 2>/dev/null || :
	wait_for logged cable 'output 1 off'
	expect_kernel_said 'it is busy'
}

test_offs_that_are_refused_together_are_tried_apart() {
	start modbus-rtu -- --address 1 --outputs 8
	put "$BOX/pulse" "3 $((500 * SLOWNESS))"
	sim cable fault refuse 2 cmd=0F
	wait_for_sim cable outputs 0x0
}

test_an_off_is_delivered_to_a_board_that_refuses_to_be_read() {
	start modbus-rtu -- --address 1 --outputs 8 --inputs 8 --reconnect
	put "$BOX/pulse" "10 $((800 * SLOWNESS))"
	sim cable unplug
	wait_for kernel_said 'cannot switch outputs 0x10 off in time'
	sim cable fault refuse 4 cmd=02 ';' plug
	wait_for_sim cable outputs 0x0
	expect_failure 'Remote I/O error' cat "$BOX/outputs"
}

test_an_off_stops_a_cycles_on_that_is_under_way() {
	start modbus-rtu --outputs 1 -- --address 1 --outputs 8 --interlock 1+2 --poll-ms 0 \
		--reply-timeout 5s
	put "$BOX/cycle" "1 $((500 * SLOWNESS))"
	sim_clear_log cable
	sim cable fault delay $((1000 * SLOWNESS)) cmd=01 count=1
	wait_for logged cable 'request 01'
	put "$BOX/outputs" 0/1
	expect_transitions cable
}

test_a_cycle_gives_way_to_a_partner_that_came_on() {
	start power8 --outputs 1 -- --interlock 1+2
	put "$BOX/cycle" "1 $((800 * SLOWNESS))"
	put "$BOX/outputs" 2/2
	wait_for kernel_said 'cannot switch on outputs 0x1/0x1: -(EDEADLK|35)'
	expect_transitions cable "1 off" "2 on"
}

test_a_detach_switches_nothing_and_tells_what_it_cuts_short() {
	start power8 --outputs 8 --
	put "$BOX/pulse" '4 60000'
	put "$BOX/cycle" '8 60000'
	fieldctl detach box
	expect_kernel_said 'detach: outputs 0x4 were due to go off'
	expect_kernel_said 'detach: outputs 0x8 were due to come on'
	expect_transitions cable "3 on" "4 off"
}

test_the_boards_own_pulse_keeps_the_rules() {
	start power-interrupter -- --interlock 1+2 --stagger 200ms
	put "$BOX/pulse" '5 60000'
	expect_logged cable 'request 78' 2
	expect_apart cable 200 '1 on' '3 on'
	expect_failure deadlock put "$BOX/outputs" 2/2
}

test_a_board_that_inverts_is_not_asked_to_pulse_a_ruled_line_that_is_on() {
	start power-interrupter --pulse invert --outputs 1 -- --interlock 1+2
	put "$BOX/pulse" '1 100'
	wait_for_sim cable outputs 0x0
	expect_not_logged cable 'request 78'
}

test_nor_one_that_was_written_on_during_its_pulse() {
	start power-interrupter --pulse invert -- --max-on 1=1h
	put "$BOX/pulse" '1 60000'
	put "$BOX/outputs" 1/1
	put "$BOX/pulse" '1 100'
	wait_for_sim cable outputs 0x0
	expect_logged cable 'request 78' 1
}

run_cases
