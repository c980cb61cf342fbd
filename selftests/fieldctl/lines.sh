#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# set, get and cycle, and the rules' options.

. "${0%/*}/../lib/lib.sh"

start_both() {
	start_device relays power-interrupter rack -- --line-names up,down,lamp --interlock 1+2
	start_device supply lna-psu psu -- --address 1 --line-names amp,lamp --poll-ms 100
}

# expect_json FILTER TEXT ARGUMENT...
expect_json() {
	fieldctl "${@:3}" --json >printed
	expect_output "$2" jq -c "$1" printed
}

test_set_switches_by_name_and_swaps_in_one_write() {
	start_both
	expect_output '' fieldctl set down=on amp=1
	expect_json '[.[] | .line + "=" + .state]' '["up=on","down=off"]' set up=ON rack.out2=off
	expect_transitions relays "2 on" "2 off" "1 on"
	expect_transitions supply "1 on"
}

test_a_mistake_in_any_word_of_set_switches_nothing() {
	start_both
	expect_error 1 'nothing: no such line' fieldctl set up=on nothing=on
	expect_error 1 'lamp: rack and psu both have' fieldctl set up=on lamp=on
	expect_error 1 'psu.fault1: this is an input' fieldctl set up=on psu.fault1=on
	expect_error 2 "bad state 'of'" fieldctl set up=on amp=of
	expect_error 2 'give LINE=on' fieldctl set up=on amp
	expect_error 2 'given twice' fieldctl set up=on rack.out1=off
	expect_error 1 'rack: cannot switch: an interlocked line is on' fieldctl set up=on down=on amp=on
	expect_error 1 'permission denied' as-nobody fieldctl set up=on
	expect_transitions relays
	expect_transitions supply
}

test_get_shows_states_faults_and_holders() {
	start_both
	sim supply set faults 0x4
	gpio_hold rack 1=1
	expect_json '[.[] | [.line, .offset, .direction, .state, .holder]]' \
		'[["down",1,"output","on","gpioset"],["psu.fault3",18,"input","on",null]]' \
		get down psu.fault3
	expect_json length 36 get
	expect_match "$(as-nobody fieldctl get rack)" 'down +rack +1 +output +on +-'
	expect_error 1 'nothing: no such line' fieldctl get nothing
}

test_get_fails_for_a_silent_device_and_shows_the_rest() {
	start_both
	sim relays fault silent
	expect_failure 'rack: cannot read it.*up +rack +0 +output +- .*amp +psu +0 +output +off' \
		fieldctl get up amp
}

test_watch_follows_outputs_faults_and_silence() {
	local seen=$'amp: off\npsu.fault2: off'

	start_both
	background fieldctl get amp psu.fault2 --watch >watched 2>said
	watcher=$!
	wait_for holds watched "$seen"
	fieldctl set amp=on psu.out3=on
	wait_for holds watched "$seen"$'\namp: on'
	sim supply set faults 0x2
	seen+=$'\namp: on\npsu.fault2: on'
	wait_for holds watched "$seen"
	sim supply fault silent
	wait_for holds watched "$seen"$'\namp: unknown\npsu.fault2: unknown'
	fieldctl detach psu
	not wait $watcher
	expect_match "$(<said)" 'psu: cannot watch it: .* gone'
}

test_cycle_takes_lines_and_json() {
	start_device cable power8 hall --outputs 0xff
	expect_json . '{"device":"hall","outputs":"0x39","ms":100}' cycle hall 1+4-6 100ms
	wait_for logged cable ' on command' 4
	expect_error 2 "bad time '1m'" fieldctl cycle hall 1 1m
	expect_error 2 'from 1 to 8' fieldctl cycle hall 9 1s
	expect_logged cable ' output ' 8
}

test_info_shows_the_rules() {
	start_device cable power8 hall -- --invert 8 --interlock 1+2,3-5 --min-off 1+2=700ms,5=2min \
		--stagger 0.1s --max-on 1h --initial 0/3 --line-names a
	expect_json '[.invert, .interlock, .min_off, .stagger, .max_on, .initial]' \
		'["8","1+2,3+4+5","1+2=700ms,5=120000ms","100ms","3600000ms","0x0/0x3"]' info hall
}

test_a_bad_rule_fails_the_attach_in_one_line() {
	local status said options

	sim_start cable power8
	while IFS='|' read -r status said options; do
		# shellcheck disable=SC2086
		expect_error "$status" "$said" attach power8 cable $options
	done <<-'END'
		2|from 1 to 64|--invert 0
		2|from 1 to 64|--interlock 1+1
		2|join them with \+|--interlock 1,2
		2|join outputs with \+|--min-off 1,2=700ms
		2|give each time a unit|--min-off 1=1,5s
		2|two times|--min-off 1-3=1s,2=2s
		2|two times|--max-on 1s,2s
		2|from 1ms to 24h|--max-on 0
		2|from 0ms to 24h|--stagger 5m
		2|keeps apart|--interlock 1+2 --initial 3
		2|the mask leaves out|--initial 4/3
		2|in hex|--initial on
		2|two lines are named a|--line-names a,b,a
		2|give it a letter|--line-names 7
		2|use only|--line-names a=b
		1|for line 9, and the device has fewer|--initial 1 --max-on 9=1s
		1|for line 9, and the device has fewer|--initial 1 --line-names ,,,,,,,,x
	END
	expect_error 2 'has no outputs' attach pos2 cable --stagger 1s
	expect_error 2 'from 1 to 4' attach power-interrupter cable --invert 5
	expect_error 2 'for one device' attach power-interrupter cable --address 1,2 --line-names a
	expect_output '[]' fieldctl list --json
	expect_transitions cable
}

test_each_rule_is_a_key_and_sections_of_a_cable_may_differ_in_them() {
	sim_start cable power-interrupter --address 1,2
	printf '%s\n' '[blind]' type=power-interrupter "port=$PORTS/cable" address=1 \
		'line_names = up, down' 'interlock = 1 + 2' 'min-off = 1+2 = 700ms, 3=1s' \
		'[heater]' type=power-interrupter "port=$PORTS/cable" address=2 invert=4 \
		stagger=10ms max-on=1h initial=0x1/0x1 >conf
	defer fieldctl down
	fieldctl up --file conf
	expect_file "$DEVICES/blind/min_off" 1+2=700ms,3=1000ms
	expect_error 1 interlocked fieldctl set up=on down=on
	expect_transitions cable "@2 1 on"
	echo 'interlock = 1+5' >>conf
	expect_failure 'conf:16: .*from 1 to 4' fieldctl check --file conf
}

run_cases
