#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A port that has delivered one reply twice syncs before every command from then on.

. "${0%/*}/types.sh"

BOX=$DEVICES/box

start() {
	start_device cable "$1" box -- --poll-ms 0 ${ADDRESS[$1]:+--address "${ADDRESS[$1]}"}
}

# Sets COST to the exchanges that a second read takes.
measure_read() {
	answers box
	COST=$(<"$BOX/statistics/exchanges")
	answers box
	COST=$(($(<"$BOX/statistics/exchanges") - COST))
}

# reads_cost FACTOR TYPE FAULT...: so many times as much, once these faults have struck.
reads_cost() {
	local before fault

	start "$2"
	measure_read
	before=$COST
	for fault in "${@:3}"; do
		sim cable fault "$fault" count=1
		answers box
		expect_logged cable " fault $fault "
	done
	measure_read
	expect_equal $COST $(($1 * before))
}

for type in power8 power8-ke lna-psu pos2; do
	add_case "$type: a duplicate starts the syncs" reads_cost 2 $type duplicate
	add_case "$type: other faults do not" reads_cost 1 $type echo stray stray-after
done
add_case "power-interrupter: numbered replies need none" reads_cost 1 power-interrupter duplicate

test_the_replies_to_two_tries_are_no_duplicate() {
	start power8
	sim cable fault delay 450 cmd=47 count=1
	measure_read
	measure_read
	expect_equal $COST 1
}

test_a_copy_that_comes_during_the_next_command_counts_too() {
	start power8
	sim cable fault duplicate 200 cmd=44 count=1
	put "$BOX/outputs" 1/1
	measure_read
	measure_read
	expect_equal $COST 2
}

test_after_the_first_duplicate_no_other_confirms_a_switch() {
	start power8
	sim cable fault duplicate count=1
	answers box
	sim cable fault duplicate 200 match=E2044400 ';' fault drop-request match=E2044401
	put "$BOX/outputs" 1/1
	expect_failure "timed out" put "$BOX/outputs" 2/2
	expect_transitions cable "1 on"
	expect_match "$(dmesg | tail -n 5)" 'delivered a reply twice'
}

run_cases
