# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Building and running the fuzzers. TOP is the checkout.

FUZZ_TARGETS=("$TOP"/selftests/fuzz/{codecs,models,parsers}/*.c)
FUZZ_TARGETS=("${FUZZ_TARGETS[@]##*/}")
FUZZ_TARGETS=("${FUZZ_TARGETS[@]%.c}")

# build_fuzzers DIR
build_fuzzers() { env -u MAKEFLAGS make -s -j"$(nproc)" -C "$TOP/selftests/fuzz" O="$1"; }

# run_fuzzer DIR TARGET [OPTION]...: its corpus and any input that fails stay in DIR.
run_fuzzer() {
	mkdir -p "$1/$2.corpus"
	"$1/$2" -max_len=4096 -timeout=60 -print_final_stats=1 -artifact_prefix="$1/$2-" \
		-dict="$TOP/selftests/fuzz/words.dict" "${@:3}" "$1/$2.corpus"
}
