#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A device that restarts at another speed.

. "${0%/*}/common.sh"

QUICK=(--reply-timeout $((100 * SLOWNESS))ms --poll-ms 100)

it_is_found_again() {
	sim_start cable "$1"
	attach_as box "$1" cable "${QUICK[@]}"
	sim cable set baud 57600
	wait_offline box
	wait_online box
	expect_file "$BOX/baud" 57600
	answers box
	[[ $1 == pos2 ]] || expect_transitions cable
}

for type in power-interrupter power8 lna-psu pos2; do
	add_case "$type: it is found again" it_is_found_again $type
done

test_no_other_speed_is_tried_if_one_was_given_or_the_cable_is_shared() {
	start_device given power8 given -- --baud 9600 "${QUICK[@]}"
	start_device shared power-interrupter rack --address 1,2 -- --address 1,2 "${QUICK[@]}"
	start_device lone power8 lone -- "${QUICK[@]}"
	for cable in given shared lone; do
		sim $cable set baud 57600
		sim_clear_log $cable
	done
	wait_for holds "$DEVICES/lone/baud" 57600
	pause 1
	expect_not_logged given request
	expect_not_logged shared request
}

test_a_link_that_ignores_speeds_keeps_the_one_it_had() {
	start_device cable power8 box --ignore-termios -- "${QUICK[@]}"
	sim cable fault silent
	wait_for not holds_speed 9600
	sim cable clear
	wait_online box
	expect_file "$BOX/baud" 9600
}

holds_speed() { [[ $(stty -F "$PORTS/cable" speed) == "$1" ]]; }

run_cases
