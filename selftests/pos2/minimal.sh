#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Scales that have only 3Ah, 30h, 31h and 32h, and a cash register, which is no scale.
# timeout: 500

. "${0%/*}/common.sh"

TIMEOUT_MS=$((250 * SLOWNESS))

# start_minimal COMMANDS UNKNOWN [SIMULATOR-OPTION]...
start_minimal() {
	dmesg -c >/dev/null
	start --commands "$1" --unknown "$2" "${@:3}" -- --exponent -3 --reply-timeout "$TIMEOUT_MS"
}

weighs() { get "${WEIGHT}_input" && [[ $CONTENT == "$1" ]]; }

expect_first_command() {
	expect_match "$(grep -m1 -E ' request ' "${SIM_LOGS[scale]}")" " request $1:"
}

# works COMMANDS UNKNOWN [SIMULATOR-OPTION]...
works() {
	local samples

	start_minimal "$@" --load 30
	expect_first_command FC
	fieldctl zero counter
	scale 'set load 1380'
	expect_output '1.350 kg' fieldctl weigh counter
	fieldctl tare counter
	expect_file "${TARE}_raw" 1350
	fieldctl tare counter 120g
	expect_failure 'not supported' get "$IIO/in_count4_adc_raw"
	scale 'set ramp 1'
	read -ra samples <<<"$(iio_readdev -T30000 -b 1 -s 2 counter weight 2>/dev/null | od -An -td4)"
	((1230 < samples[0] && samples[0] < samples[1] && samples[1] < 1300))
	expect_logged scale ' request 3[012]:' 3
	expect_not_logged scale ' request 3A: 02 01|wrong-password'
	not grep 'reply twice' <(dmesg)
}

for unknown in silent ack nak refuse repeat; do
	add_case "unknown commands: $unknown" works minimal $unknown
done
add_case 'with a name, silent' works named silent
add_case 'with a name, repeating' works named repeat
add_case 'at a speed that is searched for' works minimal silent --baud 4800

# is_fresh UNKNOWN DIRECTION [SIMULATOR-OPTION]...: the load changes before each read.
is_fresh() {
	local TIMEOUT_MS=$((100 * SLOWNESS)) end load=0 lag

	start_minimal minimal "$1" "${@:3}"
	for lag in $((TIMEOUT_MS * 3 / 2)) $((TIMEOUT_MS * 11 / 2)) "$((TIMEOUT_MS * 7)) period=900"; do
		scale "fault lag-$2 $lag"
		end=$((SECONDS + 4 * SLOWNESS))
		while ((SECONDS < end)); do
			scale "set load $((++load))"
			! get "${WEIGHT}_raw" 2>/dev/null || expect_equal "$CONTENT" $load
		done
		scale "clear; set load $((++load))"
		wait_for get "${WEIGHT}_raw"
		expect_equal "$CONTENT" $load
	done
}

add_case 'no stale weight: silent' is_fresh silent replies
add_case 'no stale weight: NAKs' is_fresh nak requests --stray-naks 2
add_case 'no stale weight: repeats' is_fresh repeat replies --keeps-reply yes
add_case 'no stale weight: with a name' is_fresh repeat replies --commands named

# Two tries got one reply. The other comes just when the next read waits for its own.
test_the_reply_to_an_earlier_try_is_not_the_next_weight() {
	local reader

	start --commands minimal --unknown nak --load 100 -- --exponent -3 --reply-timeout 2s
	scale 'fault drop-request cmd=3A count=1'
	expect_file "${WEIGHT}_raw" 100
	scale 'set load 200; fault drop-request cmd=3A count=1'
	cat "${WEIGHT}_raw" >weight &
	reader=$!
	wait_for logged scale 'fault drop-request 3A' 2
	scale 'inject 06 02 0B 3A 00 15 00 64 00 00 00 00 00 00 40'
	wait $reader
	expect_file weight 200
}

