#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Changing the address and the speed: registers 63 and 43.

. "${0%/*}/common.sh"

start() {
	start_device cable lna-psu psu "$@" -- --address 1 --baud 115200 --poll-ms 0
}

moves() {
	start --address 1,2 --change-reply "$1"
	fieldctl config psu address=252 speed=500000 2>notices
	expect_logged cable 'request 05' 2
	expect_file "$PSU/address" 252
	expect_file "$PSU/baud" 500000
	expect_output 2 grep -c 'now at .* saved configuration' notices
	put "$PSU/outputs" 1/1
	expect_transitions cable "@252 1 on"
	expect_sim cable @252 baud 500000
}
for reply in old new none; do
	add_case "a supply stays reachable if its reply to a move is $reply" moves $reply
done

test_every_speed_has_its_code() {
	local speed

	start
	for speed in 9600 19200 38400 57600 230400 460800 576000 921600 115200; do
		expect_match "$(fieldctl config psu speed=$speed speed 2>/dev/null)" " $speed\$"
	done
}

test_an_address_in_use_is_refused() {
	start --address 1,2,4 --baud 115200,115200,9600
	attach lna-psu cable --name absent --address 3 --wait
	expect_error 1 "address 2 is in use" fieldctl config psu address=2
	expect_error 1 "address 3 is in use" fieldctl config psu address=3
	expect_error 1 "address 4 is in use at 9600" fieldctl config psu address=4 speed=9600
	fieldctl config psu address=1 speed=115200
	expect_not_logged cable 'request 05'
}

test_a_move_that_fails_leaves_the_supply_attached() {
	start
	sim cable fault refuse 5 cmd=05 count=1
	expect_error 1 "refused with error 5" fieldctl config psu speed=9600
	sim cable fault drop-request cmd=05 count=1
	expect_error 1 "still answers as before" fieldctl config psu address=9
	put "$PSU/outputs" 1/1
	expect_transitions cable "@1 1 on"
}

test_an_interrupted_move_is_still_followed() {
	start --change-reply none
	background fieldctl config psu address=9
	wait_for logged cable 'event address 9'
	stop $!
	expect_file "$PSU/address" 9
}

run_cases
