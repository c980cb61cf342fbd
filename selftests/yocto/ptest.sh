#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# kernels: none
# timeout: 7200
# run-ptest, with the guest standing in for a Yocto image.

. "${0%/*}/../lib/lib.sh"

run_ptest() { env -u CASE -u PORTS -u SELFTESTS "$SELFTESTS/yocto/run-ptest" "$@"; }

# fake STATUS LINE...: run a test that prints these lines.
fake() {
	printf '#!/bin/sh\nprintf "%%s\\n" %s\nexit %d\n' "$(printf '"%s" ' "${@:2}")" "$1" >fake
	chmod +x fake
	# Names start from /usr/lib/fieldio/selftests.
	run_ptest "../../../..$PWD/fake"
}

test_every_verdict_is_passed_on() {
	expect_failure 'PASS: [^ ]*fake: a 1 b.SKIP: [^ ]*: c.FAIL: [^ ]*: d$' \
		fake 1 1..3 "ok 1 a 1 b" "ok 2 c # SKIP" "not ok 3 d"
}

test_an_unfinished_file_fails() {
	expect_failure "^PASS: .*FAIL: .*did not finish" fake 0 1..2 "ok 1 a"
	expect_failure "^PASS: .*FAIL: .*did not finish" fake 3 1..1 "ok 1 a"
	expect_failure "FAIL: .*did not finish" run_ptest no/such-test
}

test_it_leaves_attached_devices_alone() {
	sim_start cable power-interrupter
	attach power-interrupter cable --name rack
	expect_error 1 "FAIL: fieldio: fieldio[0-9]+ is attached" run_ptest
	expect_transitions cable
}

test_it_runs_the_named_files() {
	run_ptest core/ioctl power-interrupter/pulse.sh >said || fail "$(grep -v ^PASS said)"
	grep -q "^PASS: core/ioctl: " said
	grep -q "^PASS: power-interrupter/pulse.sh: " said
}

test_the_suitable_tests_pass() {
	local area

	run_ptest >said || fail "$(grep -v ^PASS said)"
	for area in bank core lna-psu mdo601 modbus-rtu pos2 power-interrupter power8; do
		grep -q "^PASS: $area/" said
	done
	echo "$(grep -c ^PASS said) cases passed"
}

run_cases
