#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The fields of a report: faults, temperature, identity and the live count.

. "${0%/*}/common.sh"

vcan_add bus
sim_start bus mdo601 --log-skip 80 --modification 9 --cnf yes --firmware 0x2b \
	--serial 0x0123456789ab --maker 1 --product 7 --month 11 --year 2255
attach_mod --sync-period-ms 50

setup() {
	sim bus clear ';' set faults 0
	wait_for holds "$MOD/outputs" 0x0
}

test_the_identity_is_known_once_attach_returns() {
	expect_file "$MOD/model" MDO-601
	expect_file "$MOD/serial_number" 0123456789ab
	expect_file "$MOD/firmware" 2.11
	expect_file "$MOD/modification" 9
	expect_file "$MOD/cnf_jumper" 1
	expect_file "$MOD/family_code" 0x2d
	expect_file "$MOD/maker" 1
	expect_file "$MOD/product_type" 7
	expect_file "$MOD/manufactured" 2255-11
	expect_file "$MOD/identity_crc" ok
}

test_a_new_identity_is_assembled_across_gaps_and_a_bad_crc_is_only_shown() {
	sim bus set serial 0xfedcba987654 ';' set bad-crc yes ';' \
		fault random 25 seed=1 kinds=drop-reply
	wait_for holds "$MOD/serial_number" fedcba987654
	wait_for holds "$MOD/identity_crc" mismatch
	sim bus clear
	wait_for put "$MOD/outputs" 0
}

test_overheating_reaches_gpiomon_with_polling_off() {
	put "$MOD/poll_ms" 0
	defer put "$MOD/poll_ms" 1000
	gpio_monitor edges mod 8 15
	sim bus set faults 0x80
	wait_for_events edges "15 rising"
	sim bus set faults 0x81
	wait_for_events edges "15 rising" "8 rising"
	sim bus set faults 0x03
	wait_for_events edges "15 rising" "8 rising" "15 falling"
	expect_output '1 0' gpio_get mod 9 10
}

test_info_names_the_alarms() {
	expect_file "$MOD/alarm_names" none
	sim bus set faults 0x81
	fieldctl info mod | grep -x 'alarm_names: out1 out8'
}

test_temperatures_are_right_in_both_encodings() {
	local negative degrees

	for negative in sign twos; do
		for degrees in -50 -10 -1 0 85; do
			sim bus set negative $negative ';' set temperature $degrees
			expect_output $((degrees * 1000)) temperature
		done
	done
}

test_sensors_shows_the_module_by_name() {
	sim bus set temperature -10
	expect_match "$(sensors)" 'mod-virtual-0.*temp1: +-10\.0'
}

test_a_silent_module_has_no_temperature() {
	sim bus fault silent
	expect_failure "$SILENCE" temperature
}

test_lost_reports_are_counted_and_a_restart_or_a_repeat_is_not() {
	local lost bad

	lost=$(<"$MOD/statistics/lost_reports")
	bad=$(<"$MOD/statistics/bad_frames")
	sim bus restart ';' fault duplicate cmd=80 skip=2 count=1 ';' \
		fault drop-reply cmd=80 skip=4 count=2
	pass_syncs 9
	expect_file "$MOD/statistics/lost_reports" $((lost + 2))
	exceeds "$MOD/statistics/bad_frames" "$bad"
}

run_cases
