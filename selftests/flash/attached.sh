#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# fieldctl flash leaves attached devices alone when it is pointed at the wrong one.

. "${0%/*}/common.sh"

make_firmware "$TMP/fw" 256
FILE=$TMP/fw.bin

setup() {
	sim_start scale pos2
	attach pos2 scale --name counter --baud 9600
}

test_a_name_that_cannot_be_flashed_is_refused() {
	expect_error 1 'counter: a pos2 cannot be flashed' fieldctl flash counter "$FILE" --yes
	expect_error 1 'nobody: ' fieldctl flash nobody "$FILE" --yes
}

test_isp_stays_off_an_attached_port() {
	expect_error 1 'attached' fieldctl flash --isp "$PORTS/scale" "$FILE" --yes
	expect_not_logged scale 'ignored .*3F'
	expect_file "$DEVICES/counter/online" 1
}

run_cases
