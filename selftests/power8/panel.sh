#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# MposPWR's requests 48h and 49h: the LEDs and local mode.

. "${0%/*}/unit.sh"

LED=/sys/class/leds/hall::indicator

start power8

setup() {
	sim unit clear ';' set leds 0 ';' set local-control yes ';' set code 1234
	sim_clear_log unit
}

test_each_of_the_seven_LEDs_is_its_own_bit() {
	local led

	for led in 1 2 3 4 5 6 7; do
		put "$LED-$led/brightness" 1
		wait_for holds "$HALL/indicators" "$(printf 0x%x $(((1 << led) - 1)))"
	done
	put "$LED-2/brightness" 0
	wait_for_sim unit leds 0x7d
	not test -e "$LED-8"
}

test_an_LED_is_read_from_the_unit() {
	sim unit set leds 0x40
	expect_file "$LED-7/brightness" 1
	expect_file "$LED-1/brightness" 0
	expect_requests 48 48
}

test_an_LED_write_does_not_bring_back_local_mode() {
	put "$HALL/local_mode" 1
	sim unit set local no
	sim_clear_log unit
	put "$HALL/indicators" 55
	expect_requests 48 '49 00 55'
}

test_an_LED_write_does_not_end_local_mode() {
	sim unit press 1 2 3 4
	expect_file "$HALL/local_mode" 1
	put "$HALL/indicators" 1
	expect_orders '49 01 01'
}

test_local_mode_is_set_without_touching_the_LEDs() {
	sim unit set leds 0x12
	fieldctl config hall local-mode=on
	expect_output "local-mode: on" fieldctl config hall local-mode
	put "$HALL/local_mode" 0
	expect_orders '49 01 12' '49 00 12'
}

test_local_mode_that_the_settings_bar_is_an_error() {
	sim unit set local-control no
	expect_error 1 "set local-control=on" fieldctl config hall local-mode=on
}

test_errors_reach_the_user_of_indicators() {
	sim unit fault refuse 150 cmd=48
	expect_failure "Remote I/O error" cat "$HALL/indicators"
	expect_failure "Remote I/O error" put "$HALL/indicators" 1
	expect_orders
}

test_bad_values_send_nothing() {
	expect_failure "out of range" put "$HALL/indicators" 80
	expect_failure "Invalid argument" put "$HALL/indicators" bright
	expect_failure "Invalid argument" put "$HALL/local_mode" 2
	expect_requests
}

test_attach_and_detach_leave_the_panel_alone() {
	sim_start other power8 --leds 0x2a --local yes --outputs 0x81
	attach power8 other --name annex
	expect_file /sys/class/leds/annex::indicator-2/brightness 1
	fieldctl detach annex
	not test -e /sys/class/leds/annex::indicator-2
	expect_not_logged other 'request (0|1B|4[1-69])'
}

run_cases
