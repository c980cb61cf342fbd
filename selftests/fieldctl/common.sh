# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What the tests of fieldctl share.

. "${BASH_SOURCE[0]%/*}/../lib/lib.sh"

# Leave the IDs of the fieldctl processes in HOLDERS.
find_holders() {
	local process

	HOLDERS=()
	for process in /proc/[0-9]*; do
		[[ ! $process/exe -ef $FIELDCTL ]] || HOLDERS+=("${process#/proc/}")
	done
}
FIELDCTL=$(command -v fieldctl)

no_holder() { find_holders && ((${#HOLDERS[@]} == 0)); }

no_port() { ! compgen -G '/sys/class/fieldio/*' >/dev/null; }

expect_nothing_attached() {
	no_port || fail "still attached: $(fieldctl list)"
	wait_for no_holder
}

# expect_devices NAME...: just these have answered.
expect_devices() {
	local found=("$DEVICES"/*)

	expect_equal "${found[*]##*/}" "$*"
}

# expect_json FILTER TEXT ARGUMENT...: what jq makes of fieldctl's JSON.
expect_json() {
	fieldctl "${@:3}" --json >json
	expect_output "$2" jq -rc "$1" json
}

# await_exit PID: leave the status of a background command in STATUS.
await_exit() {
	wait_for test ! -e "/proc/$1/exe"
	STATUS=0
	wait "$1" || STATUS=$?
}
