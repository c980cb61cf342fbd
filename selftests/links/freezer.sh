#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Waiting for a silent device does not make a suspend fail. The test mode only freezes and thaws.
# kernels: 6.1 6.12 newest debug own

. "${0%/*}/../faults/types.sh"

# The freezer's patience is cut to what one try needs, with room for a slow host.
setup() {
	defer put /sys/power/pm_freeze_timeout "$(</sys/power/pm_freeze_timeout)"
	defer put /sys/power/pm_test none
	put /sys/power/pm_freeze_timeout 5500
	put /sys/module/suspend/parameters/pm_test_delay 0
	put /sys/power/pm_test freezer
}

test_a_speed_search_in_the_background_gives_way_and_goes_on() {
	sim_start cable power8 --do 'fault silent'
	background fieldctl attach power8 "$PORTS/cable" --name box --wait --reply-timeout 3s >/dev/null
	defer fieldctl detach box
	WAIT=60 wait_for has_ended $!
	put /sys/power/state freeze
	sim cable clear
	WAIT=60 wait_online box
}

test_an_attach_that_searches_goes_on_afterwards() {
	sim_start cable power8 --do 'fault drop-request count=1'
	background fieldctl attach power8 "$PORTS/cable" --name box --reply-timeout 3s >/dev/null
	wait_for logged cable 'fault drop-request'
	put /sys/power/state freeze
	wait $!
	fieldctl detach box
}

test_callers_give_way() {
	start_device cable power8 box -- --reply-timeout 3s
	sim cable fault drop-request
	for _ in 1 2 3; do background cat "$DEVICES/box/outputs" 2>/dev/null; done
	wait_for logged cable 'fault drop-request'
	put /sys/power/state freeze
	sim cable clear
	wait_for answers box
}

test_a_stream_gives_way() {
	local iio

	start_device cable pos2 box -- --reply-timeout 3s --poll-ms 0
	iio=$(echo "$DEVICES"/box/iio:*)
	put "$iio/scan_elements/in_count0_weight_en" 1
	put "$iio/buffer/enable" 1
	defer put "$iio/buffer/enable" 0
	sim cable fault drop-request
	wait_for logged cable 'fault drop-request'
	put /sys/power/state freeze
	sim cable clear
	wait_for answers box
}

test_callers_on_can_give_way() {
	simulate bus mdo601 --log-skip 80
	attach_as box mdo601 bus --reply-timeout 3s --poll-ms 0
	sim bus fault silent
	background cat "$DEVICES/box/outputs" 2>/dev/null
	wait_for grep -q '(cat) D ' /proc/$!/stat
	put /sys/power/state freeze
	sim bus clear
	wait_for answers box
}

run_cases
