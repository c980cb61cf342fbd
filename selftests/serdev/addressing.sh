#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A board on a port with no tty can be given another address. The hardware is that of modalias.sh,
# so the two share a guest.
# serdev: cable compatible=shtrih-m,power-interrupter current-speed=19200
# serdev: cable/board@40 reg=64 label=rack

. "${0%/*}/../lib/lib.sh"

test_scan_and_config_both_move_a_board() {
	sim_start cable power-interrupter
	load_by_modalias
	wait_for test -e "$DEVICES/rack/pulse"
	fieldctl scan power-interrupter "$(<"$DEVICES/rack/../link")" --assign 5 --yes \
		>/dev/null 2>notices
	expect_match "$(<notices)" 'now at address 5.*device tree'
	fieldctl config rack address=6 2>/dev/null
	gpio_set rack 3=1
	expect_transitions cable "@6 4 on"
}

run_cases
