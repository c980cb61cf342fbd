#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Several supplies on a cable, and what the wire can do to their frames.

. "${0%/*}/common.sh"

# Two of the addresses need stuffing.
sim_start cable lna-psu --address 1,252,254
attach lna-psu cable --name psu --address 1,252,254 --poll-ms 0 --reply-timeout 500ms
ONE=$DEVICES/psu-1
NODE=/dev/$(basename "$(realpath "$ONE/..")")

setup() {
	sim cable 'clear ; set outputs 0 ; set faults 0'
	wait_for holds "$ONE/outputs" 0x0
	sim_clear_log cable
}

test_each_supply_has_its_own_lines_and_alarms() {
	put "$DEVICES/psu-254/outputs" 1/1
	put "$DEVICES/psu-252/outputs" 8000/8000
	put "$ONE/outputs" 2/2
	expect_transitions cable "@254 1 on" "@252 16 on" "@1 2 on"
	sim cable @252 set faults 0x1
	expect_file "$DEVICES/psu-252/alarms" 0x1
	expect_file "$DEVICES/psu-254/alarms" 0x0
}

survives() {
	sim cable "set outputs 0xfcfe ; fault $*"
	expect_file "$ONE/outputs" 0xfcfe
	put "$ONE/outputs" 1/1
	expect_logged cable 'output 1 on command' 1
}
for fault in echo 'stray 0xfe' 'stray 0xfc' stray-after noise split \
	'corrupt count=1' 'truncate count=1' 'wrong-length count=1' 'wrong-length 1 count=1'; do
	add_case "replies are read despite: $fault" survives "$fault"
done

test_a_reply_from_another_supply_confirms_nothing() {
	sim cable @1 fault wrong-address 252 cmd=05
	expect_failure "timed out" put "$ONE/outputs" 1/1
}

test_a_late_refusal_is_not_taken_for_the_next_answer() {
	sim cable '@1 fault refuse 5 cmd=05 count=1 ; @1 fault delay 750 cmd=05 count=1'
	expect_failure "timed out" lna-command "$NODE" 1 0 05 0b 00 01
	put "$ONE/outputs" 1/1
	expect_transitions cable "1 on"
}

test_a_refusal_does_not_pass_for_the_sync() {
	sim cable '@1 fault drop-request cmd=05 count=1 ; @1 fault refuse 4 match=033F00'
	expect_failure "timed out" lna-command "$NODE" 1 0 05 0b 00 01
	expect_failure "Host is down" put "$ONE/outputs" 1/1
	expect_transitions cable
}

test_a_group_cut_short_does_not_claim_that_nothing_was_sent() {
	sim cable '@1 fault corrupt 8 cmd=05 count=1 ; @1 fault drop-request match=033F00'
	expect_failure "timed out" put "$ONE/outputs" 3/3
	expect_transitions cable "1 on"
}

test_nothing_is_ever_written_at_the_broadcast_address() {
	local flags

	for flags in 0 1 2 3; do
		expect_failure "not permitted" lna-command "$NODE" ff $flags 05 e8 03 01
	done
	expect_not_logged cable ' request 05:'
	expect_error 2 "1 to 254" fieldctl attach lna-psu "$PORTS/cable" --address 255
}

test_a_second_reply_to_a_broadcast_spoils_the_first() {
	sim cable '@252 fault silent ; @254 fault silent'
	expect_output "04 3f 00 01" lna-command "$NODE" ff 2 03 3f 00
	sim cable @1 fault duplicate
	expect_failure "timed out" lna-command "$NODE" ff 2 03 3f 00
}

test_reserved_registers_are_within_reach_of_the_character_device() {
	expect_output "06 04 00 fe" lna-command "$NODE" 1 0 05 04 00 fe
	expect_output "04 04 00 fe" lna-command "$NODE" 1 1 03 04 00
	expect_output "0a 02 00" lna-command "$NODE" 1 1 03 1a 00
}

test_a_button_is_pressed_once_even_if_the_caller_allows_retries() {
	sim cable @1 fault corrupt 8 cmd=05 count=1
	expect_failure "timed out" lna-command "$NODE" 1 1 05 03 00 05
	expect_logged cable 'event button 5' 1
}

test_the_host_address_is_an_option() {
	sim_start other lna-psu --address 1,2,254
	attach lna-psu other --name far --address 1 --host-address 254
	expect_file "$DEVICES/far/host_address" 254
	put "$DEVICES/far/outputs" 1/1
	expect_logged other 'request 05: FE FE 01 FE 00 05 0A 00 01'
	expect_error 1 "host's own" fieldctl config far address=254
	expect_error 1 "refused an option" fieldctl attach lna-psu "$PORTS/other" --address 254
	expect_kernel_said "the host has the same address"
	expect_error 1 "refused an option" \
		fieldctl attach lna-psu "$PORTS/other" --address 2 --host-address 3
	expect_kernel_said "the host's address on this cable is 254"
	expect_error 2 "0 to 254" fieldctl attach lna-psu "$PORTS/other" --address 2 --host-address 255
}

test_attach_finds_the_speed_and_needs_an_address() {
	sim_start other lna-psu --baud 19200
	expect_error 2 "give --address" fieldctl attach lna-psu "$PORTS/other"
	attach lna-psu other --name far --address 1
	expect_file "$DEVICES/far/baud" 19200
}

run_cases
