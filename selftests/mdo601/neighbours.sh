#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Other CANopen nodes on the bus, and finding the modules among them.

. "${0%/*}/common.sh"

# Node 3 is of another type. Node 4's first byte looks right, but stands still.
vcan_add bus
sim_start bus mdo601 --address 2,3,4,63 --module-type 2,1,2,2 --frozen no,no,yes,no \
	--outputs 0x5,0,0,0x80 --log-skip 80

test_scan_lists_the_modules_and_sends_only_sync() {
	dump frames bus,180~780
	OUTPUT=$(fieldctl scan mdo601 bus 2>/dev/null | tr -s ' ')
	expect_equal "$OUTPUT" "ADDRESS SERIAL_NUMBER FIRMWARE OUTPUTS FAULTS SYNC_ID
2 112233440001 1.0 0x5 0x0 0x80
63 112233440004 1.0 0x80 0x0 0x80"
	expect_equal "$(cut -d' ' -f3 frames | sort -u)" 080#
}

test_scan_finds_new_modules_beside_one_that_has_another_sync() {
	attach_mod --sync-id 0x90
	expect_match "$(fieldctl scan mdo601 bus --json 2>/dev/null)" '"address": ?2,.*0x90.*"address": ?63,'
}

test_other_nodes_cannot_be_attached_and_get_no_command() {
	sim_clear_log bus
	expect_error 1 'no answer' fieldctl attach mdo601 bus --address 3 --reply-timeout 100ms
	expect_error 1 'no answer' fieldctl attach mdo601 bus --address 4 --reply-timeout 100ms \
		--sync-id 0x90
	expect_commands
}

test_a_node_that_takes_over_an_address_gets_no_command() {
	attach_mod
	sim_clear_log bus
	sim bus @2 set module-type 1
	defer sim bus @2 set module-type 2
	expect_failure 'Host is down' put "$MOD/outputs" 2/2
	expect_commands
}

test_extended_remote_short_and_unrelated_frames_change_nothing() {
	local frame

	attach_mod
	gpio_monitor edges mod 8
	for frame in 00000182#2FFFFF8000000000 182#R8 182#2FFFFF 182##02FFFFF8000000000 \
		282#2FFFFF8000000000 181#2FFFFF8000000000 1C0#2FFFFF8000000000 000#0100 702#05; do
		cansend bus $frame
	done
	sim bus @2 set faults 1
	wait_for_events edges "8 rising"
	expect_file "$MOD/statistics/lost_reports" 0
	expect_file "$MOD/statistics/bad_frames" 1
}

test_candump_sees_a_switch_among_other_traffic() {
	attach_mod
	background cangen bus -I 305 -g 10
	dump frames bus,202:7FF
	gpio_set mod 1=1
	wait_for grep -q 202#07FF0080 frames
}

test_modules_that_join_a_port_share_its_sync() {
	attach_mod
	expect_error 1 'refused an option' fieldctl attach mdo601 bus --address 63 --sync-id 0x90
	fieldctl attach mdo601 bus --address 63 >/dev/null
	expect_file "$DEVICES/mdo601-bus-63/outputs" 0x80
}

test_bad_addresses_and_interfaces_are_refused() {
	expect_error 2 'give --address' fieldctl attach mdo601 bus
	expect_error 2 '2 to 63' fieldctl attach mdo601 bus --address 1
	expect_error 2 '2 to 63' fieldctl attach mdo601 bus --address 64
	expect_error 1 'not a CAN interface' fieldctl attach mdo601 lo --address 2
	expect_error 1 'no such CAN interface' fieldctl scan mdo601 can9
	vcan_add idle
	ip link set idle down
	expect_error 1 'is down' fieldctl attach mdo601 idle --address 2
}

run_cases
