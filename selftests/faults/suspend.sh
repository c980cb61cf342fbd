#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The kernel's test mode freezes all tasks and suspends every device, and then wakes by itself.
# usb: adapter
# serdev: wired compatible=shtrih-m,power-interrupter label=wired fieldio,on-release=off
# kernels: 6.1 6.12 newest debug

. "${0%/*}/types.sh"

test_suspend_and_resume_switch_nothing() {
	local name

	sim_start wired power-interrupter --outputs 4
	sim_start adapter power8 --outputs 4
	simulate bus mdo601 --outputs 4
	sim_start scale pos2
	load_by_modalias
	attach_as adapter power8 adapter --on-release off --on-return restore
	attach_as bus mdo601 bus --on-release off --on-return restore
	attach_as scale pos2 scale
	wait_for answers wired
	for name in wired adapter bus; do
		gpio_hold $name 0=1
	done
	occupy_with hold scale

	put /sys/module/suspend/parameters/pm_test_delay 1
	put /sys/power/pm_test platform
	put /sys/power/state freeze
	expect_file /sys/power/suspend_stats/success 1

	for name in wired bus; do
		wait_for put "$DEVICES/$name/outputs" 2/2
		expect_transitions $name "1 on" "2 on"
	done
	wait_for answers scale
	# An adapter that is reset on the way up has been unplugged, as far as its tty knows.
	expect_transitions adapter "1 on"
}

run_cases
