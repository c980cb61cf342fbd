#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Producing SYNC, with any identifier, and following another producer.

. "${0%/*}/common.sh"

vcan_add bus
sim_start bus mdo601 --log-skip 80

setup() {
	sim bus clear ';' restart ';' set outputs 0x5
	sim_clear_log bus
}

test_sync_is_produced_with_polling_off_and_ends_with_the_port() {
	local syncs

	attach_mod --poll-ms 0
	expect_file "$MOD/sync_id" 0x80
	expect_file "$MOD/sync_period_ms" 100
	pass_syncs 3
	fieldctl detach mod
	syncs=$(sim bus get syncs)
	pause 0.3
	expect_sim bus syncs "$syncs"
	expect_commands
}

test_another_identifier_is_set_without_switching_and_undone_at_detach() {
	attach_mod --sync-id 0x90
	expect_sim bus sync-id 0x90
	put "$MOD/outputs" 2/2
	fieldctl detach mod
	wait_for_sim bus sync-id 0x80
	expect_commands 05FF0090 07FF0090 07FF0080
	expect_transitions bus "2 on"
}

test_80h_is_sent_only_while_a_module_is_missing() {
	attach_mod --sync-id 0x90 --sync-period-ms 200 --poll-ms 0
	pass_syncs 2
	dump default bus,080:7FF
	pass_syncs 2
	expect_output '' cat default
	sim bus restart
	wait_for_sim bus sync-id 0x90
	grep -q 080# default
	expect_not_logged bus ' on command'
}

test_a_follower_sends_no_sync() {
	dump own bus,080:7FF
	expect_error 1 'no answer' fieldctl attach mdo601 bus --address 2 --sync-period-ms 0 \
		--reply-timeout 30ms
	expect_output '' cat own
}

test_a_follower_works_on_the_syncs_of_another_producer() {
	background cangen bus -I 090 -L 1 -g 40
	attach_mod --sync-id 0x90 --sync-period-ms 0
	put "$MOD/outputs" 2/2
	expect_transitions bus "2 on"
	wait_for holds "$MOD/serial_number" 112233440001
}

test_bad_sync_options_are_refused() {
	expect_error 2 sync-id fieldctl attach mdo601 bus --address 2 --sync-id 0
	expect_error 2 sync-id fieldctl attach mdo601 bus --address 2 --sync-id 0x100
	expect_error 2 sync-period fieldctl attach mdo601 bus --address 2 --sync-period-ms 1000
	expect_commands
}

run_cases
