#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Identity, config, identify, reset and dump.

. "${0%/*}/../lib/lib.sh"

RACK=$DEVICES/rack

start() { start_device cable power-interrupter rack "$@"; }

test_identity_is_shown_as_utf8_without_control_characters() {
	start --id 0x0102030405060708 --firmware 0x0203 --name '\xd0\xe5\xeb\xe5\x1b[2J \xd0'
	expect_file "$RACK/model" 'Реле?[2J Р'
	expect_file "$RACK/serial_number" 0807060504030201
	expect_file "$RACK/firmware" 2.3
	expect_file "$RACK/mode" normal
}

test_info_shows_the_rest_of_the_identity_even_of_a_dead_board() {
	start
	sim cable fault silent
	wait_offline rack
	fieldctl info rack >shown
	expect_output $'device_subtype: 1\ndevice_type: 9\nfirmware_date: 2007-06-09\nprotocol_version: 0.3' \
		grep -E '^(device_|firmware_|protocol_)' shown
}

test_the_longer_reply_to_77h_is_accepted() {
	start --set-reply 4
	gpio_set rack 0=1
	expect_logged cable ' request 77:' 1
}

test_config_shows_every_setting() {
	start --timeout-ms 300
	sim cable set mode loader
	expect_output '{"mode":"loader","reason":"jumper","timeout":300,"speed":19200,"address":64}' \
		eval 'fieldctl config rack --json | tr -d " "'
	expect_logged cable ' request 02: 02 .. 40 01 02 ..$'
	expect_logged cable ' request 13: 02 .. 40 01 13 ..$'
}

test_the_timeout_changes_and_the_speed_stays() {
	start
	fieldctl config rack timeout=1000
	expect_logged cable ' request 03: 02 .. 40 06 03 03 E8 03 00 00 ..$' 1
	expect_sim cable timeout-ms 1000
}

# follows_speed RESTARTS SIMULATOR-COMMAND...
follows_speed() {
	start
	sim cable "${@:2}"
	expect_match "$(fieldctl config rack speed=57600 --yes 2>&1)" 'now at 57600 baud'
	expect_sim cable baud 57600
	expect_sim cable restarts "$1"
	expect_file "$RACK/baud" 57600
	gpio_set rack 0=1
}

add_case 'a speed that applies at once is followed' follows_speed 0 set speed-change now
add_case 'a speed that needs a restart is followed' follows_speed 1 set speed-change reset
add_case 'a speed is followed with its reply lost' follows_speed 0 fault drop-reply cmd=03

test_what_can_drop_the_relays_asks_first() {
	start
	expect_error 1 '--yes' fieldctl config rack speed=9600 </dev/null
	expect_error 1 '--yes' fieldctl reset rack </dev/null
	expect_error 2 '230400' fieldctl config rack timeout=50 speed=1200 --yes
	expect_not_logged cable ' request (03|15):'
}

test_identify_blinks() {
	start
	fieldctl identify rack
	expect_logged cable ' request 16: 02 .. 40 01 16 ..$' 1
}

test_reset_restarts_the_board_once() {
	start --boot-ms 300
	fieldctl reset rack --yes
	expect_logged cable ' request 15: 02 .. 40 01 15 ..$' 1
	expect_file "$RACK/outputs" 0x0
}

# dumps MEMORY CODE FIRST-BLOCK
dumps() {
	start --dump-base "$3"
	fieldctl dump rack "$1" --output got >/dev/null 2>&1
	sim cable save "$1" "$PWD/expected"
	cmp got expected
	expect_logged cable " request 17: 02 .. 40 02 17 $2 ..\$" 1
	expect_logged cable " request 18: 02 .. 40 04 18 $2 01 00 ..\$" 1
}

add_case 'the program memory is dumped' dumps program 31 1
add_case 'the data memory is dumped' dumps data 30 1
add_case 'the EEPROM is dumped from a board that counts from 0' dumps eeprom 32 0

run_cases
