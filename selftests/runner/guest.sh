#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The guest has the tools and the ports that the other tests count on.
# uart: uart
# usb: adapter

. "${0%/*}/../lib/lib.sh"

carries_bytes_both_ways() {
	local line

	exec 3<>"$PORTS/$1" 4<>"$PORTS/$1.far"
	stty raw -echo <&3
	echo there >&3
	read -r -t 30 -u 4 line
	expect_equal "$line" there
	echo back >&4
	read -r -t 30 -u 3 line
	expect_equal "$line" back
	exec 3>&- 4>&-
}

test_the_tools_are_not_applets() {
	local tool

	for tool in gpioset iio_attr iiod candump slcand ip sensors lpc21isp fieldctl fieldsim; do
		expect_match "$(type -P $tool)" '^/usr/s?bin/'
		not test "$(type -P $tool)" -ef /bin/busybox
	done
	test "$(type -P modprobe)" -ef /bin/busybox
}

test_the_uart_reaches_its_far_end() { carries_bytes_both_ways uart; }

test_the_adapter_works_at_every_open() {
	for _ in 1 2 3; do carries_bytes_both_ways adapter; done
}

test_the_adapter_works_again_after_a_replug() {
	local tty

	carries_bytes_both_ways adapter
	tty=$(realpath "$PORTS/adapter")
	usb-unplug adapter
	not test -e "$tty"
	usb-plug adapter
	carries_bytes_both_ways adapter
}

run_cases
