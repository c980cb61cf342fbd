#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# fieldctl flash --isp against the ROM's quirks, a bad line, bad flash and cuts.
# runs: host

. "${0%/*}/common.sh"

build_shim

setup() {
	sim_start rom lpc11c14 --miss 0
	firmware fw 8192
}

# survives COMMANDS [COUNTER VALUE]
survives() {
	sim rom "$1"
	isp_flash fw.bin
	expect_running_firmware fw.flash
	(($# == 1)) || expect_sim rom "$2" "$3"
}

add_case "the first question mark is missed" survives 'set miss 1'
add_case "seven question marks are missed" survives 'set miss 7'
add_case "echoes end in CR" survives 'set echo-end cr'
add_case "all lines end in CR" survives 'set echo-end cr; set line-end cr'
add_case "all lines end in LF" survives 'set echo-end lf; set line-end lf'
add_case "nothing is sent during XOFF" survives 'set xoff-ms 20' overruns 0
add_case "damaged data is sent again" survives 'set damage 3' resends 3

# A firmware that is only partly there must never start.
expect_rom_after_restart() {
	sim rom restart
	expect_sim rom running rom
}

test_endless_damage_is_an_error() {
	sim rom set damage 1000
	expect_failure 'sector 1: the data keeps arriving damaged' isp_flash fw.bin
	expect_rom_after_restart
}

test_an_endless_xoff_is_an_error() {
	sim rom set xoff-ms 600000
	expect_failure 'sector 1: no answer' isp_flash fw.bin --baud 115200 --timeout 1s
	expect_sim rom overruns 0
}

test_silence_says_what_to_check() {
	rom_load_old
	expect_error 1 'boot ROM: no answer; this port has no DTR' isp_flash fw.bin --timeout 200
	sim rom set miss 1000
	expect_error 1 'boot ROM: no answer; .*24 V' wired isp_flash fw.bin --timeout 200
	expect_running_firmware old.flash
}

test_an_adapter_that_hears_itself_is_not_a_rom() {
	rom_load_old
	sim rom fault echo
	expect_error 1 'boot ROM: no answer' isp_flash fw.bin --timeout 200
}

test_a_garbled_reply_stops_the_update() {
	sim rom set cut-write 3
	isp_flash fw.bin --timeout 10s 2>errors &
	wait_for_sim rom running off
	sim rom inject 30 FF 0D 0A
	not wait $!
	expect_match "$(<errors)" 'sector 1: garbled answer'
}

# bad_cell ADDRESS: the image has 5000 bytes, so both of its sectors could be hit.
bad_cell() {
	firmware fw 5000
	sim rom "set bad-cell $(($1)); set bad-value 5a"
	expect_failure "verification failed at $1;" wired isp_flash fw.bin
	expect_rom_after_restart
}

add_case "a bad cell just past the ROM's window" bad_cell 0x0200
add_case "a bad cell at the end of sector 0" bad_cell 0x0ffc
add_case "a bad cell in sector 1" bad_cell 0x1234
add_case "a bad cell at the start of the blank pages" bad_cell 0x1400
add_case "a bad cell at the end of the blank pages" bad_cell 0x1ffc

# bad_vector MISSED-QUESTION-MARKS
bad_vector() {
	sim rom "set bad-cell 4; set bad-value 5a; set miss $1"
	expect_failure 'cannot start the firmware' wired isp_flash fw.bin --timeout 10s
}

add_case "a bad cell in the vectors shows at the restart" bad_vector 0
add_case "it also shows if the ROM misses four question marks" bad_vector 4

# The last 60 bytes of a run without pins load the program that resets the part, and start it.
test_silence_before_the_restart_is_not_a_success() {
	isp_flash fw.bin
	sim rom "load /dev/null; set cut-byte $(($(sim rom get received) - 45))"
	expect_failure 'cannot start the firmware: no answer' isp_flash fw.bin
}

# cut_at KEY COUNT: the module loses power, and the adapter goes with it.
cut_at() {
	rom_load_old
	sim rom "set $1 $2"
	wired isp_flash fw.bin 2>errors &
	wait_for_sim rom running off
	sim rom unplug
	not wait $!
	expect_match "$(<errors)" 'cannot .*: (the port is gone|no answer)'

	# Whatever starts now is whole: the old firmware, or the new over it.
	cp old.flash new.flash
	head -c 8192 fw.flash | overwrite new.flash 0
	sim rom "plug; pins 0 0; restart; save $PWD/cut.flash"
	if [[ $(sim rom get running) != rom ]] && ! cmp -s cut.flash old.flash; then
		expect_equal "$*" "cut-write 9"
		cmp -n 128 cut.flash new.flash
	fi

	wired isp_flash fw.bin
	expect_running_firmware new.flash
}

for count in 1 2 3 4 5 6 7 8 9; do
	add_case "a cut in flash operation $count" cut_at cut-write $count
done
for count in 10 40 3000 9000; do
	add_case "a cut at byte $count" cut_at cut-byte $count
done

# stopped_by SIGNAL: with no pins, the next run finds the ROM in the middle of a transfer.
stopped_by() {
	sim rom set xoff-ms 100
	fieldctl flash --isp --yes "$ROM" fw.bin 2>errors &
	wait_for logged rom 'command W'
	sim rom set xoff-ms 300
	stop $! "$1"
	[[ $1 == KILL ]] || expect_match "$(<errors)" 'interrupted; .*run the command again'
	sim rom set xoff-ms 0
	isp_flash fw.bin
	expect_running_firmware fw.flash
}

add_case "an interrupted update can be run again" stopped_by TERM
add_case "a killed update can be run again" stopped_by KILL

run_cases
