#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The simulator on the links that need a kernel: SocketCAN, and slcan under the real slcand.
# modules: slcan

. "${0%/*}/../lib/lib.sh"

# reports IFACE FRAME: a SYNC brings that report. candump starts at some time, so keep asking.
reports() { cansend "$1" 080# && grep -q "$2" dump; }

switches_on() {
	background candump -L "$1" >dump
	cansend "$1" 23F#81FF0080
	wait_for reports "$1" '1BF#2.8100800000..19'
	expect_transitions "$2" "@63 1 on" "@63 8 on"
}

test_a_full_bus_on_vcan_survives_link_down() {
	vcan_add bus
	sim_start bus mdo601 --address 2-63
	ip link set bus down
	ip link set bus up
	cansend bus 00000202#FFFF0080
	cansend bus 202#R4
	switches_on bus bus
}

test_slcand_drives_the_adapter() {
	sim_start adapter mdo601 --address 63
	background slcand -F -o -s5 "$(readlink "$PORTS/adapter")" sl0
	wait_for test -e /sys/class/net/sl0
	ip link set sl0 up
	switches_on sl0 adapter
}

run_cases
