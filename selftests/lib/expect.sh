# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Assertions and waiting.

# A pipe that stays empty lets read sleep without a fork, which is slow under emulation.
exec {EMPTY_PIPE}<> <(:)

# pause SECONDS: only to show that something does not happen. Otherwise use wait_for.
pause() { read -r -t "$1" -u "$EMPTY_PIPE" || :; }

# expect_equal ACTUAL EXPECTED
expect_equal() { [[ $1 == "$2" ]] || fail "expected '$2', got '$1'"; }

# expect_match TEXT REGEX
expect_match() { [[ $1 =~ $2 ]] || fail "expected /$2/, got '$1'"; }

# expect_output TEXT COMMAND...: it succeeds and prints just that.
expect_output() {
	OUTPUT=$(trap - ERR && "${@:2}") || fail "status $? from: ${*:2}"
	[[ $OUTPUT == "$1" ]] || fail "${*:2}: expected '$1', got '$OUTPUT'"
}

# expect_failure REGEX COMMAND...: it fails and says so. Leaves OUTPUT and STATUS.
expect_failure() {
	STATUS=0
	OUTPUT=$(trap - ERR && "${@:2}" 2>&1) || STATUS=$?
	((STATUS != 0)) || fail "${*:2}: succeeded: $OUTPUT"
	((STATUS < 126)) || fail "${*:2}: status $STATUS: $OUTPUT"
	[[ $OUTPUT =~ $1 ]] || fail "${*:2}: expected /$1/, got '$OUTPUT'"
}

# expect_error STATUS REGEX COMMAND...: it fails with that status and a single line.
expect_error() {
	expect_failure "${@:2}"
	((STATUS == $1)) || fail "${*:3}: expected status $1, got $STATUS: $OUTPUT"
	[[ $OUTPUT != *$'\n'* ]] || fail "${*:3}: more than one line: $OUTPUT"
}

# put FILE VALUE: a redirection that can be given to expect_failure.
put() { echo "$2" >"$1"; }

# holds FILE TEXT: whether the file can be read and holds just that. Leaves it in CONTENT.
holds() {
	CONTENT=
	{ IFS= read -r -d '' CONTENT || :; } <"$1" || return 1
	# Nothing at all is what a failed read gives. An empty attribute still has its newline.
	[[ $CONTENT ]] || cat "$1" || return 1
	CONTENT=${CONTENT%$'\n'}
	[[ $CONTENT == "$2" ]]
}

# expect_file FILE TEXT
expect_file() { holds "$@" || fail "$1: expected '$2', got '$CONTENT'"; }

# wait_for COMMAND...: until it succeeds, for at most WAIT seconds.
wait_for() {
	local _deadline=$((SECONDS + ${WAIT:-30} * SLOWNESS)) _step=2

	until "$@" 2>/dev/null; do
		((SECONDS < _deadline)) || { "$@" && return 0; } || fail "gave up waiting for: $*"
		pause "0.$((_step / 10))$((_step % 10))"
		((_step >= 20)) || _step=$((_step + 2))
	done
}

# not COMMAND...: unlike "! COMMAND", this can fail a case and can be waited for.
not() { ! "$@"; }
