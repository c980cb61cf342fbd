#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What a device of each type keeps while its link is away, and what it gets on return.

. "${0%/*}/common.sh"

it_keeps_its_chip_and_sends_nothing_later() {
	local chip exchanges

	start_box "$1" --on-release off
	gpio_hold box 0=1
	holder=$! chip=$CHIP exchanges=$(<"$BOX/statistics/exchanges")
	unplug
	is_listed box no-link
	expect_failure 'Host is down' put "$BOX/outputs" 2/2
	expect_failure 'Host is down' gpio_get box 2
	expect_file "$BOX/statistics/timeouts" 0
	replug
	wait_online box
	test -e "$BOX/$chip"
	((exchanges && $(<"$BOX/statistics/exchanges") >= exchanges))
	expect_transitions cable "1 on"
	stop "$holder" KILL
	expect_transitions cable "1 on" "1 off"
}

# Polling is off, so only the link's return can start this.
a_line_that_was_let_go_is_not_restored() {
	start_box "$1" --on-release off --on-return restore --poll-ms 0
	put "$BOX/outputs" 4/4
	gpio_hold box 0=1
	holder=$!
	unplug
	stop "$holder" KILL
	sim cable restart
	sim_clear_log cable
	replug
	wait_for_sim cable outputs 0x4
	expect_file "$BOX/outputs" 0x4
	expect_transitions cable "3 on"
}

a_line_that_was_let_go_goes_off() {
	start_box "$1" --on-release off --poll-ms 0
	gpio_hold box 0=1
	holder=$!
	unplug
	stop "$holder" KILL
	replug
	wait_for_sim cable outputs 0x0
	expect_transitions cable "1 on" "1 off"
}

another_device_gets_no_command() {
	local id

	start_box "$1" --on-release off --on-return restore
	wait_for not holds "$BOX/serial_number" ''
	id=$(<"$BOX/serial_number")
	put "$BOX/expected_serial_number" "$id"
	put "$BOX/outputs" 4/4
	gpio_hold box 0=1
	holder=$!
	unplug
	stop "$holder" KILL
	sim cable set "$2" 0x77 ';' set outputs 1
	sim_clear_log cable
	replug
	wait_for not holds "$BOX/serial_number" "$id"
	expect_failure 'Host is down' put "$BOX/outputs" 2/2
	is_listed box offline
	expect_transitions cable
}

for type in "${TYPES[@]}"; do
	[[ $type != pos2 ]] || continue
	for case in it_keeps_its_chip_and_sends_nothing_later a_line_that_was_let_go_is_not_restored \
		a_line_that_was_let_go_goes_off; do
		add_case "$type: ${case//_/ }" $case "$type"
	done
done
for type in power-interrupter:id lna-psu:id mdo601:serial; do
	add_case "${type%:*}: another device gets no command" another_device_gets_no_command \
		"${type%:*}" "${type#*:}"
done

test_a_command_that_ran_as_the_link_went_has_an_unknown_outcome() {
	start_box power-interrupter --poll-ms 0 --reply-timeout 10s
	sim cable fault unplug cmd=77 count=1
	expect_failure 'timed out' put "$BOX/outputs" 1/1
	replug
	wait_online box
	expect_logged cable '(request|replay) 77' 1
}

test_a_scale_gives_no_weight_and_then_a_fresh_one() {
	start_box pos2
	unplug
	expect_failure 'Host is down' cat "$BOX"/iio:*/in_count0_weight_raw
	expect_error 1 'cable is missing or busy, so nothing was sent' fieldctl tare box
	sim cable set load 700
	replug
	wait_online box
	expect_output 0.700000 iio_attr -c box weight input
}

test_a_module_in_an_event_mode_comes_back_by_itself() {
	start_box mdo601 --transmission-mode fault-set
	put "$BOX/outputs" 1
	wait_for_sim cable mode fault-set
	unplug
	replug
	wait_online box
	wait_for_sim cable mode fault-set
	expect_transitions cable "1 on"
}

test_an_slcan_adapter_comes_back() {
	local daemon

	modprobe slcan
	sim_start adapter mdo601
	keep box mdo601 bus --wait 2>/dev/null
	for mask in 1 2; do
		background slcand -F -o -s5 "$(realpath "$PORTS/adapter")" bus >/dev/null
		daemon=$!
		wait_for ip link set bus up
		wait_for put "$BOX/outputs" $mask/$mask
		stop $daemon
		wait_for is_listed box no-link
	done
	expect_transitions adapter "1 on" "2 on"
}

run_cases
