#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The process that keeps a tty attached, and each way in which it can end.
# uart: uart
# usb: adapter

. "${0%/*}/common.sh"

# hold PORT: attach a board whose relays are on, in the foreground. The process is HOLDER.
hold() {
	sim_start "$1" power-interrupter --outputs 0xf
	sim_clear_log "$1"
	background fieldctl attach power-interrupter "$PORTS/$1" --name rack --foreground \
		>printed 2>errors
	HOLDER=$!
	wait_for test -s printed
	expect_devices rack
}

expect_clean_exit() {
	await_exit "$HOLDER"
	expect_equal "$STATUS $(<errors)" "0 "
	expect_nothing_attached
	expect_output "ldisc 0 rs485 off" tty-user "$PORTS/cable" show
	expect_transitions cable
}

test_the_holder_keeps_nothing_of_its_caller() {
	local stat

	sim_start scale pos2 --password 4711
	# This would hang if the holder kept the pipe, as its standard output or as descriptor 7.
	: "$(fieldctl attach pos2 "$PORTS/scale" --name counter --password 4711 7>&1)"
	defer fieldctl detach counter
	find_holders
	expect_equal ${#HOLDERS[@]} 1
	read -ra stat <"/proc/${HOLDERS[0]}/stat"
	expect_equal "session ${stat[5]}" "session ${HOLDERS[0]}"
	expect_output / readlink "/proc/${HOLDERS[0]}/cwd"
	expect_match "$(tr '\0' ' ' <"/proc/${HOLDERS[0]}/cmdline")" ' --password \*\*\*\* $'
	expect_output 0.000000 iio_attr -c counter weight input
}

test_SIGTERM_ends_it_cleanly() {
	hold cable
	kill "$HOLDER"
	expect_clean_exit
}

test_a_detach_ends_it_cleanly() {
	hold cable
	fieldctl detach rack
	expect_clean_exit
}

test_a_board_joins_a_cable_that_is_held_in_the_foreground() {
	hold cable
	fieldctl attach power-interrupter "$PORTS/cable" --address 1 --wait --name spare
	fieldctl detach "$PORTS/cable"
	expect_clean_exit
}

test_detach_waits_until_the_holder_has_let_go() {
	hold cable
	kill -STOP "$HOLDER"
	background fieldctl detach rack
	wait_for no_port
	pause 0.3
	[[ -e /proc/$!/exe ]] || fail "detach did not wait"
	kill -CONT "$HOLDER"
	await_exit $!
	expect_equal "$STATUS" 0
	expect_clean_exit
}

survives_a_kill() {
	hold "$1"
	stop "$HOLDER" KILL
	expect_nothing_attached
	attach power-interrupter "$1" --name rack
	expect_transitions "$1"
}
add_case "after a killed holder a pty attaches again" survives_a_kill cable
add_case "after a killed holder a UART attaches again" survives_a_kill uart

test_an_unplugged_adapter_ends_it_with_an_error() {
	hold adapter
	usb-unplug adapter
	defer usb-plug adapter
	await_exit "$HOLDER"
	expect_match "$STATUS $(<errors)" "^1 fieldctl: .*adapter: the port has gone away"
	expect_nothing_attached
}

test_Ctrl-C_during_an_attach_leaves_nothing() {
	sim_start cable power-interrupter --address 1
	background fieldctl attach power-interrupter "$PORTS/cable" --name rack --address 1-40 --wait \
		2>errors
	wait_online rack-1
	kill -INT $!
	await_exit $!
	expect_match "$STATUS $(<errors)" "^1 fieldctl: .*cable: interrupted$"
	expect_nothing_attached
	expect_output "ldisc 0 rs485 off" tty-user "$PORTS/cable" show
}

run_cases
