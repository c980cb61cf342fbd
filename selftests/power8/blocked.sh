#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Whatever happens between 04h and 05h, the unit does not stay blocked.

. "${0%/*}/unit.sh"

# killed_during CODE FAULT
killed_during() {
	start power8 -- --poll-ms 0 --reply-timeout 10s
	sim unit fault "$2" cmd="$1" count=1
	background fieldctl config hall beep=off --yes
	wait_for logged unit "fault $2 $1"
	expect_sim unit blocked yes
	stop $! KILL
	wait_for_sim unit blocked no
	put "$HALL/outputs" 1/1
	expect_transitions unit "1 on"
	expect_logged unit "event restart" 1
}

add_case "fieldctl is killed while 04h is unanswered" killed_during 04 drop-reply
add_case "fieldctl is killed during 41h" killed_during 41 drop-request
add_case "fieldctl is killed with 05h lost" killed_during 05 drop-request

test_ctrl_c_lets_the_change_finish() {
	start power8
	sim unit fault delay 1000 cmd=41
	background fieldctl config hall beep=off --yes
	wait_for logged unit "request 41"
	stop $! TERM
	expect_orders 04 '41 02 64 01 02 03 04 00 00 00 00' 05
}

test_a_refused_change_unblocks_the_unit() {
	start power8
	sim unit fault refuse 152 cmd=41
	expect_error 1 "refused with error 152" fieldctl config hall beep=off --yes
	expect_sim unit blocked no
}

# By one reading a blocked unit confirms a switch that it ignores.
test_no_switch_is_sent_while_the_reset_fails() {
	start power8 --blocked-reply ok
	sim unit fault refuse 150 cmd=05
	expect_error 1 "refused to restart" fieldctl config hall beep=off --yes
	expect_failure "Remote I/O error" put "$HALL/outputs" 1/1
	expect_not_logged unit "request 44"
	sim unit clear
	put "$HALL/outputs" 1/1
	expect_transitions unit "1 on"
}

test_a_unit_that_never_answers_a_reset_is_not_reset_for_ever() {
	start power8 -- --poll-ms 0
	sim unit fault drop-reply cmd=05
	expect_error 1 "outcome is unknown" fieldctl config hall beep=off --yes
	wait_for put "$HALL/outputs" 1/1
	expect_logged unit "event restart" 4
	expect_sim unit outputs 0x1
}

test_reset_frees_a_unit_that_something_else_blocked() {
	start power8 --blocked yes -- --poll-ms 0
	expect_failure "timed out" put "$HALL/outputs" 1/1
	fieldctl reset hall --yes
	put "$HALL/outputs" 2/2
	expect_transitions unit "2 on"
}

run_cases
