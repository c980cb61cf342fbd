#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The bytes on the wire for each of the 31 commands. The frames were worked out from the manual.

. "${0%/*}/common.sh"

start --load 300 --cal-ms 1

# sends FRAME RESULT COMMAND...: it succeeds, the scale ran that frame, and RESULT is in the output.
sends() {
	local output log

	sim_clear_log scale
	output=$("${@:3}" 2>&1) || fail "$output"
	expect_match "$output" "$2"
	holds "${SIM_LOGS[scale]}" '' || log=$CONTENT
	expect_match "${log-}" "request ${1:6:2}: $1"$'\n'"[^ ]+ @0 (event [^@]*@0 )?reply ${1:6:2}: 06 02 .. ${1:6:2} 00"
}

row() { add_case "${1:6:2}h: ${*:3}" sends "$@"; }
config() { fieldctl config counter --yes "$@"; }
show() { get "$IIO/$1" && echo "$CONTENT"; }
calibrate() { fieldctl calibrate counter --yes <<<$'\n\n'; }
abandon_calibration() { not fieldctl calibrate counter --yes </dev/null; }

row '02 05 3A 30 30 33 30 3C' '^300$' show in_count0_weight_raw
row '02 05 3B 30 30 33 30 3D' '^3000$' show in_count3_fine_raw
row '02 05 75 30 30 33 30 73' '^130000$' show in_count4_adc_raw
row '02 05 31 30 30 33 30 37' '^$' fieldctl tare counter
row '02 07 32 30 30 33 30 E2 04 D0' '^$' fieldctl tare counter 1.25
row '02 05 30 30 30 33 30 36' '^$' fieldctl zero counter
row '02 06 08 30 30 33 30 93 9E' '^$' fieldctl key counter tare --long
row '02 06 09 30 30 33 30 01 0D' '^$' config keypad=locked
row '02 05 90 30 30 33 30 96' 'keypad: locked' config keypad
row '02 06 28 30 30 33 30 00 2D' '^$' fieldctl drawer counter
row '02 0A 33 30 30 33 30 01 03 40 E2 01 9B' '^$' config goods=piece quantity=3 price=123456
row '02 05 11 30 30 33 30 17' 'drawer_open: yes.*cost: 370368.last_key: 0x93' fieldctl state counter
row '02 06 07 30 30 33 30 01 03' '^$' config mode=calibration
row '02 01 12 13' 'mode: calibration' config mode
row '02 08 70 30 30 33 30 01 A0 0F D5' '^$' config point2=4kg
row '02 06 71 30 30 33 30 01 75' 'point2: 4.000' config point2
row '02 1C E9 30 30 33 30 00 00 00 03 FD 30 75 28 00 70 17 70 17 98 3A 00 00 02 05 00 00 03 00 C3' \
	'^$' config capacity=30
row '02 02 E8 00 EA' 'capacity: 30.000' config capacity
row '02 05 72 30 30 33 30 74' 'is calibrated' calibrate
row '02 05 73 30 30 33 30 75' 'put 4.000 kg' calibrate
row '02 05 74 30 30 33 30 72' 'abandoned' abandon_calibration
row '02 01 E5 E4' 'channels: 1' config channels
row '02 06 E6 30 30 33 30 00 E3' '^$' config channel=1
row '02 01 EA EB' 'channel: 1' config channel
row '02 06 E7 30 30 33 30 01 E3' '^$' config enabled=on
row '02 05 EF 30 30 33 30 E9' '^$' fieldctl reset counter channel --yes
row '02 05 F0 30 30 33 30 F6' '^$' fieldctl reset counter --yes
row '02 01 FC FD' 'protocol: 1.3' config protocol
row '02 08 14 30 30 33 30 00 03 C8 D4' 'now at 19200 baud' config baud=19200 byte-timeout=200
row '02 06 15 30 30 33 30 00 10' 'baud: 19200.byte-timeout: 200' config baud byte-timeout
row '02 09 16 30 30 33 30 31 32 33 34 18' 'new password' config password=1234

run_cases