test_config_lists_what_there_is() {
	start_minimal minimal silent
	expect_output 'enabled: on' fieldctl config counter
	expect_error 1 'has no capacity' fieldctl config counter capacity
	expect_error 1 "use 'fieldctl weigh'" fieldctl state counter
}

test_a_wrong_password_is_tried_once() {
	start_minimal minimal silent --password 4321 --load 100
	expect_error 1 'wrong password' fieldctl weigh counter
	expect_error 1 'wrong password' fieldctl tare counter
	fieldctl config counter known-password=4321
	expect_file "${WEIGHT}_raw" 100
	expect_sim scale wrong-passwords 1
}

test_refusals_that_are_never_heard_do_not_lock_it() {
	dmesg -c >/dev/null
	sim_start scale pos2 --commands minimal --unknown nak --password 4321 \
		--do 'fault drop-reply cmd=3A'
	attach pos2 scale --name counter --baud 9600 --reply-timeout $TIMEOUT_MS --wait >/dev/null
	wait_for eval 'dmesg | grep -q "could lock the scale"'
	sim_clear_log scale
	wait_for logged scale ' request FC:' 4
	expect_sim scale wrong-passwords 3
}

test_it_can_take_the_place_of_a_full_scale_and_give_it_back() {
	start --load 100 -- --reply-timeout $TIMEOUT_MS --exponent -2
	go_away_and_return 'set commands minimal; set unknown silent'
	wait_for weighs 1.000000
	go_away_and_return 'set commands all'
	wait_for weighs 0.100000
	expect_file "$COUNTER/model" 'Весы POS2'
}

test_a_device_that_answers_only_enq_is_no_scale() {
	sim_start scale pos2 --commands minimal --unknown nak --do 'fault nak cmd=3A'
	expect_error 1 'no answer' attach pos2 scale --name counter --reply-timeout $TIMEOUT_MS
}

# is_refused BAUD
is_refused() {
	sim_start scale pos2 --device-type 0 --baud "$1"
	expect_error 1 "has a cash register, not a scale; give the scale's port" \
		attach pos2 scale --name counter --reply-timeout $TIMEOUT_MS
	expect_ran FC 1
	expect_logged scale ' request ' 1
	[[ ! -e $COUNTER ]]
}

add_case 'a cash register is refused' is_refused 9600
add_case 'a cash register at another speed too' is_refused 4800

# is_replaced COMMANDS
is_replaced() {
	start_minimal "$1" silent --load 100
	scale 'fault silent'
	expect_failure "$SILENCE" get "${WEIGHT}_raw"
	sim_clear_log scale
	scale 'set commands all; set device-type 0; clear'
	put "$COUNTER/poll_ms" 50
	wait_for logged scale ' request FC:' 4
	expect_error 1 'cannot weigh: .*cash register, not a scale' fieldctl weigh counter
	expect_error 1 'cash register' fieldctl tare counter
	expect_error 1 'cash register' fieldctl config counter mode
	expect_not_logged scale ' request ([^F].|F[^C]):'
	expect_output 1 grep -c 'this is a cash register' <(dmesg)
	scale "set commands $1; set device-type 1"
	wait_for weighs 0.100000
}

add_case "a cash register in a scale's place gets nothing but FCh" is_replaced all
add_case "nor in a minimal scale's" is_replaced minimal

# is_found_with_no_device RESULT SIMULATOR-OPTION...: by FCh on a bare port, call after call.
is_found_with_no_device() {
	sim_start scale pos2 "${@:2}"
	modprobe fieldio-ldisc
	expect_output "$1"$'\n'"$1"$'\n'"$1" pos2-identify "$PORTS/scale" 3
	expect_not_logged scale ' request ([^F].|F[^C]):'
}

add_case 'a bare port: a full scale' is_found_with_no_device reply
add_case 'a bare port: a minimal scale' is_found_with_no_device ETIMEDOUT \
	--commands minimal --unknown silent
add_case 'a bare port: silence' is_found_with_no_device EHOSTDOWN --do 'fault silent'

run_cases
