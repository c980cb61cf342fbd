#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What a command is built from, and what confirms it.

. "${0%/*}/common.sh"

vcan_add bus
sim_start bus mdo601 --log-skip 80
# So long a period that the periodic reports are never the fresh ones.
attach_mod --sync-period-ms 900 --poll-ms 0

setup() {
	sim bus clear ';' set stuck 0 ';' set mask enable ';' set report real
	put "$MOD/on_return" adopt
	wait_for put "$MOD/outputs" 0x81
	sim_clear_log bus
}

switches_one_and_spares_the_rest() {
	sim bus set mask "$1" ';' set report "$2"
	put "$MOD/outputs" 4/4
	put "$MOD/outputs" 0/1
	expect_commands 85FF0080 84FF0080
	expect_transitions bus "3 on" "1 off"
}

for mask in enable write; do
	for report in real echo; do
		add_case "a write spares other outputs with mask=$mask and report=$report" \
			switches_one_and_spares_the_rest $mask $report
	done
done

test_a_group_takes_one_frame() {
	local retries

	retries=$(<"$MOD/statistics/retries")
	put "$MOD/outputs" 0x7e
	expect_commands 7EFF0080
	[[ $(<"$MOD/statistics/retries") != "$retries" ]] || expect_logged bus ' request ' 1
}

test_reading_sends_no_command() {
	expect_file "$MOD/outputs" 0x81
	expect_output 25000 temperature
	expect_output 0 gpio_get mod 8
	expect_commands
}

test_a_write_just_after_a_restart_does_not_bring_the_other_loads_back() {
	sim bus restart
	put "$MOD/outputs" 2/2
	expect_commands 02FF0080
}

test_restore_follows_a_restart_that_never_took_the_module_offline() {
	put "$MOD/on_return" restore
	sim bus restart
	wait_for_sim bus outputs 0x81
}

test_a_lost_command_is_sent_again() {
	local retries

	retries=$(<"$MOD/statistics/retries")
	sim bus fault drop-request cmd=200 count=1
	put "$MOD/outputs" 2/2
	expect_transitions bus "2 on"
	exceeds "$MOD/statistics/retries" "$retries"
}

test_an_output_that_does_not_move_is_an_error() {
	sim bus set stuck 2
	expect_failure 'Input/output error' gpio_set mod 1=1
	expect_file "$MOD/online" 1
	expect_transitions bus
}

test_a_silent_module_is_sent_no_command() {
	dump commands bus,202:7FF
	sim bus fault silent
	expect_failure 'Host is down' put "$MOD/outputs" 2/2
	expect_output '' cat commands
}

run_cases
