#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Replies name no request in either protocol. None may pass for another's.

. "${0%/*}/unit.sh"

# late_reply TYPE FIRST-REQUEST SECOND-REQUEST
late_reply() {
	start "$1" -- --poll-ms 0
	# The first try's reply ends the second try, whose own comes during the next switch.
	sim unit fault delay 450 match="$2" count=2 ';' fault drop-request match="$3"
	put "$HALL/outputs" 1/1
	expect_failure "timed out" put "$HALL/outputs" 2/2
	expect_transitions unit "1 on"
}

add_case "MposPWR: a late reply does not confirm the next switch" late_reply power8 E2044400 E2044401
add_case "KE: a late reply does not confirm the next switch" late_reply power8-ke A40D00 A40D01

# doubled_reply TYPE FIRST-REQUEST SECOND-REQUEST
doubled_reply() {
	start "$1" -- --poll-ms 0 --always-sync
	sim unit fault duplicate 200 match="$2" ';' fault drop-request match="$3"
	put "$HALL/outputs" 1/1
	expect_failure "timed out" put "$HALL/outputs" 2/2
	expect_transitions unit "1 on"
}

add_case "MposPWR: with --always-sync a doubled reply confirms nothing" doubled_reply power8 E2044400 E2044401
add_case "KE: with --always-sync a doubled reply confirms nothing" doubled_reply power8-ke A40D00 A40D01

# stray_frame TYPE SWITCH-CODE BYTE...: it arrives in place of the reply to the first try.
stray_frame() {
	start "$1" -- --poll-ms 0 --reply-timeout 1500ms
	sim unit fault drop-request cmd="$2" count=1
	put "$HALL/outputs" 1/1 &
	wait_for logged unit "fault drop-request"
	sim unit inject "${@:3}"
	wait $!
	expect_transitions unit "1 on"
}

# The echoes of 40h and 47h, a reply to 47h, one to 40h, and a damaged refusal.
add_case "MposPWR: other frames neither confirm nor refuse a switch" stray_frame power8 44 \
	E2 03 40 92 E2 03 47 11 E2 05 00 01 02 12 E2 0D 00 03 64 01 02 03 04 00 00 00 00 07 E2 03 98 06
# The replies to 05h and 0Eh, and a damaged echo.
add_case "KE: other frames do not confirm a switch" stray_frame power8-ke 0D \
	A4 0F A4 01 00 A4 0D 00 00 93

test_a_module_that_refuses_everything_is_not_attached() {
	sim_start unit power8 --do "fault refuse 150"
	expect_error 1 "answer" attach power8 unit --name hall --baud 9600
}

run_cases
