#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Weight, tare, status and limits through sysfs and iio_attr.

. "${0%/*}/common.sh"

test_iio_attr_reads_weight_and_tare() {
	start --load 1550 --tare 200
	expect_output 1.350000 iio_attr -c counter weight input
	expect_output 1350 iio_attr -c counter weight raw
	expect_output 0.001000 iio_attr -c counter weight scale
	expect_output 0.200000 iio_attr -c counter tare input
	expect_output 1 iio_attr -d counter stable
	expect_file "$IIO/sample" "1.350000 0.200000 0x001d"
	expect_file "$COUNTER/model" "Весы POS2"
}

# libiio 1.0 names a channel by what two or more of its attributes share, and the label is not one.
test_every_channel_has_two_attributes_for_libiio_to_name_it_by() {
	start --load 1350
	expect_output 21 iio_attr -c counter status raw
	expect_file "$IIO/in_count2_status_scale" 1
	expect_file "$IIO/in_count4_adc_scale" 1
	expect_file "${WEIGHT}_scale" 0.001000
}

test_iio_attr_tares_and_zeroes_with_no_error() {
	start --load 30
	iio_attr -d counter tare 1 >output 2>&1
	expect_sim scale tare 30
	iio_attr -d counter zero 1 >>output 2>&1
	expect_sim scale zero 30
	not grep -i error output
	expect_file "$IIO/tare" ''
	expect_logged scale ' request 3[01]:' 2
}

test_every_read_is_fresh_and_a_moving_load_reads() {
	start --load 100 --moving yes
	scale 'set ramp 1'
	expect_file "${WEIGHT}_raw" 101
	expect_file "${WEIGHT}_raw" 102
	expect_file "$IIO/stable" 0
}

test_every_exponent_is_exact() {
	local row exponent unit positive negative

	start --max 65535
	for row in '-6 0.000001 0.065535 -0.000007' '-5 0.000010 0.655350 -0.000070' \
		'-4 0.000100 6.553500 -0.000700' '-3 0.001000 65.535000 -0.007000' \
		'-2 0.010000 655.350000 -0.070000' '-1 0.100000 6553.500000 -0.700000' \
		'0 1.000000 65535.000000 -7.000000' '1 10.000000 655350.000000 -70.000000' \
		'2 100.000000 6553500.000000 -700.000000' '3 1000.000000 65535000.000000 -7000.000000'; do
		read -r exponent unit positive negative <<<"$row"
		# A damaged reply makes the driver read the limits again.
		scale "set exponent $exponent; set load 65535; set ramp 0; fault corrupt 4 cmd=3A count=1"
		expect_file "${WEIGHT}_input" "$positive"
		expect_file "${WEIGHT}_scale" "$unit"
		scale 'set load -7'
		expect_file "${WEIGHT}_input" "$negative"
		expect_file "$IIO/sample" "$negative 0.000000 0x0014"
	done
	scale 'set load -2000000000'
	expect_failure 'too large' get "${WEIGHT}_input"
}

test_a_fault_fails_the_read_and_shows_in_its_bit() {
	local row condition bit errno file

	start --load 500
	for row in 'overload overload out of range' 'underload underload out of domain' \
		'measurement-error measurement_error Input/output' 'no-adc adc_error Input/output' \
		'zero-error zero_error not recoverable'; do
		read -r condition bit errno <<<"$row"
		expect_file "$IIO/$bit" 0
		scale "set condition $condition"
		for file in "${WEIGHT}"_{raw,input} "${TARE}_input" "$IIO"/{sample,in_count3_fine_raw}; do
			expect_failure "$errno" get "$file"
		done
		expect_file "$IIO/$bit" 1
	done
	scale 'set condition none; set enabled no'
	expect_failure 'No such device or address' get "${WEIGHT}_input"
	expect_file "$IIO/enabled" 0
	scale 'set enabled yes; set mode calibration'
	expect_failure 'busy' get "${WEIGHT}_input"
	expect_file "$IIO/calibrating" 1
	scale 'set mode normal; fault refuse 186 cmd=3A'
	expect_failure 'Input/output' get "${WEIGHT}_input"
	scale 'clear; fault refuse 166 cmd=3A'
	expect_failure 'Remote I/O' get "${WEIGHT}_input"
	expect_kernel_said 'error 166: the non-volatile memory has failed'
	scale clear
	expect_file "${WEIGHT}_input" 0.500000
}

