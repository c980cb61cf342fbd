#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# fieldctl's question and progress bar, on a terminal.
# runs: host

. "${0%/*}/common.sh"

build_shim
make_firmware "$TMP/fw" 5000
FW=$TMP/fw

setup() { sim_start rom lpc11c14 --miss 0; }

# types KEYS: at the question. Prints what the terminal was sent.
types() { printf %b "$1" | wired script -qec "fieldctl flash --isp $ROM $FW.bin" /dev/null; }

test_anything_but_yes_cancels() {
	local keys

	for keys in 'n\n' '\n' 'yellow\n' '\004'; do
		expect_failure 'drop the outputs.*Go ahead\? \[y/N\] .*cancelled' types "$keys"
	done
	expect_port_untouched
}

test_yes_goes_ahead_and_the_bar_is_redrawn_in_place() {
	local bar=$'\rWriting \\[[# ]{30}\\] +[0-9]+%\e\\[K'

	types 'y\n' >screen
	expect_running_firmware "$FW.flash"
	expect_match "$(<screen)" "($bar){2,}"$'\rWriting \\[#{30}\\] 100%\e\\[K\r\n'"$ROM: flashed"
}

test_an_error_takes_the_place_of_the_bar() {
	sim rom set damage 1000
	expect_failure $'%\e\\[K\r\e\\[Kfieldctl: .*damaged' types 'YES\n'
}

run_cases
