#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The soak's checker must find each kind of broken promise.
# runs: host

. "${0%/*}/../lib/lib.sh"

EHOSTDOWN=112
ETIMEDOUT=110

# story STEP...: "(" starts an operation, and ") KIND MASK VALUE ERRNO" ends it. Any other step
# is an event at the device.
story() {
	local step kind rest size=0 start

	for step; do
		case $step in
		'(') start=$size ;;
		')'*)
			read -r _ kind rest <<<"$step"
			echo "$kind $start $size 1 $rest" >>journal
			;;
		*)
			step="0.000000 @1 $step"
			echo "$step" >>log
			size=$((size + ${#step} + 1))
			;;
		esac
	done
}

# finds BREACH STEP...: even where duplicates are excused.
finds() {
	story 'event ready' "${@:2}"
	expect_failure "breaches:[a-z0=\ ]* $1=1( [a-z]+=0)*"$'\n' soak-check journal log duplicate
}

ON='output 1 on command'
OFF='output 1 off command'
PULSE='request 78: 02'
WEIGH='request 3A: 02'
READ=('(' 'request 79: 02' ') r 0 0 0')

add_case 'a transition with no write' finds unasked "$ON" "${READ[@]}"
add_case 'a write that moves another line' finds unasked '(' 'output 2 on command' ') w 1 0 0'
add_case 'a glitch within a write' finds unasked '(' "$ON" "$OFF" ') w 1 0 0'
add_case 'a write said not to be sent' finds unasked '(' "$ON" ") w 1 1 $EHOSTDOWN"
add_case 'a failed write sent later' finds unasked '(' ") w 1 1 $ETIMEDOUT" "${READ[@]}" "$ON"
add_case 'an unasked transition after a duplicate' finds unasked 'fault duplicate 77' "$ON" "${READ[@]}"
add_case 'a success with no transition' finds lost '(' 'request 77: 02' ') w 1 1 0'
add_case 'a pulse that did not run' finds lost '(' ') o 0 0 0'
add_case 'a pulse that ran twice' finds twice '(' "$PULSE" "$PULSE" ') o 0 0 0'
add_case 'an old state' finds stale '(' "$ON" ') w 1 1 0' '(' ') r 1 0 0'
add_case 'an old weight' finds stale "$WEIGH" '(' "$WEIGH" ') m 0 -99999999 0'
add_case 'a weight that never was' finds stale '(' "$WEIGH" ') m 0 -99999998 0'

test_a_sound_story_passes() {
	story '(' "$ON" ') w 1 1 0' '(' ') r 1 1 0' '(' ") w 1 0 $ETIMEDOUT" "$OFF" "${READ[@]}" \
		'(' "$PULSE" 'output 4 on pulse' ') o 0 0 0' '(' "$WEIGH" ') m 0 -99999999 0'
	expect_match "$(soak-check journal log)" '^succeeded=5 failed=1 faults=0 transitions=3 once=1'
}

test_a_pulse_that_timed_out_need_not_have_run() {
	story 'event ready' '(' ") o 0 0 $ETIMEDOUT" '(' "$PULSE" ') o 0 0 0'
	soak-check journal log >counts
}

test_a_failed_pulse_may_run_as_the_next_begins() {
	story '(' ") o 0 0 $ETIMEDOUT" '(' "$PULSE" "$PULSE" ') o 0 0 0'
	expect_match "$(soak-check journal log)" 'twice=0'
}

test_only_the_named_faults_excuse_a_wrong_answer() {
	story 'fault duplicate 44' '(' ') w 1 1 0' "$ON"
	expect_match "$(soak-check journal log duplicate)" 'after duplicate: early=1 lost=0 stale=0'
	expect_failure 'unasked=1 twice=0 early=0 lost=1' soak-check journal log noise
}

test_an_excuse_does_not_last() {
	local requests=()

	for _ in {1..17}; do requests+=('request 47: E2'); done
	finds lost 'fault duplicate 44' "${requests[@]}" '(' ') w 1 1 0'
}

test_an_empty_journal_is_no_pass() {
	touch journal log
	expect_error 2 'is empty' soak-check journal log
}

run_cases
