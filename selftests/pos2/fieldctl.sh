#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# fieldctl weigh, tare, key, state, config and reset.

. "${0%/*}/common.sh"

test_weigh_prints_text_or_json_and_names_each_fault() {
	start --load 1550 --tare 200
	expect_output '1.350 kg net, tare 0.200 kg' fieldctl weigh counter
	scale 'set load 195; set moving yes'
	expect_output '{"weight":-0.005,"tare":0.200,"unit":"kg","stable":false,"fixed":false}' \
		fieldctl weigh counter --json
	scale 'set condition overload'
	expect_error 1 'counter: cannot weigh: .*overloaded' fieldctl weigh counter
	expect_match "$(fieldctl state counter --json)" '^."weight":null,.*"overload":true,.*"cost":null'
	scale 'set condition underload'
	expect_error 1 underloaded fieldctl weigh counter --stable
	scale 'set mode calibration'
	expect_error 1 'calibration mode' fieldctl weigh counter
	expect_error 1 'no such device' fieldctl weigh till
}

test_weigh_waits_for_a_stable_load() {
	local weigher

	start --load 100 --moving yes
	expect_error 1 'did not settle' fieldctl weigh counter --stable --timeout 0.2
	expect_error 2 'bad --timeout' fieldctl weigh counter --stable --timeout soon
	sim_clear_log scale
	fieldctl weigh counter --stable >weight &
	weigher=$!
	wait_for logged scale 'reply 3A'
	scale 'set load 250; set moving no'
	wait $weigher
	expect_file weight '0.250 kg'
}

test_times_are_read_as_everywhere_else() {
	local time

	start --load 100
	for time in 1m '' '5 s' 1.0001; do
		expect_error 2 'bad --timeout.*1min' fieldctl weigh counter --timeout "$time"
	done
	for time in 1min 1h 500ms 0,5; do fieldctl weigh counter --timeout $time >/dev/null; done
	scale 'set settle-ms 1500; set load 200'
	expect_output '0.200 kg' fieldctl weigh counter --stable --timeout 30

	for time in 1m 1s 10h 4; do
		expect_error 2 '5 to 255ms' fieldctl config counter byte-timeout=$time
	done
	for time in 200 200ms 0.2s 0xc8; do fieldctl config counter byte-timeout=$time; done
	expect_logged scale ' request 14:' 4
	expect_logged scale ' request 14: .* 02 C8 ..$' 4
}

test_watch_prints_changes_and_outlasts_a_fault() {
	local watcher

	start --load 100
	background fieldctl weigh counter --watch >lines 2>&1
	watcher=$!
	wait_for holds lines '0.100 kg'
	scale 'set condition overload'
	wait_for grep -q overloaded lines
	scale 'set load 200; set moving yes; set condition none'
	wait_for grep -q moving lines
	kill -INT $watcher
	wait $watcher
	expect_match "$(<lines)" $'^0.100 kg\n[^\n]*overloaded[^\n]*\n0.200 kg .moving.$'
}

test_masses_are_taken_as_people_type_them() {
	local mass

	start
	for mass in 1.25 1,25 1.25kg 1250g '1.250 KG' '1250 г' 01.2500000; do
		fieldctl tare counter "$mass"
	done
	expect_logged scale 'request 32: 02 07 32 30 30 33 30 E2 04' 7
	fieldctl tare counter 0,125
	expect_sim scale tare 125
	fieldctl tare counter 0
	expect_sim scale tare 0
}

test_a_bad_mass_is_refused_with_the_reason() {
	local mass

	start
	expect_error 2 "ambiguous tare '1,250'" fieldctl tare counter 1,250
	expect_error 2 ambiguous fieldctl tare counter 1.250g
	expect_error 2 "finer than the scale's unit of 0.001 kg" fieldctl tare counter 1.2505
	expect_error 2 finer fieldctl tare counter 1.0000001
	expect_error 2 "over the limit of 6.000 kg; for grams" fieldctl tare counter 250
	expect_error 2 negative fieldctl tare counter -1
	for mass in '' 1. 1.2.5 1e3 2lb '1 250' 99999999999999999999; do
		expect_error 2 'give a mass' fieldctl tare counter "$mass"
	done
	expect_ran 32 0
}

