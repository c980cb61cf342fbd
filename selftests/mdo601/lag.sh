#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Links that lag or stall. There a call may fail, but what it says and switches must be right.
# timeout: 400

. "${0%/*}/common.sh"

vcan_add bus

# A simulator for each case, since frames that lag would reach into the next one.
setup() { sim_start bus mdo601 --address 2,3 --outputs 0xf,0 --log-skip 80; }

try() { put "$MOD/outputs" "$1" 2>/dev/null; }

# Reports of the old state are on their way when the read begins.
expect_no_stale_read() {
	sim bus @2 set outputs "$1"
	! holds "$MOD/outputs" "$1" 2>/dev/null || return 0
	expect_equal "$CONTENT" ''
}

# lag KIND MS [OPTION]: return once the link is full of late frames.
lag() {
	sim bus fault "$@"
	pause $(($2 / 1000 + 1))
}

recovers() {
	sim bus clear
	wait_for try 40/40
	expect_file "$MOD/outputs" "$(sim bus @2 get outputs)"
}

a_restart_is_not_undone() {
	attach_mod
	lag "$@"
	sim bus @2 restart
	try 80/80 || :
	expect_no_stale_read 0x20
	recovers
	expect_not_logged bus ' output [1-4] on command'
}

add_case "no old report is used at 700 ms of lag" a_restart_is_not_undone lag-replies 700
add_case "no old report is used at 2500 ms of lag" a_restart_is_not_undone lag-replies 2500
add_case "no old report is used under lag that comes and goes" \
	a_restart_is_not_undone lag-replies 900 period=1500

test_late_commands_confirm_nothing_and_are_not_taken_back() {
	attach_mod
	sim bus fault drop-request cmd=200 match=0FFF0080
	lag lag-requests 1500
	try 10/10 || :
	if try 0/10; then
		sim bus fault lag-requests off
		pause 1.5
		expect_sim bus @2 outputs 0xf
	fi
	recovers
}

test_lag_within_the_timeout_fails_nothing() {
	sim bus fault lag-requests 200 ';' fault lag-replies 500
	attach_mod --reply-timeout $((2 * SLOWNESS))s
	sim bus @2 restart
	put "$MOD/outputs" 80/80
	sim bus @2 set outputs 0x20
	expect_file "$MOD/outputs" 0x20
	expect_not_logged bus ' output [1-4] on command'
}

# The delay varies by more than the shortest beat allows, though by far less than the timeout.
test_an_unsteady_link_attaches() {
	sim bus fault random 50 seed=1 kinds=delay delay=40
	attach_mod --wait
	wait_online mod
	wait_for try 80/80
	expect_transitions bus "8 on"
}

test_a_longer_timeout_admits_a_link_that_is_less_steady() {
	sim bus fault lag-replies 250 period=170
	attach_mod --reply-timeout 2s
	put "$MOD/outputs" 80/80
	expect_transitions bus "8 on"
}

test_reports_that_a_stall_releases_answer_nothing() {
	attach_mod --poll-ms 0
	# These are made now, and come one by one after a silence of many timeouts.
	sim bus @2 set latency-ms 100 ';' @2 fault delay 2500 count=1
	defer sim bus @2 set latency-ms 0
	pause 3
	expect_no_stale_read 0x20
	sim bus @2 set latency-ms 0 ';' fault stall 1000
	expect_no_stale_read 0x10
	recovers
	expect_not_logged bus ' output . off command'
}

test_lost_and_repeated_frames_and_restarts_hide_no_lag() {
	attach_mod
	sim bus fault random 20 seed=1 kinds=drop-request,drop-reply,duplicate,restart
	lag lag-replies 1600
	sim bus fault random off
	expect_no_stale_read 0x20
	recovers
}

test_an_attach_takes_no_report_that_an_earlier_port_asked_for() {
	attach_mod
	lag lag-replies 1500
	fieldctl detach mod
	sim bus @2 restart
	expect_failure 'no answer' attach_mod --sync-id 0x90
	expect_commands
	expect_kernel_said 'mod: reports come too late.*--reply-timeout'
}

test_a_detach_switches_nothing() {
	attach_mod --sync-id 0x90
	lag lag-replies 1500
	sim bus @2 set outputs 0x1
	fieldctl detach mod
	expect_not_logged bus ' output .* command'
}

test_an_event_mode_takes_no_old_report() {
	sim bus set event-sync yes
	attach_mod --transmission-mode fault-set
	lag lag-replies 1200
	sim bus @2 set faults 1 ';' @2 set faults 0 ';' @2 restart
	try 80/80 || :
	recovers
	expect_not_logged bus ' output [1-4] on command'
}

test_a_follower_takes_no_old_report() {
	background cangen bus -I 080 -L 0 -g 100
	attach_mod --sync-period-ms 0
	lag lag-replies 1800
	sim bus @2 restart
	try 80/80 || :
	expect_no_stale_read 0x20
	recovers
	expect_not_logged bus ' output [1-4] on command'
}

test_a_lagging_module_leaves_the_others_working() {
	local value

	attach_mod
	fieldctl attach mdo601 bus --name next --address 3 >/dev/null
	sim bus @2 fault lag-replies 2500
	background bash -c "while :; do read -r <$MOD/outputs; done" 2>/dev/null
	wait_offline mod
	sim_clear_log bus
	for value in {1..20}; do
		put "$DEVICES/next/outputs" $((value % 2))
		pause 0.1
	done
	expect_logged bus '@3 output 1 ' 20
	expect_not_logged bus sync-lost
}

run_cases
