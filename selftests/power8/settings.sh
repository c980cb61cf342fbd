#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# MposPWR's requests 04h, 05h, 1Ah, 1Bh, 40h and 41h, through fieldctl.

. "${0%/*}/unit.sh"

test_every_setting_is_shown_but_the_access_code() {
	start power8 --soft yes --soft-ms 40 --beep no --code 8712
	expect_output "$(printf '%s\n' 'beep: off' 'local-control: on' 'soft-switching: on' \
		'soft-interval: 40' 'state-memory: off' 'baud: 9600' 'parity: none' \
		'local-mode: off')" fieldctl config hall
	expect_output "access-code: 8712" fieldctl config hall access-code
	expect_orders
}

stores_parameters() {
	start power8 --params-apply "$1" --boot-ms 100
	echo 87654321 >code
	fieldctl config hall beep=off local-control=off soft-switching=on soft-interval=255 \
		access-code=@code --yes
	expect_orders 04 '41 04 FF 08 07 06 05 04 03 02 01' 05
	fieldctl config hall beep=on access-code=none state-memory=on --yes
	expect_orders 04 '41 0D FF 00 00 00 00 00 00 00 00' 05
	expect_sim unit blocked no
}

add_case "block, store, reset, where 41h applies at once" stores_parameters now
add_case "block, store, reset, where 41h applies at the reset" stores_parameters reset

test_nothing_restarts_without_need_or_consent() {
	start power8 --outputs 1
	fieldctl config hall beep=on baud=9600 --yes
	expect_error 1 "add --yes" fieldctl config hall beep=off </dev/null
	expect_error 1 "add --yes" fieldctl reset hall </dev/null
	expect_error 2 "keys 1 to 8, or none$" fieldctl config hall beep=off access-code=1290 --yes
	expect_error 2 "bad access-code" fieldctl config hall access-code= --yes
	expect_error 2 "0 to 255" fieldctl config hall soft-interval=256 --yes
	expect_error 2 "bad baud" fieldctl config hall baud=14400 --yes
	expect_orders
}

test_the_driver_follows_a_new_speed_and_parity() {
	start power8 --baud 19200 -- --poll-ms 0
	expect_file "$HALL/baud" 19200
	expect_match "$(fieldctl config hall baud=115200 parity=mark beep=off --yes 2>&1)" \
		"now at 115200 baud, parity mark"
	expect_orders 04 '41 02 64 01 02 03 04 00 00 00 00' '1B 09 01' 05
	fieldctl config hall parity=odd --yes
	put "$HALL/outputs" 1/1
	expect_sim unit outputs 0x1
	expect_sim unit parity odd
}

test_the_driver_follows_when_the_reply_to_the_reset_is_lost() {
	start power8 -- --poll-ms 0
	sim unit fault drop-reply cmd=05 count=1
	fieldctl config hall baud=38400 --yes
	expect_orders '1B 07 00' 05
	expect_file "$HALL/baud" 38400
	expect_file "$HALL/outputs" 0x0
}

test_a_reset_drops_the_outputs_and_restore_brings_them_back() {
	start power8 --outputs 1
	fieldctl reset hall --yes
	expect_transitions unit "1 off"
	expect_orders 05
	put "$HALL/on_return" restore
	sim unit toggle 3
	fieldctl reset hall --yes
	expect_transitions unit "3 on" "3 off" "3 on"
}

test_the_access_code_is_in_no_trace_log_or_attribute() {
	start power8 --code 7777
	start_tracing
	sim unit fault echo ';' fault duplicate cmd=40
	fieldctl config hall access-code=8888 --yes
	cat "$TRACING/trace" >seen
	grep -q "e2 0d 41" seen
	grep -q "e2 0d 00" seen
	fieldctl info hall >>seen
	dmesg | grep hall >>seen || :
	not grep -E "07 07|08 08|: .*(7777|8888)" seen
}

run_cases
