# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2317
# bench.sh PART...: each part is a file that measures and prints.
# timeout: 1500

. "${0%/*}/../lib/lib.sh"

ROUNDS=5

# row WHAT TIMING BASELINE WIRE-US [REMARK]: a timing is the line that time-loop prints.
row() {
	awk -v what="$1" -v wire="$4" -v remark="${5-}" '{
		printf "%-32s %8.2f %8.2f %8.2f %8.2f %8.2f %6.3f  %s\n", what, $1 / 1000, $2 / 1000,
			$4 / 1000, $5 / 1000, wire / 1000, $1 / $4, remark
	}' <<<"$2 $3"
}

heading() {
	printf '\n%-32s %8s %8s %8s %8s %8s %6s\n' "$1 (ms)" median p99 baseline p99 wire ratio
}

# per_second TIMING
per_second() { echo "${1##* }"; }

# frames PORT request|reply CODE-REGEX: the last two that the simulator logged, a line each.
frames() { grep -E " $2 ($3): " "${SIM_LOGS[$1]}" | tail -n 2 | sed 's/.*: //; s/ //g'; }

# wire_us BYTES BAUD [BITS]
wire_us() { echo $(($1 * ${3:-10} * 1000000 / $2)); }

# measure COMMAND...: on its own, cleaning up after it, and stopping the run if it fails.
measure() {
	CASE_COMMANDS=("${*@Q}")
	(run_case 0)
	local status=$?

	rm -rf "${TMP:?}/0"
	((status == 0)) || exit "$status"
}

# typical COMMAND...: of several rounds that each print a row, the one with the median ratio.
# The host's speed drifts by more than the drivers cost.
typical() {
	local round

	for ((round = 0; round < ROUNDS; round++)); do measure "$@"; done >"$TMP/rows"
	cut -c79-84 "$TMP/rows" | paste - "$TMP/rows" | sort -n | cut -f2 | sed -n "$((ROUNDS / 2 + 1))p"
}

echo "Linux $(uname -r), simulators that answer at once and charge wire time"
for part; do
	# shellcheck source=/dev/null
	. "$part"
done
