#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# How dead boards share the little time that they get on a live cable.

. "${0%/*}/../lib/lib.sh"

# timeouts_reach COUNT: on every dead board.
timeouts_reach() {
	local name

	for name in "${DEAD[@]}"; do
		(($(<"$DEVICES/$name/statistics/timeouts") >= $1)) || return
	done
}

all_are_online() {
	local name

	for name in "${DEAD[@]}"; do holds "$DEVICES/$name/online" 1 || return; done
}

# kill_boards LAST TIMEOUT: all but the first, until each has had its three tries and a look.
kill_boards() {
	local address

	sim_start cable power-interrupter --address "1-$1" --log-skip 79
	attach power-interrupter cable --name row --address "1-$1" --reply-timeout "$2" >/dev/null
	for ((address = 2; address <= $1; address++)); do
		sim cable "@$address" fault silent
		DEAD+=("row-$address")
	done
	WAIT=60 wait_for timeouts_reach 4
}

test_every_dead_board_gets_its_looks() {
	kill_boards 7 100ms
	WAIT=60 wait_for timeouts_reach 6
}

# If each had booked its share ahead, the last would wait for about 45 s.
test_boards_that_have_returned_do_not_delay_the_others() {
	kill_boards 21 300ms
	sim cable clear
	wait_for all_are_online
}

run_cases
