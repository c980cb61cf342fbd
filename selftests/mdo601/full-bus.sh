#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# All 62 modules, 496 outputs, on one interface.

. "${0%/*}/common.sh"

# The guest must get through 62 reports in each period.
PERIOD_MS=$((SLOWNESS > 1 ? 900 : 500))

vcan_add bus
sim_start bus mdo601 --address 2-63 --log-skip 80
attach mdo601 bus --name mod --address 2-63 --sync-period-ms $PERIOD_MS \
	--reply-timeout $((500 * SLOWNESS))ms >/dev/null

test_each_module_has_its_own_identity() {
	local address serial

	for address in {2..63}; do
		printf -v serial 1122334400%02x $((address - 1))
		wait_for holds "$MOD-$address/serial_number" "$serial"
	done
}

test_all_496_outputs_switch() {
	local address

	for address in {2..63}; do put "$MOD-$address/outputs" 0xff; done
	expect_logged bus ' output . on ' 496
}

test_several_modules_switch_at_once() {
	local address writers=() writer

	sim_clear_log bus
	for address in {2..9}; do
		put "$MOD-$address/outputs" 0/80 &
		writers+=($!)
	done
	for writer in "${writers[@]}"; do wait "$writer"; done
	expect_logged bus ' output ' 8
	expect_logged bus ' output 8 off ' 8
}

test_polls_add_no_sync() {
	local start=$SECONDS syncs

	syncs=$(sim bus @2 get syncs)
	pause 1.5
	syncs=$(($(sim bus @2 get syncs) - syncs))
	((syncs <= 1000 * (SECONDS - start + 1) / PERIOD_MS + 1)) ||
		fail "$syncs SYNCs in $((SECONDS - start)) s"
}

test_dead_modules_go_offline_and_the_last_one_keeps_working() {
	sim bus @{2..62}' fault silent;'
	wait_offline mod-62
	wait_offline mod-2
	put "$MOD-63/outputs" 0x0f
	expect_sim bus @63 outputs 0xf
}

run_cases
