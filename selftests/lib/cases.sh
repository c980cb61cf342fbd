# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Running cases: each in a subshell that stops at its first failing command and then cleans up.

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
	local status=$1 command

	set +e
	trap - ERR
	for command in "${DEFERRED[@]}"; do
		eval "$command" && continue
		echo "clean-up failed: $command"
		status=1
	done
	return "$status"
}

end_case() {
	local status=$?

	set +e
	trap - ERR
	((status == 0 || status == EXIT_SKIP)) || show_evidence
	run_deferred $status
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
	local name index status line

	while read -r name _; do
		line=${name#test_}
		add_case "${line//_/ }" "$name"
	done < <(
		shopt -s extdebug
		for name in $(compgen -A function test_); do declare -F "$name"; done | sort -k3,3 -k2n
	)
	for index in "${!CASE_NAMES[@]}"; do
		[[ ${CASE_NAMES[index]} =~ ${CASE:-.} ]] || unset "CASE_NAMES[index]"
	done

	ktap_print_header
	ktap_set_plan ${#CASE_NAMES[@]}
	for index in "${!CASE_NAMES[@]}"; do
		(run_case "$index") >"$TMP/output" 2>&1
		status=$?
		while IFS= read -r line || [[ $line ]]; do echo "# $line"; done <"$TMP/output"
		# ktap_helpers.sh leaves descriptions unquoted.
		set -f
		case $status in
		0) ktap_test_pass "${CASE_NAMES[index]}" ;;
		"$EXIT_SKIP") ktap_test_skip "${CASE_NAMES[index]}" ;;
		*) ktap_test_fail "${CASE_NAMES[index]}" ;;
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
