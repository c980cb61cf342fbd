# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Finding devices.

# seconds_for WHAT COMMAND...
seconds_for() {
	local start=${EPOCHREALTIME/./}

	"${@:2}" >output 2>errors || fail "$(<errors)"
	start=$(((${EPOCHREALTIME/./} - start) / 100000))
	echo "$1: $((start / 10)).$((start % 10)) s"
}

# scan_whole TYPE BAUD ADDRESSES LATENCIES
scan_whole() {
	sim_start cable "$1" --baud "$2" --address "$3" --latency-ms "$4" --wire-time
	seconds_for "Scanning for $1 at $2 baud, devices $4 ms late" \
		fieldctl scan "$1" "$PORTS/cable" --baud "$2"
	expect_equal "$(awk 'NR > 1 { print $1 }' output | xargs)" "${3//,/ }"
}

scan_can() {
	vcan_add bus
	sim_start bus mdo601 --address 2,40,63 --wire-time
	seconds_for "Scanning for mdo601" fieldctl scan mdo601 bus
}

probe_new() {
	sim_start cable "$@" --wire-time
	seconds_for "Probing a new $*" fieldctl probe "$PORTS/cable"
	expect_match "$(<output)" "attach $1 "
}

echo
measure scan_whole power-interrupter 19200 1,64,200 0,0,0
measure scan_whole power-interrupter 19200 1,64,200 0,480,0
measure scan_whole power-interrupter 9600 1,64,200 0,0,0
measure scan_whole lna-psu 115200 1,64,200 0,0,0
measure scan_whole lna-psu 115200 1,64,200 0,230,0
measure scan_can
for type in pos2 power8 power8-ke power-interrupter lna-psu; do measure probe_new $type; done
