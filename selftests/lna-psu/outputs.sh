#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Switching through registers 10 to 25 and 1000.

. "${0%/*}/common.sh"

start_supply

setup() {
	sim cable 'clear ; set stuck 0 ; set outputs 0 ; set faults 0 ; set all-reads all'
	settle 0x0
}

# settle OUTPUTS: let the driver see them, and start the log afresh.
settle() {
	wait_for holds "$PSU/outputs" "$1"
	sim_clear_log cable
}

test_each_line_is_one_write_of_its_own_register() {
	local line requests=() transitions=()

	for line in {0..15}; do
		printf '%x/%x' $((1 << line)) $((1 << line)) >"$PSU/outputs"
		requests+=("write $((10 + line))")
		transitions+=("$((line + 1)) on")
	done
	expect_requests "${requests[@]}"
	expect_transitions cable "${transitions[@]}"
}

test_gpioset_sends_the_frame_of_the_manual() {
	gpio_set psu 0=1
	expect_logged cable 'request 05: FE FE 01 00 05 0A 00 01 .* FC FC$' 1
	expect_requests "write 10"
}

test_a_single_write_is_sent_even_if_the_line_seems_set() {
	put "$PSU/outputs" 0/4
	expect_requests "write 12"
}

test_all_on_and_all_off_are_one_write_and_one_read() {
	put "$PSU/outputs" ffff
	expect_sim cable outputs 0xffff
	put "$PSU/outputs" 0
	expect_sim cable outputs 0x0
	expect_requests "write 1000" "read 0" "write 1000" "read 0"
}

stuck_line_fails_all_at_once() {
	sim_do "set all-reads $1 ; set stuck 0x100"
	expect_failure "Input/output error" put "$PSU/outputs" ffff
	sim_do "set stuck 0 ; set outputs 0xffff ; set stuck 0x100"
	expect_failure "Input/output error" put "$PSU/outputs" 0
	sim_do "set stuck 0"
	put "$PSU/outputs" 0
	expect_sim cable outputs 0x0
}
for reading in all any written; do
	add_case "a stuck line fails all at once if register 1000 reads $reading" \
		stuck_line_fails_all_at_once $reading
done

test_a_group_writes_only_the_lines_that_differ_and_off_first() {
	sim cable set outputs 0x8101
	settle 0x8101
	put "$PSU/outputs" 0x0103
	expect_requests "read 0" "write 25" "write 11"
	expect_transitions cable "16 off" "2 on"
}

test_a_group_that_all_changes_needs_no_read() {
	put "$PSU/outputs" 7/7
	expect_requests "write 10" "write 11" "write 12"
}

test_a_partial_mask_never_uses_register_1000() {
	sim cable set outputs 0x8003
	settle 0x8003
	put "$PSU/outputs" 0/7fff
	expect_transitions cable "1 off" "2 off"
}

test_a_group_does_not_trust_what_the_front_panel_has_changed() {
	sim_do "set outputs 0x12"
	put "$PSU/outputs" 1/f
	expect_transitions cable "2 off" "1 on"
	expect_sim cable outputs 0x11
}

test_a_tripped_line_gets_its_write_though_it_reads_off() {
	sim_do "set faults 0x4"
	put "$PSU/outputs" 0/f
	expect_requests "read 0" "write 12"
}

test_nothing_goes_on_if_a_line_will_not_go_off() {
	sim cable 'set outputs 0x2 ; set stuck 0x2'
	settle 0x2
	expect_failure "Input/output error" put "$PSU/outputs" 1/3
	expect_requests "write 11"
}

test_a_refusal_stops_a_group_and_is_explained() {
	sim cable fault refuse 5 match=050B00
	expect_failure "Remote I/O error" put "$PSU/outputs" 7/7
	expect_transitions cable "1 on"
	expect_kernel_said "psu: .*error 5: writing the register failed"
}

test_a_refused_status_read_does_not_stop_a_group() {
	sim cable fault refuse 4 match=030000
	put "$PSU/outputs" 1/7
	expect_requests "write 11" "write 12" "write 10"
}

test_restore_leaves_a_front_panel_change_alone() {
	put "$PSU/on_return" restore
	defer put "$PSU/on_return" adopt
	put "$PSU/outputs" 3/3
	sim_do "set outputs 0"
	expect_file "$PSU/outputs" 0x0
	expect_file "$PSU/outputs" 0x0
	expect_transitions cable
}

run_cases
