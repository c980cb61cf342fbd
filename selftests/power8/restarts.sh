#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What on_return=restore takes for a restart, and soft switching, which must not look like one.

. "${0%/*}/unit.sh"

RESTORE=(-- --on-return restore "${QUIET[@]}")

test_with_the_keypad_barred_any_change_is_a_restart() {
	start power8 --local-control no "${RESTORE[@]}"
	put "$HALL/outputs" 5
	sim unit restart
	expect_file "$HALL/outputs" 0x5
	expect_sim unit outputs 0x5
}

test_with_the_keypad_allowed_a_change_is_believed() {
	start power8 "${RESTORE[@]}"
	put "$HALL/outputs" 1/1
	sim unit toggle 1
	expect_file "$HALL/outputs" 0x0
	expect_orders '44 00'
}

test_a_lagging_read_is_neither_a_fault_nor_a_restart() {
	start power8 --modules 8 --local-control no --soft yes --soft-ms 255 "${RESTORE[@]}"
	put "$HALL/outputs" ffffffffffffffff
	not holds "$HALL/outputs" 0xffffffffffffffff
	expect_match "$CONTENT" '^0x[0-9a-f]+$'
	expect_orders '42 00 FF FF FF FF FF FF FF FF'
}

# soft_switching SOFT-SINGLES
soft_switching() {
	start power8 --local-control no --soft yes --soft-ms 100 --soft-singles "$1" "${RESTORE[@]}"
	put "$HALL/outputs" ff
	# Output 8 still reads as off, and is in the queue to come on.
	put "$HALL/outputs" 0/80
	wait_for holds "$HALL/outputs" 0x7f
	expect_sim unit queued 0
	expect_orders '42 00 FF' '45 07'
}

add_case "a soft switch can be taken back, where single switches queue" soft_switching yes
add_case "a soft switch can be taken back, where they do not" soft_switching no

test_the_driver_learns_that_soft_switching_was_turned_on() {
	start power8 --local-control no "${RESTORE[@]}"
	fieldctl config hall soft-switching=on --yes
	sim_clear_log unit
	put "$HALL/outputs" ff
	wait_for holds "$HALL/outputs" 0xff
	expect_orders '42 00 FF'
}

run_cases
