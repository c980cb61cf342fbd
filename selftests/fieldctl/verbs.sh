#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# list, info and pulse, for root and for others.

. "${0%/*}/common.sh"

sim_start cable power-interrupter --outputs 0x0 --id 0x1234
sim_start scale pos2 --name '\xC2\xE5\xF1\xFB \xB9\x1B[2J"\x5C\x98'
attach power-interrupter cable --name rack >/dev/null
attach pos2 scale --name counter >/dev/null

setup() { sim_clear_log cable; }

test_list_shows_every_device() {
	expect_match "$(fieldctl list)" $'\nrack +power-interrupter .*\ncounter +pos2 +pts[0-9]+ +- +9600 +online +iio:device[0-9]+$'
	expect_json 'map([.name, .type, .address, .baud, .state])' \
		'[["rack","power-interrupter",64,19200,"online"],["counter","pos2",null,9600,"online"]]' list
}

test_info_shows_the_attributes_of_the_driver() {
	local line

	fieldctl info rack >shown
	for line in "name: rack" "transport: tty" "model: Power_Interrupter" "mode: normal" \
		"outputs: 0x0" "statistics/exchanges: [1-9][0-9]*"; do
		grep -qx "$line" shown || fail "no '$line' in: $(<shown)"
	done
	expect_json '[.output_count, (.serial_number, .statistics.retries | type), has("pulse", "uevent")]' \
		'[4,"string","number",false,false]' info rack
}

test_text_from_a_device_is_harmless() {
	fieldctl info counter >shown
	expect_match "$(<shown)" 'model: Весы №.*\[2J"'
	[[ $(<shown) != *$'\e'* ]] || fail "an escape reached the terminal"
	expect_json '.model | startswith("Весы №") and contains("[2J\"\\")' true info counter
}

test_the_board_times_a_pulse() {
	fieldctl pulse rack 2,4 0.2s
	expect_logged cable ' 78 0A C8 00' 1
	wait_for_sim cable outputs 0x0
	expect_transitions cable "2 on" "4 on" "2 off" "4 off"
}

test_a_bad_pulse_moves_nothing() {
	local word

	for word in 0 5 1,5 "" one; do
		expect_error 2 "rack: bad outputs .*1 to 4" fieldctl pulse rack "$word" 100
	done
	for word in 0 65536 66s 1.5 1m -5; do
		expect_error 2 "rack: bad time" fieldctl pulse rack 1 "$word"
	done
	expect_error 1 "counter: 'pulse' does not apply to a pos2" fieldctl pulse counter 1 100
	expect_transitions cable
}

test_a_refused_pulse_is_an_error() {
	sim cable fault refuse 0x33 cmd=78 count=1
	expect_error 1 "rack: cannot pulse: the device refused" fieldctl pulse rack 1 100
	expect_transitions cable
}

test_a_user_can_look_but_not_touch() {
	expect_output "$(fieldctl list)" as-nobody fieldctl list
	expect_match "$(as-nobody fieldctl info rack)" "model: Power_Interrupter"
	expect_error 1 "rack: .*run it as root" as-nobody fieldctl pulse rack 1 100
	expect_error 1 "rack: .*run it as root" as-nobody fieldctl detach rack
	expect_error 1 "run it as root" as-nobody fieldctl attach power-interrupter \
		"$(realpath "$PORTS/cable")" --address 1 --wait
	expect_devices counter rack
	expect_transitions cable
}

test_output_that_cannot_be_written_is_an_error() {
	expect_error 1 "cannot write the output" bash -c 'fieldctl list >/dev/full'
}

run_cases
