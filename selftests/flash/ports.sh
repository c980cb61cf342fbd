#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# fieldctl flash --isp through real serial drivers. QEMU's ports take DTR and RTS but pass them
# nowhere, so isp.sh tests those.
# uart: uart
# usb: adapter

. "${0%/*}/common.sh"

# flashes_through PORT [OPTION]...
flashes_through() {
	sim_start "$1" lpc11c14 --miss 0 "${@:2}"
	firmware fw 1500
	fieldctl flash --isp "$PORTS/$1" fw.bin --yes --baud 115200 --timeout 10s
	sim "$1" save "$PWD/actual.flash"
	cmp actual.flash fw.flash
	expect_sim "$1" running firmware
	expect_sim "$1" overruns 0
}

# ftdi_sio leaves XOFF to the chip, and QEMU's chip ignores it.
add_case "it flashes through ftdi_sio" flashes_through adapter
add_case "it flashes through a 16550 and obeys XOFF" flashes_through uart --xoff-ms 50

run_cases
