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
	local type=$1 options=()

	while shift && (($#)) && [[ $1 != -- ]]; do options+=("$1"); done
	(($#)) || set -- -- "${QUIET[@]}"
	sim_start unit "$type" "${options[@]}"
	attach "$type" unit --name hall "${@:2}" >/dev/null
	sim_clear_log unit
}

# requests: set REQUESTS to those since the log was cleared, without framing: "44 09,47".
requests() {
	local kind frame

	REQUESTS=
	while read -r _ _ kind _ frame; do
		[[ $kind == request ]] || continue
		[[ $frame == 'A4 05' ]] || frame=${frame% ??}
		frame=${frame#E2 ?? }
		REQUESTS+=${REQUESTS:+,}${frame#A4 }
	done <"${SIM_LOGS[unit]}"
}

# expect_requests [REQUEST]...: the unit got just these. Clears the log.
expect_requests() {
	local IFS=,

	IFS=' ' requests
	expect_equal "$REQUESTS" "$*"
	sim_clear_log unit
}

# expect_orders [REQUEST]...: the same, leaving out MposPWR's reads.
expect_orders() {
	local request all orders=()

	requests
	local IFS=,
	read -ra all <<<"$REQUESTS"
	for request in "${all[@]}"; do
		[[ $request =~ ^(1A|40|47|48)$ ]] || orders+=("$request")
	done
	expect_equal "${orders[*]}" "$*"
	sim_clear_log unit
}
