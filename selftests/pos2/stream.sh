#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The buffer, with the real clients.

. "${0%/*}/common.sh"

NO_WEIGHT=-2147483648
# Status bits, as the driver's documentation gives them.
CALIBRATING=$((1 << 10))
UNIT_CHANGED=$((1 << 12))

# stream HERTZ: turn the buffer on with weight, tare and status, and open it as descriptor 5.
stream() {
	local channel

	put "$IIO/sampling_frequency" "$1"
	for channel in count0_weight count1_tare count2_status; do
		put "$IIO/scan_elements/in_${channel}_en" 1
	done
	put "$IIO/buffer/length" 1024
	exec 5<"/dev/${IIO##*/}"
	put "$IIO/buffer/enable" 1
}

# take: set WORDS to what is in the buffer: for each sample the weight, tare and status.
take() { read -ra WORDS <<<"$(dd bs=12288 count=1 <&5 2>/dev/null | od -An -v -td4 | xargs)"; }

# latest_is WEIGHT STATUS
latest_is() { take && [[ ${WORDS[-3]} == "$1" ]] && ((WORDS[-1] == $2)); }

# weights OPTION...: what iio_readdev gives, on one line.
weights() { iio_readdev "$@" counter weight 2>/dev/null | od -An -v -td4 | xargs; }

test_iio_readdev_needs_no_options_for_a_block_that_takes_seconds() {
	start
	put "$IIO/sampling_frequency" 80
	scale 'set ramp 1'
	expect_output "$(echo {1..256})" weights -s 256
}

test_a_stream_that_cannot_keep_up_acknowledges_every_reply() {
	start --baud 115200 --wire-time
	start_tracing
	stream 1000
	wait_for logged scale 'request 3A' 300
	put "$IIO/buffer/enable" 0
	expect_output "$(grep -c ' reply len=' $TRACING/trace)" grep -c '_tx: .* len=1 06$' $TRACING/trace
	fieldctl detach counter
	expect_not_logged scale unacknowledged
	# The first command shows that the last reply had its ACK, and the second that the scale tells.
	stty -F "$PORTS/scale" 115200 raw -echo
	printf '\x02\x01\xe5\xe4\x02\x01\xe5\xe4' >"$PORTS/scale"
	wait_for logged scale 'request E5' 3
	expect_logged scale unacknowledged 1
}

# The detach can leave a reply without its ACK, and a scale may then offer that reply again.
test_a_weight_is_fresh_after_a_detach_in_the_middle_of_a_fast_stream() {
	start --baud 115200 --wire-time --load 100 --keeps-reply yes
	stream 1000
	wait_for logged scale 'request 3A' 20
	fieldctl detach counter
	scale 'set load 200'
	attach pos2 scale --name counter >/dev/null
	find_iio
	expect_file "${WEIGHT}_raw" 200
}

test_iio_readdev_takes_weight_and_status_without_the_tare() {
	start --load 300
	expect_equal "$(iio_readdev -b 1 -s 1 counter weight status 2>/dev/null | od -An -td4 | xargs)" '300 21'
}

test_iio_readdev_times_out_when_the_scale_falls_silent_within_a_block() {
	start
	scale 'fault drop-request cmd=3A skip=15'
	expect_match "$(iio_readdev counter weight 2>&1)" 'timed out'
}

test_iio_readdev_needs_no_trigger_and_gets_one_exchange_a_sample() {
	start
	put "$IIO/sampling_frequency" 1000
	scale 'set ramp 1'
	expect_output "$(echo {1..256})" weights -T0 -s 256
	expect_file "$IIO/buffer/enable" 0
	(($(<"$COUNTER/statistics/exchanges") < $(sim scale get load) * 11 / 10 + 10))
}

