#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Words that mean the same on every type: speeds, restarts and times.

. "${0%/*}/common.sh"

# both_words TYPE KEY [ATTACH-OPTION]...: KEY is what the type's output calls its speed.
both_words() {
	start_device cable "$1" box -- --poll-ms 0 "${@:3}"
	fieldctl config box baud=38400 --yes
	expect_sim cable baud 38400
	fieldctl config box Speed=57600 --yes
	expect_sim cable baud 57600
	expect_json . "{\"$2\":57600}" config box baud speed
	expect_error 2 'given twice' fieldctl config box baud=9600 speed=19200 --yes

	sim_clear_log cable
	expect_error 1 'add --yes' fieldctl reset box reboot </dev/null
	fieldctl reset box restart --yes
	fieldctl reset box reboot --yes
	expect_logged cable ' event restart' 2
}

every_type() { add_case "a $1 takes baud and speed, restart and reboot" both_words "$@"; }

every_type power-interrupter speed
every_type lna-psu speed --address 1
every_type power8 baud
every_type pos2 baud

test_a_setting_takes_a_time_and_shows_a_number() {
	local pair

	start_device cable power-interrupter rack
	for pair in 2s=2000 500ms=500 1.5s=1500 1min=60000 300=300 0x64=100 FAh=250 +70=70; do
		expect_json .timeout "${pair#*=}" config rack "timeout=${pair%=*}" timeout
		expect_sim cable timeout-ms "${pair#*=}"
	done

	start_device unit power8 hall
	fieldctl config hall soft-interval=0.2s --yes
	expect_sim unit soft-ms 200
}

test_an_option_takes_a_time() {
	vcan_add bus
	start_device bus mdo601 mod -- --address 2 --poll-ms 1h --sync-period-ms 0.2s
	expect_file "$DEVICES/mod/poll_ms" 3600000
	expect_file "$DEVICES/mod/sync_period_ms" 200
}

test_a_time_that_could_be_misread_writes_nothing() {
	local time

	start_device cable power-interrupter rack
	for time in 10h 10H +10h '10h ' 10m 10.5 20,000ms 20.000ms 10500us 2min; do
		expect_error 2 'bad timeout.*10 to 60000ms' fieldctl config rack "timeout=$time"
	done
	expect_error 2 'bad time' fieldctl pulse rack 1 1,000ms
	expect_not_logged cable ' request (03|78):'
}

run_cases
