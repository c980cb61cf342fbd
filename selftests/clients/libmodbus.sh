#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# kernels: 6.1 6.12 debug newest own
# The driver against a libmodbus server, and the simulator against mbpoll.

. "${0%/*}/../lib/lib.sh"

# serve FIRST COILS INPUTS: at address 7, behind $TMP/near.
serve() {
	background socat "PTY,link=$TMP/near,rawer" "PTY,link=$TMP/far,rawer"
	wait_for test -e near -a -e far
	background libmodbus-server "$TMP/far" 7 "$@" >served
	wait_for holds served ready
}

attach_served() { attach modbus-rtu "$TMP/near" --name box --address 7 --baud 9600 "$@" >/dev/null; }

expect_served() { wait_for holds served "$(printf '%s\n' ready "$@")"; }

test_libmodbus_is_switched_and_read() {
	serve 100 64 32
	attach_served --outputs 64 --first-coil 100 --inputs 32 --first-input 100 --poll-ms 100
	gpio_monitor edges box 66
	gpio_set box 2=1 63=1
	wait_for_events edges "66 rising"
	put "$DEVICES/box/outputs" 500/704
	expect_served "3 on" "64 on" "3 off" "9 on" "11 on"
	expect_file "$DEVICES/box/outputs" 0x8000000000000500
	expect_file "$DEVICES/box/inputs" 0x500
	expect_file "$DEVICES/box/statistics/retries" 0
}

test_libmodbus_refuses_what_it_lacks() {
	serve 0 4 0
	expect_error 1 'lacks some of these coils or inputs' attach_served --outputs 5
	expect_error 1 'lacks some of these coils or inputs' attach_served --outputs 4 --inputs 1
	expect_match "$(fieldctl scan modbus-rtu "$TMP/near" --address 7 --baud 9600)" '7 +9600 +4 +0'
	attach_served --outputs 4 --writes multiple
	gpio_set box 3=1
	expect_served "4 on"
}

# poll ARGUMENT...: once, with addresses as on the wire.
poll() { mbpoll -m rtu -b 9600 -P none -a 5 -0 -1 -q -o 5 "$@"; }

test_mbpoll_drives_the_simulator() {
	sim_start cable modbus-rtu --address 5 --coils 16 --inputs 0x6
	poll -t 0 -r 2 "$PORTS/cable" 1
	poll -t 0 -r 7 "$PORTS/cable" 1 0 1
	expect_transitions cable "3 on" "8 on" "10 on"
	expect_logged cable 'request 05' 1
	expect_logged cable 'request 0F' 1
	expect_match "$(poll -t 0 -r 6 -c 4 "$PORTS/cable" | tr -d ' \t\n')" '\[6]:0\[7]:1\[8]:0\[9]:1'
	expect_match "$(poll -t 1 -r 0 -c 3 "$PORTS/cable" | tr -d ' \t\n')" '\[0]:0\[1]:1\[2]:1'
	expect_failure 'Illegal data address' poll -t 0 -r 16 "$PORTS/cable"
	expect_failure 'Illegal function' poll -t 4 -r 0 "$PORTS/cable"
}

run_cases
