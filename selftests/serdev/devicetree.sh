#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Boards in a real device tree, with a consumer in the kernel.
# kernels: arm64
# serdev: cable compatible=shtrih-m,power-interrupter current-speed=19200
# serdev: cable/board@1 reg=1 label=rack gpio-line-names=fan|pump|lamp|horn gpio-controller #gpio-cells=2
# serdev: cable/board@2 reg=2 label=shelf
# serdev: cable/board@3 reg=3 label=spare status=disabled
# serdev: scale compatible=shtrih-m,pos2 current-speed=9600 label=counter
# dts: devicetree.dtsi
# modules: leds-gpio

. "${0%/*}/../lib/lib.sh"

LAMP=/sys/class/leds/lamp/brightness

# The lamp is on before Linux starts.
sim_start cable power-interrupter --address 1,2,3 --outputs 0x4,0,0
sim_start scale pos2 --load 1350
load_by_modalias

setup() {
	wait_online rack
	wait_online shelf
	wait_for test -e $LAMP
}

test_the_boards_come_up_and_switch_nothing() {
	test -e "$PORTS/cable.serdev/of_node"
	expect_file "$DEVICES/rack/address" 1
	expect_file "$DEVICES/shelf/address" 2
	not test -e "$DEVICES/spare"
	expect_file $LAMP 1
	expect_transitions cable
}

test_the_tree_names_the_lines() {
	expect_output "0 fan output unused
1 pump output unused
2 lamp output used
3 horn output unused" gpio_info rack
	expect_match "$(gpio_info shelf)" '^0 shelf.out1 '
}

test_gpioset_reaches_the_right_board() {
	sim_clear_log cable
	gpio_set shelf 3=1
	gpio_set rack 0=1
	expect_transitions cable "@2 4 on" "@1 1 on"
}

test_the_led_drives_its_relay() {
	sim_clear_log cable
	expect_failure busy gpio_set rack 2=0
	put $LAMP 0
	wait_for logged cable '@1 output 3 off'
	put $LAMP 1
	wait_for logged cable '@1 output 3 on'
	expect_transitions cable "@1 3 off" "@1 3 on"
}

test_the_scale_is_the_child_of_its_uart() {
	wait_online counter
	wait_for iio_attr -c counter weight input >/dev/null
	expect_output 1.350000 iio_attr -c counter weight input
}

# gpio-leds holds the modules for as long as it has the line.
defer rmmod leds-gpio
run_cases
