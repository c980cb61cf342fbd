#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# kernels: 6.1 6.12 debug newest
# The programs in Documentation/examples.

. "${0%/*}/../lib/lib.sh"

sim_start supply lna-psu
attach lna-psu supply --name psu --address 1 --poll-ms 100 >/dev/null
gpio_chip psu
sim_start scale pos2 --load 1350
attach pos2 scale --name counter --poll-ms 0 >/dev/null

setup() { sim_clear_log supply; }

test_an_output_is_on_until_its_fault() {
	background switch-and-watch "/dev/$CHIP" psu.out3 psu.fault3 >printed
	wait_for_sim supply outputs 0x4
	sim supply set faults 0x4
	wait $!
	expect_file printed psu.fault3
	expect_transitions supply "3 on" "3 off"
}

test_an_output_with_a_fault_is_not_switched_on() {
	sim supply set faults 0x8
	expect_error 1 'active already' switch-and-watch "/dev/$CHIP" psu.out4 psu.fault4
	expect_transitions supply
}

test_a_detach_is_not_taken_for_a_fault() {
	sim_start spare lna-psu
	attach lna-psu spare --name spare --address 1
	gpio_chip spare
	background switch-and-watch "/dev/$CHIP" spare.out1 spare.fault1 >printed 2>said
	wait_for_sim spare outputs 0x1
	fieldctl detach spare
	not wait $!
	expect_file printed ""
	expect_match "$(<said)" "spare.out1 may still be on"
}

was_asked_often() { (($(grep -c 'request 3A' "${SIM_LOGS[scale]}") > 3)); }

test_only_the_stable_weight_is_printed() {
	sim scale set moving yes ';' set load 700
	sim_clear_log scale
	background stable-weight counter >printed
	wait_for was_asked_often
	sim scale set load 1350 ';' set moving no
	wait $!
	expect_file printed "1.35 kg"
}

test_an_overload_is_no_weight() {
	sim scale set condition overload
	expect_failure 'cannot weigh' stable-weight counter
}

run_cases
