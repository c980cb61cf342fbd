#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Each codec and parser, and the output rules: seeded round trips, then a moment of fuzzing.
# runs: host

. "${0%/*}/../lib/lib.sh"
. "${0%/*}/targets.sh"

FUZZERS=$TMP
build_fuzzers "$FUZZERS" || exit

survives() {
	ROUND_TRIPS=2000 run_fuzzer "$FUZZERS" "$1" -runs=5000 -seed="${SEED:-1}" 2>log ||
		fail "$(tail -n 40 log)"
	expect_match "$(<log)" '^2000 round trips.*Done 5000 runs'
}

for target in "${FUZZ_TARGETS[@]}"; do
	add_case "$target survives round trips and fuzzing" survives "$target"
done

run_cases
