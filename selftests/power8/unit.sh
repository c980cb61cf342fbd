# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What the POWER8's tests share. The simulator is "unit" and the device is "hall".

. "${BASH_SOURCE[0]%/*}/../lib/lib.sh"

# shellcheck disable=SC2034
HALL=$DEVICES/hall
# No polls and no early retries, so that the log holds just what a case caused.
QUIET=(--poll-ms 0 --reply-timeout 5s)

# start TYPE [SIMULATOR-OPTION]... [-- ATTACH-OPTION...]: those after -- replace QUIET.
start() {
	[[ " $* " == *' -- '* ]] || set -- "$@" -- "${QUIET[@]}"
	start_device unit "$1" hall "${@:2}"
	sim_clear_log unit
}

# expect_requests_but REGEX [REQUEST]...: leaving out those that match, the unit got just these,
# which are written without framing, as "44 09". Clears the log.
expect_requests_but() {
	local frame seen=()

	sim_events unit request
	for frame in "${EVENTS[@]#*: }"; do
		[[ $frame == 'A4 05' ]] || frame=${frame% ??}
		frame=${frame#E2 ?? }
		[[ $frame =~ $1 ]] || seen+=("${frame#A4 }")
	done
	local IFS=,
	expect_equal "${seen[*]}" "${*:2}"
	sim_clear_log unit
}

expect_requests() { expect_requests_but '^$' "$@"; }

# MposPWR's reads are no orders.
expect_orders() { expect_requests_but '^(1A|40|47|48)$' "$@"; }
