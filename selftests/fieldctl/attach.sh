#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Attaching and detaching.

. "${0%/*}/common.sh"

CABLE=$PORTS/cable

test_attach_prints_the_device_and_switches_nothing() {
	sim_start cable power-interrupter --outputs 0x5
	sim_clear_log cable
	attach power-interrupter cable --name rack >printed
	expect_match "$(<printed)" $'^NAME .*\nrack +power-interrupter +pts[0-9]+ +64 +19200 +online +gpiochip[0-9]+$'
	expect_file "$DEVICES/rack/outputs" 0x5
	fieldctl detach rack
	expect_nothing_attached
	expect_output "ldisc 0 rs485 off" tty-user "$CABLE" show
	expect_transitions cable
}

test_the_speed_is_detected() {
	sim_start cable power-interrupter --baud 57600
	sim_start scale pos2 --baud 4800
	attach power-interrupter cable --name rack
	attach pos2 scale --name counter
	expect_file "$DEVICES/rack/baud" 57600
	expect_file "$DEVICES/counter/baud" 4800
}

test_a_given_speed_is_the_only_one_tried() {
	sim_start cable power-interrupter --baud 9600
	expect_error 1 "no answer .* at 19200 baud" attach power-interrupter cable --baud 19200 \
		--reply-timeout 100ms
	attach power-interrupter cable --name rack --baud 9600
}

test_options_reach_the_driver() {
	sim_start cable power-interrupter
	attach power-interrupter cable --name=rack --poll-ms 0 --on-release off --on-return restore
	expect_file "$DEVICES/rack/poll_ms" 0
	expect_file "$DEVICES/rack/on_release" off
	expect_file "$DEVICES/rack/on_return" restore
}

test_a_cable_gains_and_loses_boards_one_by_one() {
	sim_start cable power-interrupter --address 1,2,10,16
	attach power-interrupter cable --name rack --address 0x1-2,010 --on-release off
	attach power-interrupter cable --name spare --address 10h
	expect_devices rack-1 rack-10 rack-2 spare
	expect_file "$DEVICES/spare/address" 16
	expect_file "$DEVICES/spare/on_release" keep

	fieldctl detach rack-1
	fieldctl detach rack-2
	fieldctl detach rack-10
	gpio_set spare 0=1
	expect_transitions cable "@16 1 on"
	fieldctl detach spare
	expect_nothing_attached
}

test_a_failed_addition_leaves_the_cable_as_it_was() {
	sim_start cable power-interrupter --address 1,2
	attach power-interrupter cable --name rack --address 1
	expect_error 1 "more-3: no answer" attach power-interrupter cable --name more --address 2,3
	expect_error 1 "address 1 is attached" attach power-interrupter cable --address 2,1
	expect_error 1 "attached at 19200" attach power-interrupter cable --address 2 --baud 9600
	expect_error 1 "--rs485 cannot" attach power-interrupter cable --address 2 --rs485
	expect_devices rack
	expect_file "$DEVICES/rack/online" 1
}

# outlasts VERB [OPTION]...: that command makes the port, and removes it once it is interrupted.
outlasts() {
	local first

	sim_start cable power-interrupter --address 1,2
	background fieldctl "$1" power-interrupter "$CABLE" --baud 19200 "${@:2}" >/dev/null 2>&1
	first=$!
	wait_for logged cable '@1 reply'
	background fieldctl attach power-interrupter "$CABLE" --name spare --address 2 >said 2>&1
	defer fieldctl detach spare
	wait_for test -s said
	stop $first
	await_exit $!
	expect_equal "$STATUS" 0
	expect_devices spare
}
add_case "an attach during a scan outlasts it" outlasts scan --address 1,3-255
add_case "an attach outlasts another that fails" outlasts attach --address 1,3-60 --wait

test_a_port_is_detached_by_any_of_its_names_and_is_free_at_once() {
	local tty name

	sim_start cable power-interrupter --address 1,2
	tty=$(realpath "$CABLE")
	for name in "$CABLE" "$tty" "pts${tty##*/}" /dev/fieldio0; do
		fieldctl attach power-interrupter "$CABLE" --address 1,2
		expect_devices "pi-pts${tty##*/}-"{1,2}
		fieldctl detach "$name"
	done
	expect_nothing_attached
}

test_a_waiting_device_is_listed_and_appears_when_it_answers() {
	sim_start cable power-interrupter --do "fault silent"
	attach power-interrupter cable --name rack --wait --baud 19200
	expect_json '.[] | [.name, .state, .nodes]' '["rack","waiting",null]' list
	expect_json .state waiting info rack
	expect_error 1 "rack: it has not answered" fieldctl pulse rack 1 100
	expect_error 1 "name is in use" attach power-interrupter cable --name rack --address 1
	sim cable clear
	wait_online rack
	expect_json '.[].state' online list
}

test_a_waiting_device_can_be_detached() {
	sim_start scale pos2 --do "fault silent"
	attach pos2 scale --name counter --wait --baud 9600 --reply-timeout 100ms
	fieldctl detach counter
	expect_nothing_attached
}

test_a_scale_takes_its_exponent_and_a_password_from_a_file() {
	sim_start scale pos2 --password 4711 --e8 silent --load 135
	printf '\xef\xbb\xbf4711\r\n' >password
	attach pos2 scale --name counter --exponent -2 --password-file password --baud 9600
	expect_output 1.350000 iio_attr -c counter weight input
	expect_sim scale wrong-passwords 0
}

run_cases
