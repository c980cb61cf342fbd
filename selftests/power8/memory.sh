#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# State memory, which can switch loads on at a restart.

. "${0%/*}/unit.sh"

test_a_reset_waits_until_the_last_change_is_saved() {
	start power8 --memory yes --outputs 3
	put "$HALL/outputs" 0/1
	fieldctl reset hall --yes 2>notices
	grep -q "waiting 16 s" notices
	expect_transitions unit "1 off" "2 off" "2 on"
}

test_the_wait_keeps_writers_out_and_can_be_interrupted() {
	start power8 --memory yes
	background fieldctl config hall beep=off --yes 2>errors
	wait_for grep -q waiting errors
	expect_failure "busy" put "$HALL/outputs" 1
	stop $! TERM
	grep -q interrupted errors
	put "$HALL/outputs" 1/1
	expect_orders '44 00'
}

test_an_old_state_that_comes_back_is_reported() {
	start power8 --saved 0x11
	expect_error 1 "outputs from 0x0 to 0x11" fieldctl config hall state-memory=on --yes
}

run_cases
