#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A network driver with a real queue and real error states: slcan on an emulated UART.
# uart: adapter
# modules: slcan

. "${0%/*}/common.sh"

SIM=adapter

setup() {
	sim_start adapter mdo601 --address 2,3 --log-skip 80
	background slcand -F -o -s5 -S 115200 "$(realpath "$PORTS/adapter")" bus >slcand.log
	DAEMON=$!
	wait_for test -e /sys/class/net/bus
	ip link set bus up
	attach_mod --reply-timeout 500ms
}

test_lines_switch_and_faults_arrive() {
	fieldctl attach mdo601 bus --name next --address 3 >/dev/null
	gpio_monitor edges next 10
	gpio_set mod 0=1
	put "$DEVICES/next/outputs" 0x80
	sim adapter @3 set faults 4
	wait_for_events edges "10 rising"
	expect_transitions adapter "@2 1 on" "@3 8 on"
}

is_bus_off() { [[ $(ip -details link show bus) == *BUS-OFF* ]]; }

test_a_write_fails_in_bus_off_and_is_not_sent_later() {
	[[ $(ip -details link show bus) == *'can '*'state ERROR-'* ]] ||
		skip "slcan reports no state before Linux 6.0"
	# The adapter's own message, so the simulator must let go of the line for a moment.
	sim adapter unplug
	printf '\rsb256256\r' >"$PORTS/adapter.far"
	sim adapter plug
	wait_for is_bus_off
	expect_failure 'Host is down' put "$MOD/outputs" 2/2
	ip link set bus down
	ip link set bus up
	wait_for put "$MOD/outputs" 4/4
	expect_commands 04FF0080
}

test_the_modules_go_with_the_adapter() {
	stop "$DAEMON"
	wait_for test ! -e "$MOD"
	expect_commands
}

run_cases
