#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# serdev: cable compatible=modbus,rtu current-speed=19200 fieldio,stop-bits=2
# serdev: cable/board@1 reg=1 label=box modbus,outputs=8 modbus,inputs=4 fieldio,interlock=1|2
# serdev: cable/board@2 reg=2 label=next modbus,outputs=2 modbus,first-coil=16 modbus,writes=multiple

. "${0%/*}/../lib/lib.sh"

test_boards_come_up_as_described() {
	sim_start cable modbus-rtu --address 1,2 --first-coil 0,16 --inputs 8,0 --baud 19200
	load_by_modalias
	wait_online box
	wait_online next
	fieldctl set box.out1=on next.out2=on
	expect_error 1 interlocked fieldctl set box.out2=on
	expect_file "$DEVICES/box/inputs" 0x8
	expect_transitions cable "@1 1 on" "@2 2 on"
	expect_logged cable '@2 request 0F' 1
}

run_cases
