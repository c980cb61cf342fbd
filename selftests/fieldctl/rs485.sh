#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# RS-485 mode is turned on and put back. The tty's side of that is played by fake-rs485.

[[ ${FAKE_RS485-} ]] || FAKE_RS485=yes exec fake-rs485 bash "$0"

. "${0%/*}/common.sh"

CABLE=$PORTS/cable

setup() { sim_start cable power-interrupter --address 1,2; }

test_the_mode_lasts_as_long_as_the_port() {
	attach power-interrupter cable --rs485 --address 1
	expect_match "$(tty-user "$CABLE" show)" "rs485 on"
	attach power-interrupter cable --rs485 --address 2
	fieldctl detach "$CABLE"
	expect_output "ldisc 0 rs485 off" tty-user "$CABLE" show
}

test_a_failed_attach_puts_the_mode_back() {
	expect_error 1 "no answer" attach power-interrupter cable --rs485 --reply-timeout 20ms
	expect_output "ldisc 0 rs485 off" tty-user "$CABLE" show
}

run_cases
