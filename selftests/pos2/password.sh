#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The password is tried once, follows a change, and is never shown.

. "${0%/*}/common.sh"

test_a_wrong_password_is_tried_once() {
	start --password 4321 --load 100 -- --reply-timeout 200
	put "$COUNTER/poll_ms" 10
	expect_failure 'Key was rejected' get "${WEIGHT}_raw"
	expect_error 1 'wrong password' fieldctl weigh counter
	expect_error 1 'wrong password' fieldctl zero counter
	scale 'fault silent'
	wait_offline counter
	scale clear
	wait_online counter
	expect_failure 'Key was rejected' get "${WEIGHT}_raw"
	expect_sim scale wrong-passwords 1

	expect_error 1 'wrong password' fieldctl config counter known-password=1111
	fieldctl config counter known-password=4321
	expect_file "${WEIGHT}_raw" 100
	expect_sim scale wrong-passwords 2
	expect_failure Invalid put "$COUNTER/password" 12345
}

test_a_lost_refusal_does_not_cost_a_second_try() {
	start --password 4321 --keeps-reply yes --do 'fault drop-reply cmd=3A count=1' -- --reply-timeout 200
	expect_failure 'Key was rejected' get "${WEIGHT}_raw"
	expect_logged scale 'event wrong-password' 1
}

test_a_lock_out_is_named() {
	start --wrong-passwords 5
	expect_failure 'revoked' get "${WEIGHT}_raw"
	expect_error 1 'error 170, locked' fieldctl tare counter
	expect_logged scale ' request 3.:' 1
}

test_the_driver_follows_a_change_and_shows_it_nowhere() {
	local trace

	start --password 8642 --load 100 -- --password 8642
	start_tracing
	scale 'fault echo'
	fieldctl config counter password=9753
	expect_file "${WEIGHT}_raw" 100
	expect_output $'9753\n0' scale 'get password; get wrong-passwords'

	trace=$(grep -o 'fieldio_.*' "$TRACING/trace")
	expect_match "$trace" $'len=12 02 09 16\n'
	not grep -E '38 36 34 32|39 37 35 33' <<<"$trace"
	fieldctl config counter >shown
	dmesg | cut -d']' -f2- >>shown
	not grep -E '8642|9753' shown
	expect_output 200 stat -c %a "$COUNTER/password"
}

# survives_a_change FAULT PASSWORD WRONG
survives_a_change() {
	start --load 100 -- --reply-timeout 200
	scale "fault $1 cmd=16 count=1"
	expect_error 1 'outcome is unknown' fieldctl config counter password=1234
	expect_file "${WEIGHT}_raw" 100
	expect_output "$2"$'\n'"$3" scale 'get password; get wrong-passwords'
}

add_case 'a change that ran without a reply' survives_a_change restart 1234 1
add_case 'a change that was lost' survives_a_change drop-request 0030 0

run_cases
