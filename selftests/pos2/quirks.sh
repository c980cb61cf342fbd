#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What real scales do, both readings of the manual, and faults on the wire.

. "${0%/*}/common.sh"

# works_with SIMULATOR-OPTION...
works_with() {
	start --load 1350 "$@"
	expect_file "${WEIGHT}_input" 1.350000
	expect_file "$IIO/in_count3_fine_raw" 13500
	put "$IIO/tare" 1
	fieldctl config counter keypad=locked
	expect_file "${TARE}_raw" 1350
	expect_ran 31 1
	expect_file "$COUNTER/statistics/retries" 0
}

add_case 'stray NAKs before the ACK' works_with --stray-naks 2
add_case 'replies with no ACK' works_with --ack no
add_case 'an ACK after the byte timeout' works_with --ack-ms 100 --reply-ms 20
add_case 'replies with the codes that the manual prints' works_with --printed-codes yes
add_case 'an E8h reply of 25 bytes' works_with --e8 25
add_case 'any password passes' works_with --check-password no --password 7777
add_case 'an adapter that echoes and splits' works_with --do 'fault echo' --do 'fault split 5'
add_case 'a scale that keeps its reply' works_with --keeps-reply yes
add_case 'a scale at 115200 baud' works_with --baud 115200

test_control_values_inside_a_frame() {
	start --max 65535 --load $((0x0615 + 0x0502)) --tare $((0x0502))
	expect_file "${WEIGHT}_raw" $((0x0615))
	expect_file "${TARE}_raw" $((0x0502))
}

test_a_scale_that_lacks_the_optional_commands() {
	start --load 5 --do 'fault refuse 120 cmd=12' --do 'fault refuse 120 cmd=E5'
	expect_file "${WEIGHT}_input" 0.005000
}

test_silence_on_e8h_leaves_raw_values_and_guesses_no_unit() {
	start --load 1350 --e8 silent -- --reply-timeout 200
	expect_kernel_said 'give --exponent'
	expect_file "${WEIGHT}_raw" 1350
	expect_failure 'No data' get "${WEIGHT}_input"
	expect_failure 'No data' get "$IIO/capacity"
	expect_error 1 'attach it with --exponent' fieldctl weigh counter
	expect_file "$COUNTER/online" 1
	scale 'set e8 24'
	expect_file "${WEIGHT}_input" 1.350000
}

test_silence_on_e8h_costs_one_short_try_at_a_return() {
	start --load 1350 --e8 ack-only -- --exponent -2 --reply-timeout 200
	expect_file "${WEIGHT}_input" 13.500000
	go_away_and_return 'set load 100'
	sim_clear_log scale
	put "$COUNTER/poll_ms" 20
	wait_online counter
	expect_file "${WEIGHT}_input" 1.000000
	pause 0.3
	expect_ran E8 1
	expect_file "$COUNTER/online" 1
}

test_the_scales_own_exponent_wins_over_the_option() {
	start --load 1350 --exponent -4 -- --exponent -2
	expect_file "${WEIGHT}_input" 0.135000
}

# writes_characteristics LAYOUT WRITES
writes_characteristics() {
	start --e9 "$1" --flags 0x10 --load 100
	fieldctl config counter --yes exponent=-2 capacity=300 plus-2e=on
	expect_ran E9 "$2"
	expect_output $'-2\n30000\n0x18\n40\n5\n3\nnormal' \
		scale 'get exponent; get max; get flags; get min; get step2; get points; get mode'
	expect_file "${WEIGHT}_input" 1.000000
}

add_case 'an E9h of 28 bytes' writes_characteristics 28 1
add_case 'an E9h of 27 bytes' writes_characteristics 27 2
add_case 'an E9h that is stored shifted is mended' writes_characteristics shifted 2

test_enq_recovers_a_lost_reply_and_nothing_runs_twice() {
	start --load 100 --keeps-reply yes -- --reply-timeout 200
	scale 'fault drop-reply cmd=31 count=1; fault corrupt 3 cmd=28 count=1'
	scale 'fault drop-reply cmd=08 count=1; fault drop-reply cmd=30 count=1'
	put "$IIO/tare" 1
	put "$IIO/zero" 1
	fieldctl drawer counter
	fieldctl key counter tare
	expect_logged scale ' request (31|30|28|08):' 4
	expect_logged scale ' replay (31|30|28|08): 05' 4
}

test_a_lost_reply_that_the_scale_does_not_keep_leaves_the_outcome_unknown() {
	start --load 100 -- --reply-timeout 200
	scale 'fault drop-reply cmd=31 count=1'
	expect_error 1 'outcome is unknown' fieldctl tare counter
	expect_file "${TARE}_raw" 100
	expect_ran 31 1
}

test_a_command_that_may_have_run_is_not_sent_again() {
	start --load 100 -- --reply-timeout 200
	scale 'fault restart cmd=28 count=1; fault restart cmd=31 count=1'
	expect_error 1 'outcome is unknown' fieldctl drawer counter
	expect_file "${WEIGHT}_raw" 100
	expect_failure 'timed out' put "$IIO/tare" 1
	expect_file "${WEIGHT}_raw" 100
	expect_ran 28 1
	expect_ran 31 1
}

test_a_command_that_got_a_nak_is_sent_again() {
	start
	scale 'fault nak cmd=28 count=1'
	fieldctl drawer counter
	expect_sim scale drawer-openings 1
}

test_a_late_reply_is_not_the_next_weight() {
	start --load 100 -- --reply-timeout 200
	scale 'fault delay 1200 cmd=3A count=1'
	expect_failure 'timed out' get "${WEIGHT}_raw"
	scale 'set load 200'
	wait_for get "${WEIGHT}_raw"
	expect_equal "$CONTENT" 200
}

test_a_duplicate_reply_is_not_the_next_weight() {
	local weight

	start
	scale 'set ramp 1; fault duplicate 3 cmd=3A'
	for weight in {1..10}; do expect_file "${WEIGHT}_raw" "$weight"; done
}

run_cases
