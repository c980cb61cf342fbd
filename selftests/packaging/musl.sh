#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# runs: host
# The two programs, and those of the tests, with musl in place of glibc.

. "${0%/*}/../lib/lib.sh"

# Debian's musl comes without the kernel's headers.
mkdir "$TMP/kernel"
ln -s /usr/include/{linux,asm-generic,"$(gcc -print-multiarch)/asm"} "$TMP/kernel"
OUT=$TMP/musl

# build DIRECTORY PROGRAM
build() {
	make -s -C "$TOP/$1" O="$OUT" CC=musl-gcc CPPFLAGS="-isystem $OUT/../kernel" CFLAGS=-Werror
	expect_match "$(readelf -l "$OUT/$2")" ld-musl
}

test_fieldsim_builds_and_runs() {
	build selftests/sim fieldsim
	PATH=$OUT:$PATH
	sim_start cable power8 --outputs 5
	expect_sim cable outputs 0x5
}

test_fieldctl_builds_and_runs() {
	build userspace fieldctl
	printf '[rack]\ntype = power-interrupter\nport = /dev/ttyS9\ngap = 2ms\n' >fieldio.conf
	expect_match "$("$OUT/fieldctl" check --file fieldio.conf 2>&1)" rack
	expect_error 1 'No such file or directory' "$OUT/fieldctl" check --file absent
}

test_the_programs_of_the_tests_build() {
	mkdir sim
	[[ ! -d $OUT/sim-objects ]] || cp -a "$OUT/sim-objects" sim
	make -s -C "$TOP/selftests" O="$PWD" CC=musl-gcc CPPFLAGS="-isystem $OUT/../kernel" CFLAGS=-Werror
	expect_match "$(readelf -l core/ioctl)" ld-musl
}

run_cases
