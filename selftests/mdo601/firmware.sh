#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Modules that firmware describes. Emulated SJA1000 cards share a bus; the second has the
# simulator.
# qemu: -object can-bus,id=wire
# qemu: -device kvaser_pci,canbus=wire,addr=10 -device kvaser_pci,canbus=wire,addr=11
# qemu: -device kvaser_pci,canbus=wire,addr=12
# asl: firmware.asl
# dts: firmware.dtsi

. "${0%/*}/common.sh"

CARD=0000:00:10.0
KEPT_CARD=0000:00:12.0
SIM=can1

bring_up() { ip link set "$1" up type can bitrate 250000; }

# The cases build on each other, so what they start must outlast them.
read -r ALIAS <<<"$(grep -h mdo601 /sys/bus/platform/devices/*/modalias)"
modprobe "$ALIAS"
defer unload_modules
PORTS_BEFORE=$(ls /sys/class/fieldio)
modprobe kvaser_pci
bring_up can1
sim_start can1 mdo601 --address 2,3,4 --outputs 0x4,0,0 --log-skip 80

test_the_port_comes_with_the_interface_and_the_modules_once_it_is_up() {
	expect_equal "$PORTS_BEFORE" ''
	wait_for grep -qx can0 /sys/class/fieldio/*/link
	port=$(grep -lx can0 /sys/class/fieldio/*/link)
	wait_for holds "${port%/*}/waiting" $'mod 2\nquiet 3'
	bring_up can0
	wait_for test -e "$MOD/transmission_mode"
	wait_for_sim can1 @3 mode fault-set
	expect_sim can1 @2 sync-id 0x90
	expect_transitions can1
}

test_a_line_has_its_name_from_the_firmware_and_switches() {
	expect_match "$(gpio_info mod)" '1 valve output'
	gpio_set mod 1=1
	expect_transitions can1 "@2 2 on"
}

test_the_port_cannot_be_detached() {
	expect_error 1 'not permitted|ACPI' fieldctl detach mod
	test -e "$MOD"
}

test_a_node_without_a_controller_is_refused() {
	expect_kernel_said 'can-controller must point at a controller'
}

test_the_modules_return_when_the_controller_does() {
	sim_clear_log can1
	put /sys/bus/pci/drivers/kvaser_pci/unbind $CARD
	wait_for test ! -e "$MOD"
	put /sys/bus/pci/drivers/kvaser_pci/bind $CARD
	bring_up can0
	wait_for holds "$MOD/outputs" 0x6
	expect_transitions can1
}

test_with_reconnect_a_module_keeps_its_chip_while_its_controller_is_away() {
	local kept=$DEVICES/kept

	bring_up can2
	wait_online kept
	gpio_hold kept 0=1
	holder=$!
	put /sys/bus/pci/drivers/kvaser_pci/unbind $KEPT_CARD
	wait_offline kept
	expect_failure 'Host is down' put "$kept/outputs" 2/2
	put /sys/bus/pci/drivers/kvaser_pci/bind $KEPT_CARD
	bring_up can2
	wait_online kept
	stop "$holder"
	wait_for_sim can1 @4 outputs 0x0
	expect_logged can1 '@4 output' 2
}

test_unloading_the_driver_leaves_the_module_on_80h() {
	sim_clear_log can1
	unload_modules
	wait_for_sim can1 @2 sync-id 0x80
	expect_transitions can1
}

run_cases
