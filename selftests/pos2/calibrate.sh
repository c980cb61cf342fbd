#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# fieldctl calibrate: whatever happens, the scale ends in its normal mode.

. "${0%/*}/common.sh"

calibrate() { fieldctl calibrate counter --yes "$@" <<<$'\n\n'; }

# expect_after CALIBRATIONS: and the scale weighs again.
expect_after() {
	expect_output "normal"$'\n'"$1" scale 'get mode; get calibrations'
	get "${WEIGHT}_raw"
}

test_a_guided_run_names_each_load() {
	start --cal-ms 1
	OUTPUT=$(calibrate)
	expect_match "$OUTPUT" '1 of 3: empty .*2 of 3: put 5.000 kg .*3 of 3: put 15.000 kg .*is calibrated'
	expect_ran 72 3
	expect_ran 74 0
	expect_after 1
}

test_it_asks_first_and_waits_for_each_load() {
	start --cal-ms 1
	expect_error 1 'add --yes' fieldctl calibrate counter </dev/null
	expect_ran 07 0
	expect_failure 'input has ended' fieldctl calibrate counter --yes <<<''
	expect_ran 72 1
	expect_ran 74 1
	expect_after 0
}

test_only_an_empty_line_goes_on() {
	local line

	start --cal-ms 1
	for line in quit 2kg ' '; do
		sim_clear_log scale
		expect_failure 'only an empty line goes on' \
			fieldctl calibrate counter --yes <<<$'\r\n'"$line"$'\n\n'
		expect_ran 72 1
		expect_ran 74 1
		expect_after 0
	done
}

test_stored_points_that_make_no_sense_start_nothing() {
	start --max 6000
	expect_error 1 'point3 of 15.000 kg is over the capacity of 6.000 kg' calibrate
	scale 'set max 15000; set points 4'
	expect_error 1 'point4 of 0.000 kg is not over point3' calibrate
	expect_not_logged scale ' request (07|72):'
}

# is_interrupted INPUT TEXT: by Ctrl-C, once it has printed TEXT.
is_interrupted() {
	local pid status=0

	start --moving yes
	mkfifo input
	exec 5<>input
	printf %s "$1" >&5
	fieldctl calibrate counter --yes <&5 >output 2>&1 &
	pid=$!
	wait_for grep -q "$2" output
	expect_failure busy get "${WEIGHT}_raw"
	kill -INT $pid
	wait $pid || status=$?
	expect_equal $status 1
	expect_match "$(<output)" 'interrupted; the calibration is abandoned'
	expect_ran 74 1
	expect_after 0
}

add_case 'Ctrl-C at a prompt' is_interrupted '' 'press Enter'
add_case 'Ctrl-C while a load moves' is_interrupted $'\n' 'waiting for the load to settle'

test_a_failed_calibration() {
	start --cal-ms 1 --cal-fails yes
	expect_failure 'failed and the old one stays' calibrate
	expect_after 0
}

test_a_refusal_or_a_lost_start_aborts() {
	start --cal-ms 1 -- --reply-timeout 200
	scale 'fault refuse 186 cmd=72 skip=1 count=1'
	expect_failure 'the ADC does not answer' calibrate
	expect_after 0
	sim_clear_log scale
	scale 'fault drop-request cmd=72 count=1'
	expect_failure 'outcome is unknown' calibrate
	expect_ran 72 0
	expect_after 0
}

test_a_switch_bars_the_mode() {
	start --cal-switch locked
	expect_error 1 'error 180, the calibration switch' calibrate
	expect_after 0
}

test_a_scale_that_changes_mode_by_its_switch() {
	start --cal-switch auto --cal-ms 1
	expect_error 1 "close the scale's calibration switch" calibrate
	scale 'set mode calibration'
	calibrate >/dev/null
	expect_after 1
}

test_a_scale_that_leaves_the_mode_with_no_result() {
	start --cal-ms 1
	scale 'fault refuse 123 cmd=73 skip=1 count=1'
	expect_failure 'gave no result' calibrate
	expect_after 0
}

test_another_channel() {
	start --channels 2 --cal-ms 1 --do 'set exponent.1 -2'
	expect_match "$(calibrate --channel 2)" 'put 50.00 kg'
	expect_output $'0\n1' scale 'get calibrations.0; get calibrations.1'
}

run_cases
