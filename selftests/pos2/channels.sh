#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A scale with several weighing channels.

. "${0%/*}/common.sh"

setup() {
	start --channels 3 --forgets-channel yes --do 'set load.0 100' --do 'set load.1 200' \
		--do 'set load.2 300' --do 'set exponent.1 -2' -- --reply-timeout 300
}

test_each_channel_is_an_iio_device_with_its_own_unit() {
	expect_output 0.100000 iio_attr -c counter weight input
	expect_output 2.000000 iio_attr -c counter.ch2 weight input
	expect_output '0.300 kg' fieldctl weigh counter --channel 3
	fieldctl tare counter 0.5 --channel 2
	expect_output $'0\n50' scale 'get tare.0; get tare.1'
	expect_error 1 'no channel 4' fieldctl weigh counter --channel 4
	expect_error 1 'no channel 4' fieldctl zero counter --channel 4
	expect_error 1 'error 185, no such channel' fieldctl config counter channel=4
}

# reads_only NAME WEIGHT
reads_only() {
	find_iio "$1"
	for _ in {1..20}; do expect_file "${WEIGHT}_raw" "$2"; done
}

test_readers_of_different_channels_never_mix() {
	local other

	put "$COUNTER/poll_ms" 5
	reads_only counter.ch2 200 &
	other=$!
	reads_only counter 100
	wait $other
}

test_a_restart_that_resets_the_selection_gives_no_other_channels_weight() {
	find_iio counter.ch2
	expect_file "${WEIGHT}_raw" 200
	scale restart
	expect_file "${WEIGHT}_raw" 200
	scale 'fault restart cmd=3A count=1'
	expect_failure 'timed out' get "${WEIGHT}_raw"
	expect_file "${WEIGHT}_raw" 200
	scale 'fault restart cmd=32 count=1'
	expect_failure 'timed out' put "${TARE}_raw" 5
	expect_sim scale tare.0 0
}

test_the_users_selection_outlasts_the_drivers_reads() {
	fieldctl config counter channel=2
	expect_file "${WEIGHT}_raw" 100
	expect_output $'channel: 2\ncapacity: 150.00' fieldctl config counter channel capacity
	fieldctl config counter --yes capacity=60 point2=30 point3=60
	expect_file "${WEIGHT}_raw" 100
	fieldctl config counter enabled=off
	expect_output $'15000\n6000\nyes\nno' scale 'get max.0; get max.1; get enabled.0; get enabled.1'
	expect_output 'point2: 5.000' fieldctl config counter channel=1 point2
	expect_output 'point2: 30.00' fieldctl config counter channel=2 point2
	fieldctl config counter enabled=on
	fieldctl reset counter channel --yes
	find_iio counter.ch2
	expect_file "${WEIGHT}_raw" 200
	expect_file "$IIO/capacity" 60.000000
}

test_nothing_is_selected_in_calibration_mode() {
	scale 'set selected 2; set mode calibration'
	expect_failure busy get "${WEIGHT}_raw"
	expect_sim scale selected 2
}

run_cases
