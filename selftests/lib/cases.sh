# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Running cases: each in a subshell that stops at its first failing command and then cleans up.
# Locals start with _ where the test's own code would otherwise see them in place of its variables.

# shellcheck source=/dev/null
if [[ -e $LIB/ktap_helpers.sh ]]; then
	. "$LIB/ktap_helpers.sh"
else
	. "$KSELFTEST/kselftest/ktap_helpers.sh"
fi

CASE_NAMES=()
CASE_COMMANDS=()
DEFERRED=()
EXIT_SKIP=204

# defer COMMAND...: run it when the case ends, or outside a case when the file does. Last first.
defer() { DEFERRED=("${*@Q}" "${DEFERRED[@]}"); }

# background COMMAND...: start it, leave its ID in $!, and kill it when the case ends.
background() {
	"$@" &
	defer stop $! KILL
}

# stop PID [SIGNAL]: end a background command and wait until it is gone.
stop() {
	kill -"${2:-TERM}" "$1" 2>/dev/null || :
	wait "$1" 2>/dev/null || :
}

fail() {
	local frame

	echo "$*"
	for ((frame = 1; frame < ${#BASH_SOURCE[@]} - 1; frame++)); do
		[[ ${BASH_SOURCE[frame]} == "$LIB"/* ]] ||
			echo "  at ${BASH_SOURCE[frame]##*/}:${BASH_LINENO[frame - 1]}"
	done
	trap - ERR
	exit 1
} >&2

skip() {
	echo "$*"
	exit $EXIT_SKIP
}

run_deferred() {
	local _status=$1 _command

	set +e
	trap - ERR
	for _command in "${DEFERRED[@]}"; do
		eval "$_command" && continue
		echo "clean-up failed: $_command"
		_status=1
	done
	return "$_status"
}

end_case() {
	local _status=$?

	set +e
	trap - ERR
	((_status == 0 || _status == EXIT_SKIP)) || show_evidence
	run_deferred $_status
	exit
}

show_evidence() {
	local log

	for log in "${SIM_LOGS[@]}"; do
		echo "End of ${log##*/}:"
		tail -n 20 "$log"
	done
	[[ ! -e /job ]] || { echo "End of the kernel's log:" && dmesg | tail -n 12; }
}

# add_case DESCRIPTION COMMAND...: for cases that come from a table.
add_case() {
	CASE_NAMES+=("$1")
	shift
	CASE_COMMANDS+=("${*@Q}")
}

run_case() {
	DEFERRED=()
	TMP=$TMP/$1
	mkdir "$TMP" && cd "$TMP" || exit
	trap end_case EXIT
	trap 'fail "status $? from: $BASH_COMMAND"' ERR
	set -eE
	shopt -s inherit_errexit
	! declare -F setup >/dev/null || setup
	eval "${CASE_COMMANDS[$1]}"
	exit 0
}

# Run the cases added so far and then each test_ function, in the order written. Then exit.
run_cases() {
	local _name _index _status _line

	while read -r _name _; do
		_line=${_name#test_}
		add_case "${_line//_/ }" "$_name"
	done < <(
		shopt -s extdebug
		for _name in $(compgen -A function test_); do declare -F "$_name"; done | sort -k3,3 -k2n
	)
	for _index in "${!CASE_NAMES[@]}"; do
		[[ ${CASE_NAMES[_index]} =~ ${CASE:-.} ]] || unset "CASE_NAMES[_index]"
	done

	ktap_print_header
	ktap_set_plan ${#CASE_NAMES[@]}
	for _index in "${!CASE_NAMES[@]}"; do
		(run_case "$_index") >"$TMP/output" 2>&1
		_status=$?
		while IFS= read -r _line || [[ $_line ]]; do echo "# $_line"; done <"$TMP/output"
		# ktap_helpers.sh leaves descriptions unquoted.
		set -f
		case $_status in
		0) ktap_test_pass "${CASE_NAMES[_index]}" ;;
		"$EXIT_SKIP") ktap_test_skip "${CASE_NAMES[_index]}" ;;
		*) ktap_test_fail "${CASE_NAMES[_index]}" ;;
		esac
		set +f
	done
	ktap_finished
}

end_file() {
	run_deferred $?
	local status=$?

	rm -rf "$TMP"
	exit $status
}

trap end_file EXIT
