#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Following a path: other tty names, ports that are missing or busy, and what fieldctl says.
# usb: a
# usb: b

. "${0%/*}/common.sh"

plug_both() {
	[[ -e $PORTS/a ]] || usb-plug a
	[[ -e $PORTS/b ]] || usb-plug b
}

setup() { defer plug_both; }

# take PORT HOW: as another program. Leaves its ID in $!.
take() {
	background tty-user "$PORTS/$1" "$2" >"taken-$2"
	wait_for test -s "taken-$2"
}

test_adapters_that_swap_names_keep_their_devices() {
	local before

	sim_start a power-interrupter
	sim_start b power-interrupter
	keep box power-interrupter "$PORTS/a"
	keep other power-interrupter "$PORTS/b"
	before=$(readlink "$PORTS/a")
	usb-unplug a
	usb-unplug b
	wait_for is_listed box no-link
	wait_for is_listed other no-link
	wait_for not compgen -G '/sys/class/tty/ttyUSB*' >/dev/null
	pause 0.5
	[[ $before == *0 ]] || usb-plug a
	usb-plug b
	plug_both
	expect_equal "$(readlink "$PORTS/b")" "$before"
	wait_for put "$BOX/outputs" 1/1
	wait_for put "$DEVICES/other/outputs" 2/2
	expect_transitions a "1 on"
	expect_transitions b "2 on"
}

test_list_and_info_tell_a_missing_link_from_a_silent_device() {
	start_box power-interrupter
	sim cable fault silent
	wait_for is_listed box offline
	sim cable unplug
	wait_for is_listed box no-link
	expect_output "$LINK no-link true $LINK" \
		jq -r '"\(.link) \(.state) \(.reconnect) \(.link_path)"' <(fieldctl info box --json)
	expect_error 1 'has no link now' fieldctl scan power-interrupter "$LINK"
}

test_detach_works_while_the_link_is_away() {
	local word

	start_box power8
	for word in box "$LINK"; do
		unplug
		fieldctl detach "$word"
		expect_output '[]' fieldctl list --json
		wait_for not pidof fieldctl >/dev/null
		replug
		keep box power8 "$LINK"
	done
}

test_a_missing_or_busy_port_needs_wait() {
	sim_start a power8
	expect_error 1 'no such port' keep box power8 "$TMP/later"
	take a open
	expect_error 1 'busy: tty-user' keep box power8 "$PORTS/a"
	expect_error 1 'not a serial port' keep box power8 /dev/null --wait
	expect_error 2 'a path of up to 255' keep box power8 "/$(printf %0255d 0)" --wait
	expect_output '[]' fieldctl list --json
	expect_not_logged a request
}

test_a_relative_path_that_comes_later_is_taken() {
	keep box power-interrupter later --wait 2>said
	expect_match "$(<said)" 'no such port'
	fieldctl attach power-interrupter later --name next --address 65 --wait >/dev/null
	defer fieldctl detach later
	is_listed next no-link
	sim_start cable power-interrupter --address 64,65
	ln -s "$PORTS/cable" later
	wait_online box
	wait_online next
	expect_transitions cable
}

test_a_busy_port_is_left_alone_until_it_is_free() {
	local how

	sim_start a power8
	for how in open ldisc; do
		take a $how
		user=$!
		keep box power8 "$PORTS/a" --wait 2>/dev/null
		pause 1
		expect_not_logged a request
		stop "$user"
		wait_online box
		fieldctl detach box
		sim_clear_log a
	done
}

test_a_port_that_another_program_takes_comes_back() {
	sim_start a power8
	keep box power8 "$PORTS/a"
	take a ldisc
	wait_for is_listed box no-link
	stop $!
	wait_online box
}

test_a_stale_link_does_not_lead_into_a_terminal() {
	background socat -u "PTY,link=$TMP/terminal,rawer" CREATE:typed
	wait_for test -e terminal
	background setsid bash -c 'exec 3<>terminal; echo >ready; exec sleep 60'
	wait_for test -s ready
	keep box power8 "$TMP/terminal" --wait 2>said
	expect_match "$(<said)" 'has it as its terminal'
	pause 1
	test ! -s typed
}

test_the_file_can_name_a_port_that_is_missing() {
	printf '%s\n' '[box]' type=power-interrupter "port=$PORTS/a" reconnect=yes \
		'[next]' type=power-interrupter "port=$PORTS/a" reconnect=yes address=65 >conf
	sim_start a power-interrupter --address 64,65
	usb-unplug a
	defer fieldctl down
	fieldctl up --file conf 2>/dev/null
	is_listed next no-link
	fieldctl up --file conf
	usb-plug a
	wait_online box
	wait_online next
	fieldctl up --file conf
	printf '%s\n' '[third]' type=power-interrupter "port=$PORTS/a" address=3 >>conf
	expect_failure 'give both the same' fieldctl check --file conf
}

test_without_the_option_a_configured_port_may_be_busy_for_a_moment() {
	printf '%s\n' '[box]' type=power8 "port=$PORTS/a" >conf
	sim_start a power8
	take a open
	user=$!
	defer fieldctl down
	background fieldctl up --file conf
	pause 2
	stop "$user"
	wait $!
	wait_online box
}

test_the_option_cannot_join_a_port_that_lacks_it() {
	start_device cable power-interrupter rack --address 1,64 -- --address 1
	expect_error 1 'reconnect cannot change' keep box power-interrupter "$PORTS/cable"
}

test_a_port_that_waits_does_not_spin() {
	local before after pid

	keep box power8 "$TMP/never" --wait 2>/dev/null
	pid=$(pidof fieldctl)
	before=$(awk '/^voluntary/ { print $2 }' "/proc/$pid/status")
	start=$SECONDS
	pause 2
	after=$(awk '/^voluntary/ { print $2 }' "/proc/$pid/status")
	((after > before && after - before <= 11 * (SECONDS - start + 1)))
}

run_cases
