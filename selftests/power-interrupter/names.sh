#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A name stays with its board while the cable is renumbered.
# timeout: 400

. "${0%/*}/../lib/lib.sh"

CONF=/etc/fieldio.conf

scan() { fieldctl scan power-interrupter "$PORTS/cable" "$@"; }
addresses() { sim cable get address | xargs; }

# configure NAME:ADDRESS...
configure() {
	local board

	defer put $CONF ''
	for board; do
		printf '%s\n' "[${board%:*}]" type=power-interrupter "port=$PORTS/cable" \
			"address=${board#*:}" baud=230400
	done >$CONF
}

up() {
	defer fieldctl down
	fieldctl up
}

test_assign_new_moves_only_the_new_board_and_skips_a_dead_ones_address() {
	sim_start cable power-interrupter --baud 230400 --address 1,3,64 --id 0x10,0x21,0x33
	configure pump:1 door:2 lamp:3
	up
	gpio_hold pump 0=1
	scan --assign-new 1 --json >table 2>said
	expect_output '1 3 4' addresses
	expect_match "$(<table)" '^\[\{"address":4,[^{]*$'
	expect_match "$(<said)" "address 2 stays with door.*replace"
	expect_logged cable '@64 request 08:' 1
	gpio_set lamp 1=1
	expect_transitions cable '@1 1 on' '@3 2 on'
}

test_assign_new_parts_boards_that_share_an_address() {
	sim_start cable power-interrupter --baud 230400 --address 2,64,64,7,7 --id 1,2,3,4,5
	scan --baud 230400 --assign-new 1 >/dev/null 2>&1
	expect_sim cable %1 address 2
	expect_output '1 2 3 4 5' eval 'sim cable get address | sort -n | xargs'
}

test_assign_new_with_no_new_board_writes_nothing() {
	sim_start cable power-interrupter --baud 230400 --address 2
	expect_failure 'no board is at address 64' scan --baud 230400 --assign-new 1
	expect_not_logged cable ' request 08:'
	expect_error 2 'not both' scan --assign-new 1 --assign 1
}

test_assign_tells_which_names_would_change_boards_and_check_and_up_notice() {
	sim_start cable power-interrupter --baud 230400 --address 1,2,3 --id 0x10,0x21,0x33
	configure pump:1 door:2 lamp:3
	expect_failure 'so pump, lamp would have other boards.*--assign-new.*--yes' \
		scan --baud 230400 --assign 1 </dev/null
	expect_not_logged cable ' request 08:'

	up
	fieldctl check >/dev/null
	scan --assign 1 --yes >/dev/null 2>&1
	expect_output '3 2 1' addresses
	expect_failure "$CONF:1: pump: it runs with 'address = 3'" fieldctl check
	expect_failure "pump: .*'address = 3'.*lamp: .*'address = 1'" fieldctl up
	[[ $OUTPUT != *door* ]]
}

test_check_and_up_notice_another_speed() {
	sim_start cable power-interrupter --baud 230400 --address 1
	configure pump:1
	up
	fieldctl config pump speed=9600 --yes 2>/dev/null
	expect_failure "pump: it runs with 'baud = 9600'" fieldctl check
	expect_error 1 "pump: it runs with 'baud = 9600'" fieldctl up
}

run_cases
