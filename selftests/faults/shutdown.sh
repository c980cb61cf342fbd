#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# runs: host
# kernels: 6.1 6.12 newest debug

. "${0%/*}/outside.sh"

test_shutting_down_switches_nothing() {
	{ wired && uart stopped 15 && uart running 16; } >header
	run_until_poweroff header <<-'GUEST'
		tty() { basename "$(find "/sys/bus/pci/devices/0000:00:$1.0/" -name 'ttyS*')"; }
		background fieldctl attach power-interrupter "/dev/$(tty 15)" --name stopped \
			--on-release off --foreground >attached
		holder=$!
		wait_for test -s attached
		attach power-interrupter "/dev/$(tty 16)" --name running --on-release off
		wait_online wired
		for name in wired stopped running; do gpio_hold $name 0=1; done
		stop $holder TERM
		put $DEVICES/wired/cycle '4 60000'
		dmesg -n 8
	GUEST
	expect_match "$OUTPUT" 'wired: shutdown: outputs 0x4 were due to come on'
	expect_transitions wired "1 on" "3 off"
	expect_transitions stopped "1 on"
	expect_transitions running "1 on"
}

run_cases
