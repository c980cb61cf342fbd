#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Both protocols on UARTs that firmware describes.
# serdev: unit compatible=posua,power8 label=hall
# serdev: old compatible=posua,power8-ke label=annex current-speed=4800 posua,channels=16

. "${0%/*}/unit.sh"

sim_start unit power8 --modules 3
sim_start old power8-ke --modules 2
load_by_modalias

setup() {
	wait_for test -e "$HALL/indicators"
	wait_for test -e "$DEVICES/annex/outputs"
	sim_clear_log unit
}

test_MposPWR_switches_a_line_and_an_LED() {
	gpio_set hall 23=1
	expect_transitions unit "24 on"
	put /sys/class/leds/hall::indicator-3/brightness 1
	wait_for_sim unit leds 0x4
}

test_KE_takes_its_channel_count_from_firmware() {
	expect_file "$DEVICES/annex/output_count" 16
	put "$DEVICES/annex/outputs" ffff
	expect_logged old "request 0D: A4 0D FF 01"
	expect_sim old outputs 0xffff
}

test_a_parity_that_serdev_lacks_is_refused_before_anything_is_stored() {
	expect_error 1 "cannot do 9600 baud with parity mark" \
		fieldctl config hall beep=off parity=mark --yes
	expect_orders
}

test_a_new_speed_is_followed_and_the_user_is_told_to_change_the_firmware() {
	expect_match "$(fieldctl config hall baud=19200 parity=even --yes 2>&1)" "device tree or ACPI"
	expect_file "$HALL/baud" 19200
	expect_file "$HALL/parity" even
	gpio_set hall 0=1
	expect_sim unit outputs 0x1
}

run_cases
