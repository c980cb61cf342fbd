#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A board that the firmware describes comes up by its modalias alone.
# serdev: cable compatible=shtrih-m,power-interrupter current-speed=19200
# serdev: cable/board@40 reg=64 label=rack

. "${0%/*}/../lib/lib.sh"

setup() {
	sim_start cable power-interrupter --outputs 0x1
	not test -e /sys/module/fieldio
	load_by_modalias
	wait_online rack
}

test_gpioset_switches_a_relay_and_no_other() {
	expect_output "1 0 0 0" gpio_get rack 0 1 2 3
	gpio_set rack 2=1
	expect_sim cable outputs 0x5
	unload_modules
	expect_transitions cable "3 on"
}

test_a_held_line_is_in_use_and_keeps_its_state() {
	gpio_hold rack 1=1
	expect_match "$(gpio_info rack)" '1 rack.out2 output used.2 rack.out3 output unused'
	expect_failure busy gpio_set rack 1=0
	stop $!
	expect_transitions cable "2 on"
}

run_cases
