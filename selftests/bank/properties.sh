#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The rules as firmware gives them.
# serdev: good compatible=posua,power8 label=box fieldio,invert=8 fieldio,interlock=1|2|0|2|3 fieldio,min-off=1|700|0|5 fieldio,stagger-ms=50 fieldio,max-on=4|60000 fieldio,initial=1|1|5|1|8|0
# serdev: far compatible=posua,power8 label=far fieldio,max-on=9|100
# serdev: lone compatible=posua,power8 label=lone fieldio,interlock=0|1
# serdev: both compatible=posua,power8 label=both fieldio,interlock=1|2 fieldio,initial=0|1

. "${0%/*}/../lib/lib.sh"

for port in good far lone both; do sim_start $port power8; done
load_by_modalias

test_each_rule_is_read() {
	wait_online box
	wait_for_sim good outputs 0x91
	expect_transitions good "8 on" "1 on" "5 on"
	expect_apart good 50 '1 on' '5 on'
	expect_output '8 1+2,2+3 1=700ms,2+3+4+5+6+7+8=5ms 50ms 4=60000ms 0x11/0x91' \
		xargs <<<"$(cat "$DEVICES"/box/{invert,interlock,min_off,stagger,max_on,initial})"
}

test_a_bad_rule_leaves_its_device_without_a_chip() {
	local name

	wait_for kernel_said 'far: .*max-on names output 9, and there are 1 to 8'
	wait_for kernel_said 'lone: .*interlock needs two outputs'
	wait_for kernel_said 'both: .*initial has two interlocked outputs on'
	for name in far lone both; do
		test ! -e "$DEVICES/$name/outputs"
		expect_transitions $name
	done
}

run_cases
