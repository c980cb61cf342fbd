#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Retries, echo and late replies, on an emulated USB adapter.
# usb: cable

. "${0%/*}/../lib/lib.sh"

RACK=$DEVICES/rack

sim_start cable power-interrupter
attach power-interrupter cable --name rack --poll-ms 0 >/dev/null

setup() {
	sim cable clear ';' set stuck 0 ';' set outputs 0
	wait_for holds "$RACK/outputs" 0x0
	sim_clear_log cable
}

counter() { cat "$RACK/statistics/$1"; }

# switches_once_despite FAULT...
switches_once_despite() {
	sim cable fault "$@" cmd=77 count=1
	put "$RACK/outputs" 1/1
	put "$RACK/outputs" 2/2
	expect_logged cable "fault $1 "
	expect_logged cable ' request 77:' 2
	expect_transitions cable "1 on" "2 on"
	expect_file "$RACK/outputs" 0x3
}

for fault in drop-request drop-reply corrupt truncate wrong-length wrong-address delay duplicate \
	'duplicate 20' 'split 50' echo 'stray 0' 'stray 255' stray-after noise 'babble 700'; do
	# shellcheck disable=SC2086
	add_case "a write runs once despite: $fault" switches_once_despite $fault
done

test_a_switch_is_one_exchange() {
	put "$RACK/outputs" 2/2
	expect_match "$(sim_log cable | grep ' request ')" '^@64 request 77: 02 .. 40 02 77 22 ..$'
}

test_failures_are_counted() {
	local timeouts bad retries

	timeouts=$(counter timeouts) bad=$(counter bad_frames) retries=$(counter retries)
	sim cable fault drop-reply cmd=77 count=1 ';' fault wrong-length cmd=79 count=1
	put "$RACK/outputs" 1
	expect_file "$RACK/outputs" 0x1
	(($(counter timeouts) > timeouts && $(counter bad_frames) > bad))
	(($(counter retries) >= retries + 2))
}

test_a_refusal_has_its_own_errno_and_is_explained() {
	sim cable fault refuse 0x33 cmd=77 count=1
	expect_failure 'Remote I/O error' gpio_set rack 0=1
	expect_kernel_said 'rack: command 77h refused with error 51: bad parameters'
	expect_file "$RACK/online" 1
	expect_transitions cable
}

test_an_output_that_does_not_follow_is_an_error() {
	sim cable set stuck 0x2
	expect_failure 'Input/output error' put "$RACK/outputs" 3
	expect_file "$RACK/outputs" 0x1
}

test_after_an_unknown_outcome_the_state_is_read_again_unasked() {
	sim cable fault drop-reply cmd=77
	expect_failure 'timed out' put "$RACK/outputs" 1
	wait_for logged cable ' request 79:'
	wait_online rack
	expect_transitions cable "1 on"
}

test_an_echo_is_no_reply() {
	sim cable fault echo
	put "$RACK/outputs" 3/3
	expect_sim cable outputs 0x3
	sim cable fault silent
	# This request reads as a well-formed refusal.
	expect_failure 'timed out' put "$RACK/outputs" 3/3
}

test_endless_babble_is_a_timeout_and_the_port_recovers() {
	sim cable fault silent ';' fault babble
	expect_failure 'timed out' put "$RACK/outputs" 1
	sim cable clear
	wait_for put "$RACK/outputs" 2
	expect_transitions cable "2 on"
}

run_cases
