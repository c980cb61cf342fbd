#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Bad input gives one line and the right status, attaches nothing and moves no relay.
# uart: uart
# usb: adapter

. "${0%/*}/common.sh"

CABLE=$PORTS/cable
sim_start cable power-interrupter --outputs 0x5

# refuses STATUS REGEX ARGUMENT...: and not a byte goes down the cable.
refuses() {
	sim_clear_log cable
	expect_error "$1" "^fieldctl: .*$2" fieldctl "${@:3}"
	expect_nothing_attached
	[[ ! -s ${SIM_LOGS[cable]} ]] || fail "${*:3}: the board heard something"
}

refuses_option() { refuses 2 "$1" attach power-interrupter "$CABLE" "${@:2}"; }

test_an_unknown_type() {
	refuses 2 "relay: unknown type; .*power-interrupter" attach relay "$CABLE"
}

test_what_is_not_a_port() {
	local path

	: >file
	refuses 1 "/dev/ttyUSB9: no such port" attach pos2 /dev/ttyUSB9
	for path in file /tmp /dev/null /dev/ptmx; do
		refuses 1 "$path: not a serial port" attach pos2 "$path"
	done
}

test_a_bad_address() {
	local list

	for list in 256 -1 "" "1," 5-2 1,1 6x 99999999999999999999; do
		refuses_option "bad --address .*0 to 255" --address "$list"
	done
	refuses 2 "pos2 has no address" attach pos2 "$CABLE" --address 1
}

test_a_bad_name() {
	local name

	for name in "" a.b ../x _a 12 gpiochip1 fieldio $'a\nb' abcdefghijklmnopqrstuvwx; do
		refuses_option "bad name" --name "$name"
	done
	refuses_option "bad name .*-100'; keep it to 23" --name abcdefghijklmnopqrst --address 1,100
}

test_a_bad_option() {
	refuses_option "bad --baud '1200'; give 2400, .* or 230400" --baud 1200
	refuses_option "uses no parity" --parity even
	refuses_option "give keep or off" --on-release on
	refuses_option "bad --poll-ms" --poll-ms -1
	refuses_option "bad --reply-timeout" --reply-timeout 11s
	refuses_option "--exponent is for a pos2" --exponent -3
	refuses 2 "bad --password; give 4 digits$" attach pos2 "$CABLE" --password 12345
	refuses 1 "cannot read the password" attach pos2 "$CABLE" --password-file missing
}

test_an_unknown_device() {
	refuses 1 "nobody: no such device" info nobody
	refuses 1 "no such device" info ..
	refuses 1 "nobody: no such device" pulse nobody 1 100
	refuses 1 "no such device or attached port" detach "$CABLE"
}

test_a_silent_board_takes_the_others_with_it() {
	expect_error 1 "rack-65: no answer on $CABLE from address 65 .*--wait" \
		fieldctl attach power-interrupter "$CABLE" --name rack --address 64,65
	expect_nothing_attached
	expect_output "ldisc 0 rs485 off" tty-user "$CABLE" show
	expect_transitions cable
}

test_a_cable_that_is_silent_at_every_speed() {
	expect_error 1 "no answer on .* at any speed" fieldctl attach pos2 "$PORTS/uart" \
		--reply-timeout 20ms
	expect_nothing_attached
}

test_a_duplicate_name_and_an_attached_port() {
	sim_start scale pos2
	attach pos2 scale --name twin
	sim_clear_log cable
	expect_error 1 "twin: the name is in use" attach power-interrupter cable --name twin
	expect_not_logged cable .
	expect_error 1 "already attached as pos2 for twin" attach pos2 scale
	expect_error 1 "already attached as pos2 for twin" attach power-interrupter scale
	expect_devices twin
}

# busy PORT HOW REGEX
busy() {
	[[ -e $PORTS/$1 ]] || sim_start "$1" pos2
	background tty-user "$PORTS/$1" "$2" >ready
	wait_for test -s ready
	refuses 1 "busy: ${3/PID/$!}" attach pos2 "$PORTS/$1"
}
add_case "an open UART" busy uart open 'tty-user \(pid PID\) has it open'
add_case "an open USB adapter" busy adapter open 'tty-user \(pid PID\) has it open'
add_case "a locked pty" busy pty flock 'tty-user \(pid PID\) has it locked'
add_case "a pty in exclusive mode" busy pty exclusive '.* has it in exclusive mode'
add_case "a pty under another discipline" busy pty ldisc '.* line discipline n_null'

# Neither QEMU's 16550 nor its FTDI has the mode.
test_RS-485_mode_on_ports_that_lack_it() {
	local port

	for port in uart adapter cable; do
		refuses 1 "$port: this port has no RS-485 mode" attach power-interrupter "$PORTS/$port" --rs485
		expect_output "ldisc 0 rs485 off" tty-user "$PORTS/$port" show
	done
}

run_cases
