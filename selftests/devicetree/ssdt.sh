#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The example SSDT, as it is, with a UART in the slot that it names.
# kernels: 6.12 newest debug
# asl: ../../Documentation/devicetree/examples/ssdt-relays.asl
# qemu: -chardev socket,id=cable,path=cable.sock,server=on,wait=off
# qemu: -chardev socket,id=cable.far,path=cable.sock
# qemu: -device virtserialport,chardev=cable.far,name=cable.far
# qemu: -device pci-serial,chardev=cable,addr=10

. "${0%/*}/../lib/lib.sh"

test_the_boards_come_up_as_described() {
	nullmodem /run/virtio/cable.far "$PORTS/cable.far"
	ln -s /sys/bus/serial/devices/serial*-0 "$PORTS/cable.serdev"
	sim_start cable power-interrupter --address 1,2
	load_by_modalias
	wait_online rack
	wait_online shelf
	expect_match "$(gpio_info rack)" '^0 fan .*3 horn '
	expect_file "$DEVICES/shelf/on_release" off
	gpio_set rack 1=1
	expect_transitions cable "@1 2 on"
}

run_cases
