#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Whoever waits for a silent device can be killed.

. "${0%/*}/types.sh"

# A wait that only a fatal signal ends shows as D.
is_waiting() {
	local task state

	for task in /proc/"$1"/task/*; do
		read -r _ _ state _ <"$task/stat"
		[[ $state != D ]] || return 0
	done
	false
}

can_be_killed() {
	local pid timeouts

	simulate cable "$1"
	attach_as mute "$1" cable --poll-ms 0 --reply-timeout 10s
	occupy_with hold mute
	sim cable fault silent
	# shellcheck disable=SC2086
	occupy_with talk mute ${QUERY[$1]-}
	wait_for is_waiting $!
	for pid in "${USERS[@]}"; do stop "$pid" KILL; done

	# Had one of them waited its command out, all three tries would have timed out.
	read -r timeouts <"$DEVICES/mute/statistics/timeouts"
	((timeouts < 3))
	expect_file "$DEVICES/mute/online" 1
}

for type in power-interrupter pos2 mdo601; do
	add_case "every waiter can be killed: $type" can_be_killed $type
done

run_cases
