#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The soak's checker must find each kind of broken promise.
# runs: host

. "${0%/*}/../lib/lib.sh"

EHOSTDOWN=112
ETIMEDOUT=110

# story STEP...: "(" starts an operation, and ") KIND MASK VALUE ERRNO" ends it. At ">" a request
# leaves the kernel, and at "<" the oldest one that has left comes to the device. Any other step is
# an event there. Each step takes a microsecond.
story() {
	local step kind rest size=0 start time=0 left=() count=0

	for step; do
		time=$((time + 1))
		case $step in
		'(') start=$size && continue ;;
		')'*)
			read -r _ kind rest <<<"$step"
			echo "$kind $start $size 1 $rest $time" >>journal
			continue
			;;
		'>') left+=("$time") && continue ;;
		'<') step="- taken $((count + 1)) at ${left[count++]}" ;;
		*) step="@1 $step" ;;
		esac
		echo "0.000000 $step" >>log
		size=$((size + ${#step} + 10))
	done
}

# excuses COUNT STEP...: there is no breach, and so many commands are counted as late.
excuses() {
	story 'event ready' "${@:2}"
	soak-check journal log >counts
	expect_match "$(<counts)" " late=$1"$'\n'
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
FAILS=") w 1 1 $ETIMEDOUT"
MISFIRES=") o 0 0 $ETIMEDOUT"
READ=('(' 'request 79: 02' ') r 0 0 0')

add_case 'a transition with no write' finds unasked "$ON" "${READ[@]}"
add_case 'a write that moves another line' finds unasked '(' 'output 2 on command' ') w 1 0 0'
add_case 'a glitch within a write' finds unasked '(' "$ON" "$OFF" ') w 1 0 0'
add_case 'a write said not to be sent' finds unasked '(' '>' '<' "$ON" ") w 1 1 $EHOSTDOWN"
add_case 'an unasked transition after a duplicate' finds unasked 'fault duplicate 77' "$ON" "${READ[@]}"
add_case 'a success with no transition' finds lost '(' 'request 77: 02' ') w 1 1 0'
add_case 'a pulse that did not run' finds lost '(' ') o 0 0 0'
add_case 'a pulse that ran twice' finds twice '(' "$PULSE" "$PULSE" ') o 0 0 0'
add_case 'an old state' finds stale '(' "$ON" ') w 1 1 0' '(' ') r 1 0 0'
add_case 'an old weight' finds stale "$WEIGH" '(' "$WEIGH" ') m 0 -99999999 0'
add_case 'a weight from a refused request' finds stale '(' "$WEIGH 01" ') m 0 -99999999 0'
add_case 'a weight that never was' finds stale '(' "$WEIGH" ') m 0 -99999998 0'

add_case 'a failed write that was still in the kernel' finds unasked '(' "$FAILS" '>' '<' "$ON"
add_case 'a failed write with no proof that it had left' finds unasked '(' "$FAILS" "$ON"
add_case 'a retry that was still in the kernel' finds unasked '(' '>' "$FAILS" '>' '<' '<' "$ON"
add_case 'a failed pulse that was still in the kernel' finds twice '(' "$MISFIRES" '>' '<' "$PULSE"
add_case 'a late write that moves another line' finds unasked '(' '>' "$FAILS" '<' 'output 2 on command'
add_case 'a late write said not to be sent' finds unasked '(' '>' ") w 1 1 $EHOSTDOWN" '<' "$ON"
add_case 'a late write behind an answer' finds unasked '(' '>' "$FAILS" "${READ[@]}" '<' "$ON"
add_case 'a late pulse that ran twice' finds twice '(' '>' '>' "$MISFIRES" '<' "$PULSE" '<' "$PULSE"
add_case 'a late pulse that passes for the next' finds lost '(' '>' "$MISFIRES" '(' '<' "$PULSE" ') o 0 0 0'
add_case 'a soft switch from the kernel' finds unasked '(' '>' "$FAILS" '>' '<' '<' 'queued 1' "$ON"
add_case 'a late write that had left is excused' excuses 1 '(' '>' "$FAILS" '<' "$ON"
add_case 'a late soft switch that had left is excused' \
	excuses 1 '(' '>' "$FAILS" '>' '<' 'queued 1' '<' "$ON"
add_case 'a late pulse may run as the next begins' \
	excuses 1 '(' '>' "$MISFIRES" '(' '<' "$PULSE" '>' '<' "$PULSE" ') o 0 0 0'
add_case 'a write that ran before it failed is not late' excuses 0 '(' '>' '<' "$ON" "$FAILS"
add_case 'a failed pulse need not have run' excuses 0 '(' "$MISFIRES" '(' '>' '<' "$PULSE" ') o 0 0 0'

test_behind_an_adapter_only_its_log_tells_when_a_write_left() {
	story '(' '>' "$FAILS" '<' "$ON"
	printf '0.000001 stalled after 0 bytes\n0.000004 taken 1\n' >adapter
	expect_failure 'unasked=1' soak-check journal log '' adapter
	echo '0.000001 stalled after 0 bytes' >adapter
	expect_error 2 'does not tell' soak-check journal log '' adapter
	rm journal log
	story '(' "$FAILS" '>' '<' "$ON"
	echo '0.000001 taken 5' >adapter
	expect_match "$(soak-check journal log '' adapter)" 'late=1.breaches: unasked=0'
}

test_a_sound_story_passes() {
	story '(' "$ON" ') w 1 1 0' '(' ') r 1 1 0' '(' '>' ") w 1 0 $ETIMEDOUT" '<' "$OFF" \
		"${READ[@]}" '(' "$PULSE" 'output 4 on pulse' ') o 0 0 0' '(' "$WEIGH" ') m 0 -99999999 0'
	expect_match "$(soak-check journal log)" '^succeeded=5 failed=1 faults=0 transitions=3 once=1'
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

test_each_kind_of_fault_is_counted() {
	story 'fault stall 79' 'fault deaf 79' 'fault stall 79' "${READ[@]}"
	expect_match "$(soak-check journal log)" 'faults=3.*struck: stall=2 deaf=1$'
}

# moments MILLISECONDS:OUTPUT:LEVEL...: with 3 inverted, 1 and 2 interlocked with 5 ms off, and a
# stagger of 3 ms.
moments() {
	printf '%s\n' "$@" | awk -F: '{ printf "1.%03d000 @1 output %s %s command\n", $1, $2, $3 }' >log
	rule-check log 4 3 5 3
}

test_each_broken_rule_is_found() {
	expect_failure 'interlock: at 1.010000' moments 0:1:on 10:2:on
	expect_failure 'min-off: at 1.014000' moments 0:1:on 10:1:off 14:2:on
	expect_failure 'min-off: at 1.014000' moments 0:1:on 10:1:off 14:1:on
	expect_failure 'stagger: at 1.012000' moments 0:3:on 10:4:on 12:3:off
	expect_output 'rules: makes=3 breaches=0 excused=0' moments 0:1:on 1:3:on 10:1:off 15:2:on 18:3:off
}

test_an_empty_journal_is_no_pass() {
	touch journal log
	expect_error 2 'is empty' soak-check journal log
}

run_cases
