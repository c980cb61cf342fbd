# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What the scale's tests share. The simulator's port is "scale", and the device "counter".

. "${BASH_SOURCE[0]%/*}/../lib/lib.sh"

COUNTER=$DEVICES/counter

# find_iio [NAME]: set IIO to that IIO device's directory, and WEIGHT and TARE to its channels' stems.
# shellcheck disable=SC2120
find_iio() {
	for IIO in /sys/bus/iio/devices/iio:device*; do
		holds "$IIO/name" "${1:-counter}" || continue
		export WEIGHT=$IIO/in_count0_weight TARE=$IIO/in_count1_tare
		return 0
	done
	return 1
}

# start [SIMULATOR-OPTION]... [-- ATTACH-OPTION...]: a scale that is not polled.
start() {
	start_device scale pos2 counter "$@"
	put "$COUNTER/poll_ms" 0
	find_iio
}

# scale COMMANDS: for the simulator, parted by semicolons.
scale() { sim scale "$1"; }

# get FILE: one read() with no fork, so that its errno is the one reported.
get() { read -r CONTENT <"$1"; }

# go_away_and_return COMMANDS: the driver finds the scale silent, and meanwhile it is changed.
go_away_and_return() {
	scale 'fault silent'
	expect_failure "$SILENCE" get "${WEIGHT}_raw"
	expect_file "$COUNTER/online" 0
	scale "$1; clear"
}

# expect_ran CODE COUNT: how often the scale has run that command.
expect_ran() { expect_logged scale " request $1:" "$2"; }
