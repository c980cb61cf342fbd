#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# An interface that goes down, loses its carrier, is renamed or goes away.

. "${0%/*}/common.sh"

setup() { attach_across_pair; }

fails_and_recovers() {
	ip link set "$1" down
	expect_failure 'Host is down' put "$MOD/outputs" 2/2
	expect_file "$MOD/online" 0
	ip link set "$1" up
	wait_online mod
	put "$MOD/outputs" 4/4
	expect_commands 05FF0080
}

add_case "a write fails while the link is down, and is not sent later" fails_and_recovers bus
add_case "a write fails without a carrier, and is not sent later" fails_and_recovers far

test_a_renamed_interface_keeps_its_modules() {
	ip link set bus down
	ip link set bus name other
	ip link set other up
	wait_for put "$MOD/outputs" 2/2
	fieldctl detach other
	test ! -e "$MOD"
}

test_removal_with_lines_in_use_switches_nothing_and_frees_the_driver() {
	local holder monitor

	put "$MOD/on_release" off
	gpio_hold mod 1=1
	holder=$!
	gpio_monitor edges mod 8
	monitor=$!
	ip link delete bus
	wait_for test ! -e "$MOD"
	stop $holder KILL
	stop $monitor KILL
	unload_modules
	expect_transitions far "2 on"
}

test_a_port_belongs_to_the_namespace_of_its_interface() {
	local guest

	background unshare -n sleep 600
	guest=$!
	wait_for not test "/proc/$guest/ns/net" -ef /proc/self/ns/net
	ip link set bus netns $guest
	wait_for not compgen -G '/sys/class/fieldio/*' >/dev/null
	nsenter -t $guest -n unshare -m bash -ec 'mount -t sysfs sysfs /sys
		ip link set bus up
		fieldctl attach mdo601 bus --name mod --address 2' >/dev/null
	put "$MOD/outputs" 2/2
	stop $guest KILL
	wait_for test ! -e "$MOD"
	expect_transitions far "2 on"
}

run_cases
