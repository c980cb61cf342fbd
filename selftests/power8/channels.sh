#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# MposPWR's requests 42h to 47h: which frames a switch takes, and what it leaves alone.

. "${0%/*}/unit.sh"

# The strict reading refuses a mask that reaches past the last channel.
start power8 --modules 8 --strict-masks yes

setup() {
	sim unit clear ';' set modules 8 ';' set outputs 0
	expect_file "$HALL/outputs" 0x0
	sim_clear_log unit
}

# switches BEFORE WRITTEN AFTER REQUEST...
switches() {
	sim unit set outputs "$1"
	put "$HALL/outputs" "$2"
	expect_requests "${@:4}"
	expect_file "$HALL/outputs" "$3"
}

add_case "one line on is 44h" switches 0x1 200/200 0x201 '44 09'
add_case "one line off is 45h" switches 0x201 0/200 0x1 '45 09'
add_case "a line that is on already is still written" switches 0x1 1/1 0x1 '44 00'
add_case "a group on is 42h" switches 0x1 10400/10400 0x10401 '42 08 04 01'
add_case "a group off is 43h" switches 0xffff 0/8100 0x7eff '43 08 81'
add_case "a group at the very end stays within the unit" \
	switches 0x0 c000000000000000/c000000000000000 0xc000000000000000 '42 38 C0'
add_case "a whole module is 46h" switches 0xffff 500/ff00 0x5ff '46 08 05'
add_case "eight lines across two modules are 46h" switches 0xffff 50/ff0 0xf05f '46 04 05'
add_case "all 64 lines are one 46h" \
	switches 0x2 8000000000000001 0x8000000000000001 '46 00 01 00 00 00 00 00 00 80'
add_case "seven lines of a module never take 46h" switches 0xfc 3/7f 0x83 '43 00 7C' '42 00 03'
add_case "eight lines with a gap never take 46h" switches 0x13c 3/1ef 0x13 '43 00 EC 01' '42 00 03'

test_the_lines_are_counted_from_the_unit() {
	expect_file "$HALL/output_count" 64
	expect_file "$HALL/model" MPOS-POWER8
	gpio_set hall 63=1
	expect_transitions unit "64 on"
	expect_requests '44 3F'
}

test_a_mixed_group_breaks_before_it_makes() {
	sim unit set outputs 4
	sim_clear_log unit
	put "$HALL/outputs" 1/5
	expect_transitions unit "3 off" "1 on"
}

test_nothing_comes_on_if_the_break_is_refused() {
	sim unit set outputs 4 ';' fault refuse 152 cmd=45
	sim_clear_log unit
	expect_failure "Remote I/O error" put "$HALL/outputs" 1/5
	expect_transitions unit
	expect_kernel_said "hall: command 45h refused with error 152: bad parameters"
}

test_a_keypad_change_is_seen_and_not_overwritten() {
	sim unit press 1 2 3 4 2
	put "$HALL/outputs" 5/d
	expect_transitions unit "2 on" "1 on" "3 on"
	expect_output "1 1 1 0" gpio_get hall 0 1 2 3
}

test_a_lost_module_stops_reads_and_writes_until_it_is_back() {
	sim unit set modules 7
	expect_failure "out of range" cat "$HALL/outputs"
	expect_failure "out of range" put "$HALL/outputs" 1/1
	expect_orders
	expect_kernel_said "hall: has 7 modules in place of 8"
	sim unit set modules 8
	put "$HALL/outputs" 1/1
	expect_transitions unit "1 on"
}

test_one_short_reply_is_not_a_lost_module() {
	sim unit set outputs 3 ';' fault wrong-length cmd=47 count=1
	expect_file "$HALL/outputs" 0x3
	expect_requests 47 47
}

run_cases
