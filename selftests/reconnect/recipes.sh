#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The recipes of Documentation/reconnecting.rst.

. "${0%/*}/common.sh"

UNIT=$SELFTESTS/clients/serial-server.service

# The guest has no systemd, so this does what the unit says, with a server on loopback.
supervise() {
	local command child

	grep -qx Restart=always "$UNIT"
	read -ra command <<<"$(sed -n ':a; /\\$/ { N; s/\\\n//; ba }; s/^ExecStart=//p' "$UNIT")"
	command=("${command[@]/192.0.2.10/127.0.0.1}")
	trap 'kill $child; exit' TERM
	while :; do
		"${command[@]//\/run\/serial-server/$TMP}" 2>>client.log &
		child=$!
		wait $child || :
		pause 0.2
	done
}

serve() {
	background socat TCP-LISTEN:4001,bind=127.0.0.1,reuseaddr,nodelay "$PORTS/far,rawer"
	SERVER=$!
}

test_a_serial_server_may_drop_the_connection() {
	sim_start far power8 --ignore-termios
	supervise &
	defer stop $!
	keep box power8 "$TMP/tty" --wait --on-release off 2>/dev/null
	serve
	wait_online box
	gpio_hold box 0=1
	holder=$!
	for _ in 1 2; do
		stop "$SERVER"
		wait_for is_listed box no-link
		expect_failure 'Host is down' put "$BOX/outputs" 2/2
		serve
		wait_online box
	done
	stop "$holder"
	expect_transitions far "1 on" "1 off"
}

# A container has a /dev of its own, with a copy of the node that the name led to at its start.
start_container() {
	gpio_chip lamp
	mkdir root
	cp -a "/dev/$CHIP" root
	NODE=/dev/$CHIP
}

# shellcheck disable=SC2016
in_container() {
	local options=()

	((GPIOD == 1)) || options=(-t0 -c)
	unshare -m bash -c 'mount --bind root /dev && exec gpioset "$@"' gpioset "${options[@]}" "$NODE" "$1"
}

# swap_plugs ATTACH-OPTION...: both links go, and come back in the other order.
swap_plugs() {
	local name

	for name in lamp heater; do
		sim_start $name power-interrupter
		attach_as $name power-interrupter $name "$@"
	done
	start_container
	for name in lamp heater; do
		sim $name unplug
		wait_for not is_listed $name online
	done
	for name in heater lamp; do
		sim $name plug
		(($#)) || wait_for attach_as $name power-interrupter $name
		wait_online $name
	done
}

test_without_the_option_a_containers_node_can_reach_another_device() {
	swap_plugs
	in_container 0=1
	expect_transitions heater "1 on"
	expect_transitions lamp
}

test_with_it_the_node_stays_with_its_device() {
	swap_plugs --reconnect
	in_container 0=1
	expect_transitions lamp "1 on"
	expect_transitions heater
}

run_cases
