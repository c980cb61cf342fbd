#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Losing a supply while its fault inputs are watched.
# usb: adapter

. "${0%/*}/common.sh"

connect() {
	attach lna-psu "$1" --name psu --address 1 --baud 115200 --poll-ms 20
}

# Whatever the last watcher left behind, a new one gets its edges, and only its own.
expect_working_edges() {
	sim "$1" set faults 0
	connect "$1"
	gpio_monitor again psu 17
	sim "$1" set faults 0x1
	wait_for holds "$PSU/summary_alarm" 1
	sim "$1" set faults 0x3
	wait_for_events again "17 rising"
}

watch_an_alarm() {
	sim_start "$1" lna-psu
	connect "$1"
	gpio_monitor events psu 16 17 31
	WATCHER=$!
	sim "$1" set faults 0x1
	wait_for_events events "16 rising"
}

test_unplugging_the_adapter_under_gpiomon() {
	watch_an_alarm adapter
	usb-unplug adapter
	wait_for test ! -e "$PSU"
	usb-plug adapter
	wait_for test -e "$PORTS/adapter"
	expect_working_edges adapter
	expect_output "16 rising" gpio_events events
}

test_detaching_under_gpiomon() {
	watch_an_alarm cable
	fieldctl detach psu
	stop "$WATCHER"
	expect_working_edges cable
}

flap() {
	while sim cable 'set faults 0xffff' && sim cable 'set faults 0'; do :; done
}

test_detaching_amid_edges() {
	sim_start cable lna-psu
	background flap
	for _ in 1 2 3; do
		connect cable
		gpio_monitor events psu 16 23 31
		wait_for test -s events
		fieldctl detach psu
	done
}

test_an_alarm_raised_while_offline_comes_on_return() {
	watch_an_alarm cable
	sim cable fault silent
	wait_offline psu
	expect_failure "$SILENCE" gpio_get psu 18
	sim cable 'set faults 0x8001 ; clear'
	wait_for_events events "16 rising" "31 rising"
}

test_the_modules_unload_afterwards() {
	watch_an_alarm cable
	sim cable unplug
	wait_for test ! -e "$PSU"
	stop "$WATCHER"
	unload_modules
}

run_cases
