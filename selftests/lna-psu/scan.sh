#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# fieldctl scan, which only ever reads.

. "${0%/*}/common.sh"

scan() {
	fieldctl scan lna-psu "$PORTS/cable" --json "$@" >found 2>notices
	expect_not_logged cable 'request 05'
}

# expect_found ADDRESS...
expect_found() {
	expect_equal "$(grep -oE '"address": ?[0-9]+' found | tr -dc '0-9\n' | xargs)" "$*"
}

finds_a_lone_supply() {
	sim_start cable lna-psu --address 200 --baud 19200 --id 0xc0ffee --broadcast-reply "$1"
	scan
	expect_found 200
	expect_match "$(<found)" '19200.*"00c0ffee".*"LNA-PSU 1.0"'
	not grep -q Scanning notices
}
add_case "a lone supply that answers FFh as itself needs no walk" finds_a_lone_supply own
add_case "a lone supply that answers FFh as FFh needs no walk" finds_a_lone_supply ff

test_a_supply_that_ignores_the_broadcast_is_found_by_address() {
	sim_start cable lna-psu --address 3 --baud 9600 --broadcast-reply none
	scan --address 2-3
	expect_found 3
}

test_colliding_replies_lead_to_a_walk() {
	sim_start cable lna-psu --address 1-127,129-254
	scan --baud 115200
	expect_found {1..127} {129..254}
}

test_supplies_at_one_address_are_pointed_out() {
	sim_start cable lna-psu --address 1,1,2
	scan --baud 115200 --address 1-2
	expect_found 2
	grep -q 'address 1 answers but gives no ID' notices
}

test_an_attached_cable_keeps_working() {
	sim_start cable lna-psu --address 1,3
	attach lna-psu cable --name psu --address 1 --poll-ms 50
	scan --address 1-3
	expect_found 1 3
	put "$PSU/outputs" 1/1
	expect_transitions cable "@1 1 on"
}

test_an_empty_cable_is_an_error() {
	sim_start cable lna-psu --do 'fault silent'
	expect_error 1 "no lna-psu answered" \
		fieldctl scan lna-psu "$PORTS/cable" --address 1 --baud 115200
}

run_cases
