#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# --serial-number: a name is for one device, whatever turns up in its place.

. "${0%/*}/../faults/types.sh"

BOX=$DEVICES/box
declare -A KEY=([power-interrupter]=id [lna-psu]=id [mdo601]=serial)

# start TYPE [ATTACH-OPTION]...: leaves the device's serial number in ID, and its setting in OWN.
start() {
	simulate cable "$1"
	attach_as box "$1" cable
	wait_for not holds "$BOX/serial_number" ''
	ID=$(<"$BOX/serial_number")
	OWN=$(sim cable get "${KEY[$1]}")
	fieldctl detach box
	attach_as box "$1" cable --serial-number "${ID^^}" --reply-timeout $((100 * SLOWNESS))ms "${@:2}"
}

another_is_refused_at_attach() {
	start "$1"
	expect_match "$(fieldctl info box)" "expected_serial_number: ${ID^^}"
	fieldctl detach box
	sim cable set "${KEY[$1]}" 0x77
	expect_error 1 'box: .* has another serial number' attach_as box "$1" cable --serial-number "$ID"
	expect_output '[]' fieldctl list --json
	expect_transitions cable
}

another_is_not_switched_after_a_return() {
	start "$1" --on-return restore --poll-ms 100
	put "$BOX/outputs" 1/1
	sim cable fault silent
	wait_offline box
	sim cable set "${KEY[$1]}" 0x77 ';' set outputs 0
	sim_clear_log cable
	sim cable clear
	wait_for not holds "$BOX/serial_number" "$ID"
	expect_failure 'Host is down' put "$BOX/outputs" 2/2
	expect_error 1 "another device.*replace box" fieldctl config box
	expect_file "$BOX/online" 0
	expect_transitions cable

	sim cable set "${KEY[$1]}" "$OWN"
	wait_for_sim cable outputs 0x1
}

for type in "${!KEY[@]}"; do
	add_case "$type: another is refused at attach" another_is_refused_at_attach "$type"
	add_case "$type: another is not switched after a return" another_is_not_switched_after_a_return "$type"
done

test_a_swap_that_passes_for_a_restart_restores_nothing() {
	start power-interrupter --on-return restore --poll-ms 0
	put "$BOX/outputs" 1
	sim cable set id 0x77 ';' set outputs 0
	sim_clear_log cable
	expect_failure 'Host is down' cat "$BOX/outputs"
	expect_transitions cable
}

test_adapters_that_swap_places_do_not_swap_loads() {
	sim_start one power-interrupter --id 0x11
	sim_start two power-interrupter --id 0x22
	printf '%s\n' '[box]' type=power-interrupter "port=$TMP/adapter" \
		serial-number=1100000000000000 >conf
	defer fieldctl down
	ln -s "$PORTS/one" adapter
	fieldctl up --file conf
	gpio_set box 0=1
	fieldctl down
	ln -sf "$PORTS/two" adapter
	expect_error 1 'box: another device, 2200000000000000, is in its place' fieldctl up --file conf
	expect_match "$(fieldctl list)" 'box .* offline'
	not gpio_set box 0=1
	expect_transitions one '1 on'
	expect_transitions two
}

test_mistakes_are_refused() {
	local type

	sim_start cable power-interrupter
	for type in pos2 power8 power8-ke; do
		expect_error 2 "a $type has no serial number" attach $type cable --serial-number 11
	done
	expect_error 2 'give 16 hex digits' attach power-interrupter cable --serial-number 11
	expect_error 2 'for one device' attach power-interrupter cable --address 1,2 \
		--serial-number 1100000000000000
	expect_not_logged cable request
}

run_cases
