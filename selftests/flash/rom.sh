#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The boot ROM simulator itself: lpc21isp can flash it, and it refuses what the ROM refuses.
# runs: host
# shellcheck disable=SC2016

. "${0%/*}/common.sh"

build_shim

setup() { sim_start rom lpc11c14; }

lpc21isp_flash() { lpc21isp "$@" fw.hex "$ROM" 9600 12000 >lpc21isp.log; }

test_lpc21isp_and_fieldctl_leave_the_same_bytes() {
	firmware fw 32768
	to_hex fw
	rom_load_old
	# With -control it resets the part after every miss.
	sim rom set miss 0
	wired lpc21isp_flash -control
	expect_match "$(<lpc21isp.log)" 'LPC11C14'
	expect_running_firmware fw.flash
	rom_load_old
	wired isp_flash fw.hex
	expect_running_firmware fw.flash
}

test_lpc21isp_understands_a_missed_question_and_resend() {
	firmware fw 8192
	to_hex fw
	sim rom 'set miss 2; set damage 2'
	lpc21isp_flash
	expect_running_firmware fw.flash
	expect_sim rom resends 2
}

# lpc21isp leaves out only 64 bytes, as suits other parts.
test_a_compare_in_the_first_512_bytes_fails_on_good_code() {
	firmware fw 8192
	to_hex fw
	not lpc21isp_flash -verify
	expect_equal "$(rom_commands M | sed 's/.*,//')" 'M 64 268436288 4032'
	expect_flash fw.flash
	sim rom 'load /dev/null; set rom-window 64'
	lpc21isp_flash -verify
}

# exchange TEXT REPLY...
exchange() {
	local expected line

	printf %b "$1" >&3
	for expected in "${@:2}"; do
		read -r -t 30 -u 3 line
		expect_equal "$line" "$expected"$'\r'
	done
}

says() { exchange "$1\r\n" "${@:2}"; }

converse() {
	exec 3<>"$ROM"
	exchange '??' Synchronized
	says Synchronized Synchronized OK
	says 12000 12000 OK
	says 'A 0' 'A 0' 0
}

test_flash_needs_unlocking_and_preparing_each_time() {
	converse
	says 'P 1 1' 0
	says 'E 1 1' 15
	says 'U 1' 16
	says 'U 23130' 0
	says 'E 1 1' 0
	says 'C 4096 268436224 256' 9
	expect_sim rom writes 1
}

test_bad_parameters_get_their_codes() {
	converse
	says 'U 23130' 0
	says X 1
	says 'C 0 268436225 256' 2
	says 'C 4 268436224 256' 3
	says 'C 0 0 256' 4
	says 'C 32768 268436224 256' 5
	says 'C 0 268436224 2048' 6
	says 'P 0 8' 7
	says 'P 0' 12
	says 'W 268436225 4' 13
	says 'W 0 4' 14
	says 'B 1234 1' 17
	says 'B 9600 3' 18
	expect_sim rom writes 0
}

test_data_can_be_read_back() {
	converse
	says 'W 268436224 4' 0
	says '$0V%T(0``\r\n1' RESEND
	says '$0V%T(0``\r\n313' OK
	says 'R 268436224 4' 0 '$0V%T(0``' 313
	says RESEND '$0V%T(0``' 313
	says 'OK\r\nI 1 7' 0
	says 'I 0 0' 8 0 50462976
}

test_data_during_xoff_is_lost() {
	converse
	sim rom set xoff-ms 600000
	says 'W 268436224 4' $'\x130'
	exchange abc
	wait_for_sim rom overruns 3
}

test_other_code_in_ram_crashes() {
	converse
	says 'U 23130' 0
	says 'G 268436224 T' 0
	expect_sim rom running crashed
}

test_overwriting_the_roms_variables_crashes() {
	converse
	says 'W 268435968 4' 0
	says '$0V%T(0``'
	wait_for_sim rom running crashed
}

run_cases
