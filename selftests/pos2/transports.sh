#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# serdev: scale compatible=shtrih-m,pos2 label=counter security-password="0815" shtrih-m,exponent=4294967294
# usb: adapter
# The scale on an emulated UART under serdev, and on an emulated USB adapter.

. "${0%/*}/common.sh"

test_serdev_takes_its_options_from_firmware() {
	sim_start scale pos2 --load 1350 --password 0815 --do 'fault refuse 120 cmd=E8'
	load_by_modalias scale
	wait_for find_iio
	expect_output 13.500000 iio_attr -c counter weight input
	fieldctl tare counter 1.5
	expect_output '12.00 kg net, tare 1.50 kg' fieldctl weigh counter
	expect_sim scale wrong-passwords 0

	# The modules are unloaded with the buffer on.
	put "$IIO/scan_elements/in_count0_weight_en" 1
	put "$IIO/buffer/enable" 1
	wait_for not holds "$IIO/buffer/data_available" 0
}

test_a_usb_adapter_is_unplugged_while_it_streams() {
	local reader

	sim_start adapter pos2 --load 1350
	attach pos2 adapter --name till >/dev/null
	find_iio till
	expect_output 1.350000 iio_attr -c till weight input
	put "$IIO/scan_elements/in_count0_weight_en" 1
	put "$IIO/buffer/enable" 1
	cat "/dev/${IIO##*/}" >samples 2>/dev/null &
	reader=$!
	wait_for test -s samples
	usb-unplug adapter
	defer usb-plug adapter
	wait_for not test -e "$DEVICES/till"
	not wait $reader
	expect_match "$(od -An -td4 -N4 samples)" '^ *1350$'
}

run_cases
