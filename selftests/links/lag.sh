#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A link that loses nothing, but whose round trip is longer than all the tries of a command.
# timeout: 400

. "${0%/*}/../faults/types.sh"

BOX=$DEVICES/box
TIMEOUT_MS=$((50 * SLOWNESS))

# start TYPE [ATTACH-OPTION]...
start() {
	dmesg -c >/dev/null
	sim_start cable "$1" --baud 115200
	attach_as box "$1" cable --baud 115200 --reply-timeout ${TIMEOUT_MS}ms --wait "${@:2}"
	wait_online box
	wait_for answers box
}

# lag DIRECTION TENTHS-OF-A-TIMEOUT [FAULT-OPTION]...: for the next sixty timeouts.
lag() {
	sim cable fault "lag-$1" $((TIMEOUT_MS * $2 / 10)) "${@:3}"
	END=$((${EPOCHREALTIME/./} + 60 * 1000 * TIMEOUT_MS))
}

lags() { ((${EPOCHREALTIME/./} < END)); }

recovers() {
	sim cable clear
	wait_for answers box
}

# A success while the output is still off was confirmed by the reply to something else.
writes_are_true() {
	local bit=1

	start "$1" "${@:3}"
	lag requests "$2"
	while lags; do
		bit=$((bit == 8 ? 1 : 2 * bit))
		sim cable set outputs 0
		! put "$BOX/outputs" $bit/$bit 2>/dev/null || (($(sim cable get outputs) & bit)) ||
			fail "a false success"
	done
	recovers
}

# The device changes before each read, so any other value is from before the call.
reads_are_fresh() {
	local value=0 key=outputs file=$BOX/outputs got

	start "$1" "${@:3}"
	[[ $1 != pos2 ]] || key=load file=$(echo "$BOX"/iio:*/in_count0_weight_raw)
	lag replies "$2"
	while lags; do
		value=$((value % 15 + 1))
		sim cable set $key $value
		! read -r got 2>/dev/null <"$file" || expect_equal $((got)) $value
	done
	recovers
}

add_case "power8-ke: no false success" writes_are_true power8-ke 55
add_case "power8-ke: none with --always-sync" writes_are_true power8-ke 55 --always-sync
add_case "power8: no false success" writes_are_true power8 55
add_case "modbus-rtu: no false success" writes_are_true modbus-rtu 55
for type in power8 lna-psu modbus-rtu pos2; do
	add_case "$type: no stale reading" reads_are_fresh $type 55
done

# Once a command has gone unanswered, the next would switch a load and report a failure.
is_left_alone() {
	start "$1" --poll-ms 0
	lag replies 100
	expect_failure "$SILENCE" answers box
	sim_clear_log cable
	while lags; do
		expect_failure "Host is down" answers box
		[[ $1 == pos2 ]] || expect_failure "Host is down" put "$BOX/outputs" 1/1
	done
	expect_transitions cable
	expect_kernel_said "after the $TIMEOUT_MS ms that a reply may take.*--reply-timeout"
	recovers
}

for type in "${SERIAL_TYPES[@]}"; do
	add_case "$type: calls fail and the log says why, until the lag ends" is_left_alone "$type"
done

test_a_dead_device_is_not_taken_for_a_slow_link() {
	start power8
	sim cable fault stray-after
	answers box
	sim cable fault silent
	for _ in 1 2 3; do expect_failure "$SILENCE" answers box; done
	not grep reply-timeout <(dmesg)
}

test_fieldctl_names_the_option_and_the_option_helps() {
	sim_start cable power8 --do "fault lag-replies 400"
	expect_error 1 'no answer.*--reply-timeout' \
		attach power8 cable --name box --baud 9600 --reply-timeout 50ms
	pause 0.5
	attach_as box power8 cable --baud 9600 --reply-timeout 2s --poll-ms 0
	put "$BOX/outputs" 1/1
	expect_transitions cable "1 on"
}

# The scale takes the command and loses its reply, and two NAKs meant for the sync come late.
test_a_late_nak_does_not_open_a_drawer_twice() {
	start_device cable pos2 box -- --poll-ms 0
	sim cable fault corrupt cmd=3A count=1
	wait_for answers box
	sim cable fault drop-reply cmd=FC count=1 ';' fault drop-reply cmd=28
	background fieldctl drawer box 2>/dev/null
	wait_for logged cable 'event drawer'
	until has_ended $!; do sim cable inject 15 && pause 0.3; done
	expect_logged cable 'event drawer' 1
}

test_a_scale_that_ignores_the_second_sync_request_comes_back() {
	sim_start cable pos2 --do 'fault drop-request cmd=E5'
	attach_as box pos2 cable --reply-timeout 300ms --poll-ms 0 --wait
	wait_online box
	sim cable fault silent
	for _ in 1 2; do expect_failure "$SILENCE" answers box; done
	sim cable fault silent off
	wait_for answers box
	expect_not_logged cable wrong-password
}

run_cases
