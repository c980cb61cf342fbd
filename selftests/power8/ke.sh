#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# KE's three requests.

. "${0%/*}/unit.sh"

test_a_unit_is_identified_and_its_lines_are_set_and_read_one_by_one() {
	sim_start unit power8-ke --outputs 0x80
	attach power8-ke unit --name hall "${QUIET[@]}"
	expect_logged unit "request 05: A4 05$"
	expect_not_logged unit "request 0D"
	expect_file "$HALL/baud" 4800
	expect_file "$HALL/output_count" 8
	sim_clear_log unit
	gpio_set hall 2=1
	expect_requests '0D 02 01'
	expect_output 1 gpio_get hall 2
	expect_requests '0E 02'
	put "$HALL/outputs" 3/87
	expect_requests '0D 02 00' '0D 07 00' '0D 00 01' '0D 01 01'
	expect_file "$HALL/outputs" 0x3
}

test_without_a_count_FFh_is_never_sent() {
	start power8-ke --modules 2
	put "$HALL/outputs" ff
	expect_sim unit outputs 0xff
}

test_with_a_count_FFh_is_sent_only_when_all_lines_go_one_way() {
	start power8-ke --modules 2 -- --channels 16 "${QUIET[@]}"
	put "$HALL/outputs" ffff
	put "$HALL/outputs" 0
	expect_requests '0D FF 01' '0D FF 00'
	put "$HALL/outputs" 7fff
	expect_not_logged unit "A4 0D FF"
	expect_sim unit outputs 0x7fff
}

test_a_change_is_believed_only_when_it_is_read_twice() {
	start power8-ke
	sim unit toggle 2
	expect_output 1 gpio_get hall 1
	expect_requests '0E 01' '0E 01'

	sim unit fault drop-request cmd=0E count=1
	gpio_get hall 1 >value &
	wait_for logged unit "fault drop-request"
	sim unit inject A4 00 00
	wait $!
	expect_file value 1
}

test_a_wrong_count_is_refused() {
	sim_start unit power8-ke
	expect_error 2 "1 to 64" attach power8-ke unit --channels 65
	expect_error 1 "[Cc]hannel" attach power8-ke unit --name hall --channels 9
	expect_kernel_said "cannot read output 9; check the channel count"
	not test -e "$HALL"
}

test_a_POWER8_speaks_KE_at_its_own_speed() {
	sim_start unit power8
	attach power8-ke unit --name hall
	expect_file "$HALL/baud" 9600
	gpio_set hall 7=1
	expect_transitions unit "8 on"
}

run_cases
