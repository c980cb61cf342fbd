#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# fieldctl replace. The new device is on the cable from the start, silent until it is connected.
# timeout: 400

. "${0%/*}/../faults/types.sh"

CONF=/etc/fieldio.conf

# swap OLD-POSITION NEW-POSITION
swap() {
	sim cable "%$1" fault silent ';' "%$2" fault silent off
	sim_clear_log cable
}

# TYPE FACTORY-ADDRESS FACTORY-SPEED CABLE-SPEED [SIMULATOR-OPTION]...
a_new_one_joins_a_running_cable() {
	local writer

	start_device cable "$1" box --address "3,4,$2" --baud "$4,$4,$3" --do '%3 fault silent' \
		"${@:5}" -- --address 3,4 --baud "$4" --on-return restore
	gpio_hold box-4 0=1
	expect_error 1 'box-4: it still answers' fieldctl replace box-4
	swap 2 3
	wait_offline box-4
	background bash -ec "until [ -e done ]; do echo 0 >$DEVICES/box-3/outputs; sleep 0.2; done"
	writer=$!
	expect_output 'box-4: replaced; no line of the configuration needs changing' \
		eval 'fieldctl replace box-4 2>/dev/null'
	touch 'done'
	wait $writer
	expect_sim cable %3 address 4
	expect_sim cable %3 baud "$4"
	wait_for_sim cable %3 outputs 0x1
	expect_transitions cable '@4 1 on'
}

add_case "a board joins at 115200 baud" a_new_one_joins_a_running_cable power-interrupter 64 19200 115200
add_case "so does one that came at 9600 and must restart" \
	a_new_one_joins_a_running_cable power-interrupter 64 9600 115200 --speed-change reset
add_case "a supply joins, though it comes with a neighbour's address" \
	a_new_one_joins_a_running_cable lna-psu 3 115200 57600

test_it_names_the_line_with_the_serial_number() {
	sim_start cable power-interrupter --address 5,64 --id 0x11,0x22 --baud 57600,19200 \
		--do '%1 fault silent'
	defer put $CONF ''
	printf '%s\n' '[box]' type=power-interrupter "port=$PORTS/cable" address=5 baud=57600 \
		serial-number=1100000000000000 >$CONF
	defer fieldctl down
	fieldctl up
	expect_output "box: replaced; change line 6 of $CONF to 'serial-number = 2200000000000000'" \
		fieldctl replace box
	wait_online box
	gpio_set box 0=1
	expect_sim cable %2 outputs 0x1
	expect_failure "it runs with 'serial-number = 2200000000000000'" fieldctl check
}

test_nothing_is_written_unless_one_new_board_is_there() {
	start_device cable power-interrupter box --address 5,64,64 --do '%2 fault silent; %3 fault silent' \
		-- --address 5
	sim cable %1 fault silent
	expect_error 1 'no new power-interrupter answers' fieldctl replace box
	sim cable %2 fault silent off ';' %3 fault silent off
	expect_error 1 'several devices' fieldctl replace box
	sim cable %3 fault silent ';' %2 set outputs 1
	expect_error 1 'has relays on.*--yes' fieldctl replace box </dev/null
	expect_not_logged cable ' request (03|08|15):'
}

a_lone_device_gets_the_old_speed() {
	start_device cable "$1" box --baud 19200 -- --baud 19200 --poll-ms 100
	sim cable set baud 9600
	wait_offline box
	expect_error 1 'may restart it.*--yes' fieldctl replace box </dev/null
	fieldctl replace box --yes
	expect_sim cable baud 19200
	answers box
}

for type in pos2 power8; do add_case "$type: a new one gets the old speed" a_lone_device_gets_the_old_speed $type; done

run_cases