test_an_empty_platform_is_stable_but_not_fixed() {
	start
	expect_file "$IIO/in_count2_status_raw" $((0x16))
	expect_file "$IIO/stable" 1
	expect_file "$IIO/fixed" 0
	expect_file "$IIO/auto_zero" 1
	scale 'set load 10; set status-bits 0xfc00; set flag-bits 0x7f'
	expect_file "$IIO/in_count2_status_raw" $((0x15))
	expect_file "$IIO/fixed" 1
	expect_file "$IIO/drawer_open" 0
	expect_file "${WEIGHT}_raw" 10
	scale 'set drawer open'
	expect_file "$IIO/drawer_open" 1
}

test_stable_wakes_a_sleeper() {
	start --load 500 --moving yes
	background sysfs-watch "$IIO/stable" >seen
	wait_for holds seen 0
	scale 'set moving no'
	wait_for holds seen $'0\n1'
	put "$COUNTER/poll_ms" 20
	scale 'set moving yes'
	wait_for holds seen $'0\n1\n0'
}

test_an_idle_scale_is_left_alone() {
	start
	expect_file "$IIO/stable" 1
	sim_clear_log scale
	pause 1.5
	expect_not_logged scale request
}

test_zero_tare_and_preset_tare() {
	local value

	start --load 30
	put "$IIO/zero" 1
	expect_file "${WEIGHT}_raw" 0
	scale 'set load 230'
	put "$IIO/tare" 1
	expect_file "${TARE}_input" 0.200000
	expect_file "$IIO/tared" 1
	iio_attr -c counter tare input 1.25 >/dev/null
	expect_file "${WEIGHT}_input" -1.050000
	put "${TARE}_raw" 7
	for value in 0.0005 0.0010001 -0.001 -1 65.536 1,25; do
		expect_failure Invalid put "${TARE}_input" $value
	done
	expect_failure Invalid put "${TARE}_raw" 1.5
	expect_failure Invalid put "${WEIGHT}_raw" 1
	expect_failure Invalid put "$IIO/tare" 1.25
	expect_failure 'Remote I/O' put "${TARE}_input" 7
	scale 'set moving yes'
	expect_failure 'Remote I/O' put "$IIO/tare" 1
	expect_sim scale tare 7
}

test_limits_are_in_kg() {
	start --exponent -2 --range3 20000 --step3 10 --step4 20
	expect_file "$IIO/capacity" 150.000000
	expect_file "$IIO/minimum" 0.400000
	expect_file "$IIO/maximum_tare" 60.000000
	expect_file "$IIO/ranges" "60.000000 150.000000 200.000000"
	expect_file "$IIO/steps" "0.020000 0.050000 0.100000 0.200000"
}

test_fine_weight_and_adc_counts_where_the_scale_has_them() {
	start --load 1350 --fine 4
	expect_output 1.350400 iio_attr -c counter fine input
	expect_output 235000 iio_attr -c counter adc raw
	scale 'fault refuse 120 cmd=3B; fault refuse 120 cmd=75'
	expect_failure 'not supported' get "$IIO/in_count3_fine_raw"
	expect_failure 'not supported' get "$IIO/in_count4_adc_raw"
}

test_a_scale_swapped_while_offline_is_read_again() {
	start --load 1350 -- --reply-timeout 200
	expect_file "${WEIGHT}_input" 1.350000
	go_away_and_return 'set exponent -2; set max 6000; set name Other; set channels 2'
	expect_file "${WEIGHT}_input" 13.500000
	expect_file "$IIO/capacity" 60.000000
	expect_file "$COUNTER/model" Other
	find_iio counter.ch2
	expect_file "${WEIGHT}_input" 13.500000
	go_away_and_return 'set channels 1'
	expect_failure 'No such device or address' get "${WEIGHT}_input"
}

run_cases