test_every_error_code_is_explained() {
	local code

	start
	for code in 17 120 121 123 124 150 151 152 166 167 180 181 182 183 184 185 186; do
		scale "fault refuse $code cmd=30"
		expect_error 1 "cannot set the zero: refused with error $code, [a-z]" fieldctl zero counter
		[[ $OUTPUT != *manual* ]]
		scale clear
	done
}

test_keys() {
	start --load 100
	fieldctl key counter tare
	expect_file "${TARE}_raw" 100
	fieldctl key counter off
	expect_logged scale 'event key 92' 2
	expect_error 2 'bad key' fieldctl key counter enter
	expect_error 1 'error 124' fieldctl key counter 0x55
}

test_config_shows_what_the_scale_has_and_changes_only_what_is_asked() {
	start --goods piece --quantity 4 --price 990 --do 'fault refuse 120 cmd=90'
	expect_output $'goods: piece\nquantity: 4\nprice: 1000' \
		fieldctl config counter price=1000 goods quantity price
	OUTPUT=$(fieldctl config counter)
	expect_match "$OUTPUT" $'enabled: on\ngoods: piece.*capacity: 15.000.*point3: 15.000\nbyte-timeout'
	expect_error 1 'has no keypad' fieldctl config counter keypad
}

test_a_bad_characteristic_changes_nothing() {
	start
	sim_clear_log scale
	expect_error 1 'add --yes' fieldctl config counter capacity=30 </dev/null
	expect_error 2 'finer' fieldctl config counter --yes keypad=locked exponent=-2 minimum=5g
	expect_error 2 'over the limit of 0.255' fieldctl config counter --yes step1=1
	expect_error 2 'no point4' fieldctl config counter --yes point4=1
	expect_not_logged scale ' request (07|09|70|E9)'
	expect_error 1 'error 182' fieldctl config counter --yes sensor=abstract
	expect_sim scale mode normal
}

test_limits_and_points_that_no_scale_can_have_are_refused() {
	local row keys

	start
	for row in 'capacity=0|capacity of 0' 'capacity=6|point3 of 15.000 kg is over the capacity' \
		'point2=50|point2 of 50.000 kg is over the capacity of 15.000 kg' \
		'point2=0|point2 of 0.000 kg is not over point1' 'point3=4|not over point2 of 5.000' \
		'point2=15kg point3=5kg|points that rise' 'points=0|give 1 to 15' \
		"minimum=40|minimum of 40.000 kg is over .*add 'g'" 'maximum-tare=16|over the capacity' \
		'range2=3|range2 ends below range1' 'step1=0|step1 cannot be 0'; do
		read -ra keys <<<"${row%|*}"
		expect_error 2 "${row#*|}" fieldctl config counter --yes keypad=locked "${keys[@]}"
	done
	expect_not_logged scale ' request (07|09|70|E9)'

	fieldctl config counter --yes capacity=6 points=4 point2=2 point3=4 point4=6
	expect_output $'6000\n4' scale 'get max; get points'
	scale 'set max 3000'
	fieldctl config counter --yes plus-9e=on
}

test_config_goes_on_after_a_silent_command() {
	start --do 'fault drop-request cmd=EA' --do 'fault drop-request cmd=11' -- --reply-timeout 300
	OUTPUT=$(fieldctl config counter)
	expect_match "$OUTPUT" $'channels: 1\nmode: normal.*unlocked\nsensor.*capacity: 15.000.*baud'
}

test_the_driver_follows_a_new_speed_even_if_the_reply_is_lost() {
	start --load 100 -- --reply-timeout 200
	scale 'fault drop-reply cmd=14 count=1'
	fieldctl config counter baud=4800
	expect_file "$COUNTER/baud" 4800
	expect_file "${WEIGHT}_raw" 100
	scale 'fault drop-request cmd=14 count=1'
	expect_error 1 'outcome is unknown' fieldctl config counter baud=115200
	expect_file "$COUNTER/baud" 4800
	expect_file "${WEIGHT}_raw" 100
}

test_a_reset_returns_once_the_scale_is_back() {
	start --load 300 --tare 100 --boot-ms 300 -- --reply-timeout 200
	expect_error 1 'add --yes' fieldctl reset counter </dev/null
	fieldctl reset counter --yes
	expect_file "${WEIGHT}_raw" 300
	expect_sim scale restarts 1
}

run_cases
