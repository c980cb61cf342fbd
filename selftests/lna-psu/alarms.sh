#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Alarms and identity: registers 0, 9, 79, 65531 and 65532.

. "${0%/*}/common.sh"

start_supply --id 0xfefc00fe --firmware 'v2 \xcc\xd8\xd3\x1b[2J'

setup() {
	sim_do 'clear ; set lasting 0 ; set faults 0 ; set alarm-log 0 ; set alarm-size 4'
}

expect_flags() {
	expect_file "$PSU/summary_alarm" "$1"
	expect_file "$PSU/flash_alarm" "$2"
	expect_file "$PSU/key_alarm" "$3"
}

test_identity_survives_stuffing_and_is_safe_to_print() {
	expect_file "$PSU/serial_number" fefc00fe
	expect_file "$PSU/firmware" 'v2 МШУ?[2J'
}

test_the_three_flags_are_told_apart() {
	expect_flags 0 0 0
	sim cable set faults 0x8000
	expect_flags 1 0 0
	sim cable set faults 0x10000
	expect_flags 1 1 0
	sim cable set faults 0x20000
	expect_flags 1 0 1
}

alarms_are_read_and_cleared() {
	sim cable "set alarm-size $1 ; set faults 0x1fefc"
	expect_file "$PSU/alarms" 0x1fefc
	put "$PSU/alarms" 0
	expect_sim cable faults 0x0
	expect_file "$PSU/alarms" 0x0
	expect_file "$PSU/alarm_log" 0x1fefc
}
add_case "alarms of 4 bytes are read and cleared, and the log stays" alarms_are_read_and_cleared 4
add_case "alarms of 8 bytes are read and cleared, and the log stays" alarms_are_read_and_cleared 8

test_clearing_the_log_leaves_the_alarms() {
	sim cable 'set faults 0x1 ; set faults 0x2'
	expect_file "$PSU/alarm_log" 0x3
	put "$PSU/alarm_log" 0
	expect_sim cable alarm-log 0x0
	expect_file "$PSU/alarms" 0x2
}

test_fieldctl_shows_and_clears_both() {
	sim cable set faults 0x30
	expect_match "$(fieldctl info psu --json)" '"alarm_log": ?"0x30"'
	fieldctl reset psu alarms
	expect_sim cable faults 0x0
	expect_sim cable alarm-log 0x30
	expect_error 1 "erases.*--yes" fieldctl reset psu alarm-log </dev/null
	expect_sim cable alarm-log 0x30
	fieldctl reset psu alarm-log --yes
	expect_sim cable alarm-log 0x0
}

test_info_names_the_alarms() {
	expect_file "$PSU/alarm_names" none
	sim cable 'set faults 0x28000 ; set faults 0x10005'
	fieldctl info psu >shown
	grep -x 'alarm_names: out1 out3 flash' shown
	grep -x 'alarm_log_names: out1 out3 out16 flash key' shown
}

test_an_alarm_that_stays_is_an_error() {
	sim cable 'set faults 0x6 ; set lasting 0x4'
	expect_error 1 "still there" fieldctl reset psu alarms
	expect_file "$PSU/alarms" 0x4
}

test_only_zero_clears() {
	local value

	for value in 1 0x4 clear -1 ''; do
		expect_failure "Invalid argument" put "$PSU/alarms" "$value"
		expect_failure "Invalid argument" put "$PSU/alarm_log" "$value"
	done
	expect_not_logged cable 'request 05'
}

test_refusals_reach_readers_and_writers() {
	sim cable fault refuse 4
	expect_failure "Remote I/O error" cat "$PSU/alarms"
	expect_failure "Remote I/O error" cat "$PSU/summary_alarm"
	expect_failure "Remote I/O error" put "$PSU/alarm_log" 0
}

test_clearing_is_never_sent_twice() {
	sim cable fault corrupt 8 cmd=05 count=1
	expect_failure "timed out" put "$PSU/alarms" 0
	wait_online psu
	expect_logged cable 'request 05' 1
}

run_cases
