#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The runner must fail every kind of bad test file, and carry on after each.
# runs: host
# timeout: 600

. "${0%/*}/../lib/lib.sh"

# fixture NAME LINE...
fixture() { printf '%s\n' '#!/bin/bash' "${@:2}" >"$TMP/files/$1.sh"; }

mkdir "$TMP"/{files,module}
echo 'obj-m := bad.o' >"$TMP/module/Kbuild"
cat >"$TMP/module/bad.c" <<'EOF'
#include <linux/module.h>
static int oops, *volatile nowhere;
module_param(oops, int, 0);
static int bad_init(void) { if (oops) *nowhere = 1; else WARN_ON(1); return 0; }
module_init(bad_init);
MODULE_LICENSE("GPL");
EOF
make -s -C "$KDIR" M="$TMP/module" modules && strip -g "$TMP/module/bad.ko" || exit 1
module="echo $(base64 -w0 "$TMP/module/bad.ko") | base64 -d >bad.ko"
pass='printf "1..1\nok 1\n"'
host='# runs: host'

# Three files end their guests. The warning has its own, which boots beside the oops's.
fixture 1-oops "$pass" "$module" 'insmod bad.ko oops=1' true
fixture 2-warning '# runs: alone' "$pass" "$module" 'insmod bad.ko' true
fixture 3-good "$pass"
fixture 4-hang '# timeout: 1' "$pass" 'sleep 1000'
fixture planless "$host" 'echo ok 1'
fixture short "$host" 'printf "1..2\nok 1\n"'
fixture crash "$host" "$pass" 'kill -SEGV $$'
fixture skipped "$host" 'exit 4'
fixture library "$host" ". $LIB/lib.sh" 'test_a() { defer touch ../undone; false; true; }' \
	'test_b() { test -e ../undone; }' 'test_c() { skip why; }' \
	'test_d() { expect_failure . echo fine; }' 'test_e() { expect_output 1 echo 2; }' \
	'test_f() { WAIT=0 wait_for false; }' 'test_g() { not true; }' run_cases

status=0
report=$(env -u CASE -u V KERNEL=6.1 JOBS=3 "$SELFTESTS/vm/run" "$TMP/files" 2>&1) || status=$?

# says FILE REGEX: the file's verdict, and the lines below it.
says() { expect_match "$(sed -n "\,^[^ ].*/$1.sh: ,{p;:a;n;/^    /{p;ba}}" <<<"$report")" "$2"; }

test_an_oops_fails_the_file() { says 1-oops '^FAIL.*kernel reported.*NULL pointer'; }
test_a_warning_fails_the_file() { says 2-warning '^FAIL.*kernel reported.*WARNING.*bad_init'; }
test_the_next_file_still_runs() { says 3-good '^ok .*: 1 passed'; }
test_a_hang_fails_the_file() { says 4-hang '^FAIL.*hung'; }
test_a_missing_plan_fails_the_file() { says planless '^FAIL.*no plan'; }
test_an_unmet_plan_fails_the_file() { says short '^FAIL.*planned 2 cases and ran 1'; }
test_a_crash_fails_the_file() { says crash '^FAIL.*exit status 139'; }
test_a_skip_is_not_a_pass() { says skipped '^skip.*: 0 passed, 1 skipped'; }
test_the_library_fails_bad_cases() { says library '^FAIL.*: 1 passed, 5 failed, 1 skipped'; }

test_the_run_ends_with_its_totals() {
	expect_equal "${report##*$'\n'}" '8 passed, 11 failed'
	expect_equal $status 1
}

run_cases