test_iio_generic_buffer_gets_kg_status_and_paced_timestamps() {
	local lines first last

	start --load 1550 --tare 200
	put "$IIO/sampling_frequency" 20
	put "$IIO/current_timestamp_clock" monotonic
	mapfile -t lines < <(iio_generic_buffer -n counter -g -a -c 9 2>&1 | grep '^1\.35')
	((${#lines[@]} >= 9))
	expect_match "${lines[0]}" '^1.350000 0.200000 29.000000 [0-9]+ $'
	read -r _ _ _ first <<<"${lines[0]}"
	read -r _ _ _ last <<<"${lines[8]}"
	# A slow host can only stretch the time, apart from one late sample that is made up for.
	((last - first >= 5 * 50000000))
}

test_iiod_serves_it_on_loopback() {
	start --load 1350
	background iiod 2>/dev/null
	wait_for iio_attr -u ip:127.0.0.1 -d counter stable >/dev/null
	expect_output 1.350000 iio_attr -u ip:127.0.0.1 -c counter weight input
	expect_output '1350 1350 1350' weights -u ip:127.0.0.1 -T30000 -b 1 -s 3
}

test_sampling_frequency_is_checked_and_applies_at_once() {
	start
	expect_file "$IIO/sampling_frequency" 10.000000
	expect_failure Invalid put "$IIO/sampling_frequency" 0
	expect_failure Invalid put "$IIO/sampling_frequency" -0.5
	expect_failure Invalid put "$IIO/sampling_frequency" 1001
	sim_clear_log scale
	stream 0.001
	take
	pause 0.3
	expect_ran 3A 1
	put "$IIO/sampling_frequency" 100
	wait_for logged scale ' request 3A' 10
}

test_reads_and_commands_work_while_it_streams() {
	start --load 300 --wire-time
	stream 1000
	expect_file "${WEIGHT}_input" 0.300000
	fieldctl tare counter 100g
	wait_for latest_is 200 0x1d
	fieldctl config counter baud=57600 password=1234
	put "$IIO/tare" 1
	wait_for latest_is 0 0x1c
}

test_faults_show_in_the_status_and_never_as_a_weight() {
	start --load 300
	stream 50
	scale 'set condition overload'
	wait_for latest_is $NO_WEIGHT 0x54
	scale 'set condition none; set enabled no'
	wait_for latest_is $NO_WEIGHT 0
	scale 'set enabled yes; set mode calibration'
	wait_for latest_is $NO_WEIGHT $CALIBRATING
	scale 'set mode normal'
	wait_for latest_is 300 0x15
	fieldctl config counter --yes exponent=-2
	wait_for latest_is $NO_WEIGHT $((0x15 | UNIT_CHANGED))
}

test_a_running_calibration_shows_in_the_status() {
	start
	stream 50
	background fieldctl calibrate counter --yes <&"$EMPTY_PIPE" >/dev/null
	wait_for_sim scale mode calibration
	take
	wait_for latest_is $NO_WEIGHT $CALIBRATING
}

test_silence_pushes_nothing_and_the_stream_resumes() {
	start --load 300 -- --reply-timeout 200
	stream 50
	wait_for latest_is 300 0x15
	scale 'fault silent'
	wait_offline counter
	get "$IIO/buffer/data_available"
	pause 0.6
	expect_file "$IIO/buffer/data_available" "$CONTENT"
	scale 'set load 400; clear'
	wait_for latest_is 400 0x15
}

# ends_on_removal SIMULATOR-COMMAND
ends_on_removal() {
	local reader

	start
	stream 1000
	take
	cat <&5 >/dev/null 2>error &
	reader=$!
	scale "$1"
	fieldctl detach counter 2>/dev/null || :
	wait_for not test -e "$COUNTER"
	not wait $reader
	expect_match "$(<error)" 'No such device'
}

add_case 'a detach ends a reader' ends_on_removal clear
add_case 'a detach of a silent scale ends a reader' ends_on_removal 'fault silent'
add_case 'a hang-up ends a reader' ends_on_removal unplug

run_cases
