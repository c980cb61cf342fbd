#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# fieldctl flash --isp through a real USB serial driver. QEMU's adapter takes DTR and RTS but
# passes them nowhere, so isp.sh tests those.
# usb: rom

. "${0%/*}/common.sh"

test_it_flashes_through_ftdi_sio_and_obeys_xoff() {
	sim_start rom lpc11c14 --xoff-ms 50
	firmware fw 4500
	isp_flash fw.bin --baud 115200 --timeout 10s
	expect_running_firmware fw.flash
	expect_sim rom overruns 0
}

run_cases
