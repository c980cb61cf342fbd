#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Ctrl-C stops a verb that has changed nothing yet, and says what a later one leaves behind.

. "${0%/*}/common.sh"

# Long enough that the signal arrives while fieldctl waits for the reply.
DELAY=$((1000 * SLOWNESS))

start() { attach "$1" "$1" --name "$1" --poll-ms 0 --reply-timeout 10s "${@:2}" >/dev/null; }

sim_start power-interrupter power-interrupter --outputs 0x5
sim_start lna-psu lna-psu
sim_start pos2 pos2
start power-interrupter
start lna-psu --address 1
start pos2
put "$DEVICES/lna-psu/outputs" 5

# interrupt TYPE 'FAULT-LIMITS' VERB [ARGUMENT]...: during that request. Leaves STATUS and "errors".
interrupt() {
	sim "$1" "fault delay $DELAY count=1 $2"
	sim_clear_log "$1"
	background fieldctl "$3" "$1" "${@:4}" 2>errors
	wait_for logged "$1" ' [@0-9]+ fault delay'
	kill -INT $!
	await_exit $!
}

# changes_nothing CODE TYPE ...: the request with that code is never sent.
changes_nothing() {
	interrupt "${@:2}" --yes
	expect_match "$STATUS $(<errors)" '^1 fieldctl: .*: interrupted$'
	expect_not_logged "$2" " request $1:"
	expect_transitions "$2"
}

# Every vector leads to the next, and the last to a loop.
{ printf '\0\xc0%.0s' {1..19} && printf '\xff\xcf'; } >"$TMP/image"
IMAGE=$TMP/image

add_case "a board does not enter its loader" changes_nothing 10 power-interrupter cmd=13 flash "$IMAGE"
add_case "a board keeps its speed" changes_nothing 03 power-interrupter cmd=02 config speed=9600
add_case "a supply does not reboot" changes_nothing 05 lna-psu match=030000 reset
add_case "a scale keeps its speed" changes_nothing 14 pos2 cmd=15 config baud=19200

test_two_presses_stay_together() {
	interrupt pos2 cmd=08 key off
	expect_equal "$STATUS" 0
	expect_logged pos2 'event key 92' 2
}

test_a_board_left_in_its_loader_is_told_of() {
	interrupt power-interrupter cmd=10 flash "$IMAGE" --yes
	expect_match "$STATUS $(<errors)" '^1 .*block 1 of 96 \(interrupted\); flash it again$'
	expect_sim power-interrupter mode loader
}

run_cases
