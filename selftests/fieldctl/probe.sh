#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# fieldctl probe, and scans of whole cables.
# timeout: 600

. "${0%/*}/../faults/types.sh"

# state PORT: all but what counts or caches the traffic.
state() { sim "$1" state | grep -vE '^@[0-9]+ (requests|syncs|reports|live-count|sync-lost) '; }

# finds PORT TYPE OPTIONS [SIMULATOR-OPTION]...: and its command attaches it.
finds() {
	local before port=$PORTS/$1

	simulate "$1" "$2" "${@:4}"
	[[ $2 != mdo601 ]] || port=$1
	before=$(state "$1")
	fieldctl probe "$port" >"$1.found" 2>"$1.said" || fail "$(<"$1.said")"
	expect_equal "$(sed -n 's/^attach: *//p' "$1.found")" "fieldctl attach $2 $port $3"
	expect_output "$before" state "$1"
	# shellcheck disable=SC2086
	attach "$2" "$1" $3 --name "$1" >/dev/null
	expect_error 1 'already attached' fieldctl probe "$port"
}

# Probes spend their time waiting, so each of these runs beside the others.
together() {
	local call job jobs=()

	for call; do
		(DEFERRED=() && eval "$call"; run_deferred $?) &
		jobs+=($!)
	done
	for job in "${jobs[@]}"; do wait "$job"; done
}

test_every_type_is_found_at_its_factory_settings() {
	together "finds a pos2 '--baud 9600'" "finds b power8 '--baud 9600'" \
		"finds c power8-ke '--baud 4800'" \
		"finds d power-interrupter '--baud 19200 --address 64'" \
		"finds e lna-psu '--baud 115200 --address 9' --address 9" \
		"finds f modbus-rtu '--baud 9600 --address 1,7 --outputs 4' --address 1,7 --coils 16,4" \
		"finds bus mdo601 '--address 2,5' --address 2,5"
}

test_other_settings_are_found() {
	together "finds a power8 '--baud 9600 --parity odd' --parity odd" \
		"finds b power-interrupter '--baud 57600 --address 3,200' --baud 57600 --address 3,200" \
		"finds c power-interrupter '--baud 19200 --address 64' --do 'set mode loader'" \
		"finds d lna-psu '--baud 115200 --address 9' --address 9 --broadcast-reply none"
}

# hears_everything PORT TYPE: its replies are lost, so it gets every probe, and at any speed.
hears_everything() {
	local before

	sim_start "$1" "$2" --ignore-termios --do 'fault drop-reply; fault drop-reply cmd=05'
	before=$(state "$1")
	expect_failure 'nothing answered' fieldctl probe "$PORTS/$1" --reply-timeout 210ms
	expect_output "$before" state "$1"
	expect_transitions "$1"
}

test_no_types_probe_changes_anything_in_another() {
	local type calls=()

	for type in "${SERIAL_TYPES[@]}"; do calls+=("hears_everything $type $type"); done
	# It is found last, so it takes as long.
	together "${calls[@]}" "finds last modbus-rtu '--baud 19200 --address 33 --outputs 8' \
		--address 33 --baud 19200"
}

# scans TYPE ADDRESSES [SIMULATOR-OPTION]...
scans() {
	sim_start "$1" "$1" --address "$2" "${@:3}"
	fieldctl scan "$1" "$PORTS/$1" --address 1-254 >"$1.found" 2>/dev/null
	expect_equal "$(awk 'NR > 1 { print $1 }' "$1.found" | xargs)" "${2//,/ }"
}

test_a_scan_misses_no_device_that_is_as_late_as_it_may_be() {
	together "scans power-interrupter 1,90,91,254 --latency-ms 0,450,0,450 --wire-time" \
		"scans lna-psu 1,90,91,254 --latency-ms 200,0,100,200 --broadcast-reply none"
}

test_no_answer_names_the_causes_and_points_to_probe() {
	sim_start cable power8 --parity odd
	expect_error 1 "no answer.*the type, the parity .'fieldctl probe'" attach power8 cable --baud 9600
	expect_error 1 "no answer.*the type, the address .'fieldctl probe'" \
		attach power-interrupter cable --baud 9600
}

run_cases
