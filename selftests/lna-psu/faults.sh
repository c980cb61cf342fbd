#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The fault inputs and their edges.

. "${0%/*}/common.sh"

start_supply

setup() { raise 0x0; }

# raise FAULTS: and have the driver look, as a poll would.
raise() {
	sim cable set faults "$1"
	expect_file "$PSU/summary_alarm" $(($1 != 0))
}

test_the_inputs_follow_the_outputs_and_are_named() {
	gpio_info psu >info
	expect_output 32 grep -c . info
	expect_output $'15 psu.out16 output unused\n16 psu.fault1 input unused' sed -n 16,17p info
	expect_output '31 psu.fault16 input unused' sed -n 32p info
}

test_a_reading_is_fresh() {
	sim cable 'set faults 0x8102 ; set outputs 0x1'
	expect_output "1 0 0 1 1 0 1" gpio_get psu 0 1 16 17 24 30 31
}

test_an_input_cannot_be_driven() {
	sim_clear_log cable
	expect_failure "not permitted" gpio_set psu 16=1
	expect_not_logged cable 'request 05'
}

test_all_sixteen_give_both_edges() {
	local rising=({16..31}\ rising) falling=({16..31}\ falling)

	gpio_monitor events psu {16..31}
	raise 0xffff
	wait_for has_events 16
	raise 0x0
	wait_for has_events 32
	gpio_events events | sort -sn >sorted
	for line in "${!rising[@]}"; do
		printf '%s\n' "${rising[line]}" "${falling[line]}"
	done | cmp - sorted
}

has_events() { (($(grep -c . events) >= $1)); }

test_polling_alone_delivers_edges() {
	put "$PSU/poll_ms" 50
	defer put "$PSU/poll_ms" 0
	gpio_monitor events psu 18
	sim cable set faults 0x4
	wait_for_events events "18 rising"
	sim cable set faults 0
	wait_for_events events "18 rising" "18 falling"
}

test_clearing_gives_the_falling_edge_with_polling_off() {
	raise 0x4
	gpio_monitor events psu 18
	put "$PSU/alarms" 0
	wait_for_events events "18 falling"
}

test_other_lines_and_other_alarms_give_no_edge() {
	gpio_monitor events psu 16
	# Raised and cleared, so that a false edge cannot pass for the true one.
	raise 0x3fffe
	raise 0x0
	raise 0x1
	wait_for_events events "16 rising"
}

test_a_quick_succession_loses_no_edge() {
	local expected=()

	gpio_monitor events psu 20
	for _ in {1..5}; do
		raise 0x10
		raise 0x0
		expected+=("20 rising" "20 falling")
	done
	wait_for_events events "${expected[@]}"
}

# monitor_with LIBGPIOD-1-OPTIONS LIBGPIOD-2-OPTIONS: watch line 16.
monitor_with() {
	local options=("--line-buffered $1" "$2")

	gpio_chip psu
	# shellcheck disable=SC2086
	background gpiomon ${options[GPIOD - 1]} --format='%o %e' "${CHIP_ARGS[@]}" 16 >events
	wait_for has_lines $! 1
}

# two_alarms LIBGPIOD-1-OPTIONS LIBGPIOD-2-OPTIONS EVENT...
two_alarms() {
	monitor_with "$1" "$2"
	raise 0x1
	raise 0x0
	raise 0x1
	wait_for_events events "${@:3}"
}
add_case "rising edges alone" two_alarms --rising-edge --edges=rising "16 rising" "16 rising"
add_case "falling edges alone" two_alarms --falling-edge --edges=falling "16 falling"
add_case "active low swaps the edges" two_alarms --active-low --active-low \
	"16 falling" "16 rising" "16 falling"

test_an_output_has_no_edges() {
	gpio_chip psu
	expect_failure "No such device" gpiomon "${CHIP_ARGS[@]}" 0
}

test_the_sysfs_interface_takes_an_edge() {
	local chips=("$PSU"/gpio/gpiochip*) line

	line=$(($(<"${chips[0]}/base") + 17))
	put /sys/class/gpio/export $line
	defer put /sys/class/gpio/unexport $line
	put "/sys/class/gpio/gpio$line/edge" both
	raise 0x2
	wait_for grep -qE ' [1-9][0-9]* .*fieldio .*gpiolib' /proc/interrupts
	expect_file "/sys/class/gpio/gpio$line/value" 1
}

run_cases
