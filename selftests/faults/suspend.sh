#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The kernel's test mode freezes all tasks and suspends every device, and then wakes by itself.
# The cables end on the host, since the virtio ports of Linux 7.3 stay closed after that.
# runs: host
# kernels: 6.1 6.12 newest debug

. "${0%/*}/outside.sh"

test_suspend_and_resume_switch_nothing() {
	{
		wired
		cable adapter power8 -device qemu-xhci,addr=7 -device usb-serial,always-plugged=on
	} >header
	run_until_poweroff header <<-'GUEST'
		modprobe -a xhci-pci ftdi_sio fieldio-power-interrupter
		simulate bus mdo601 --outputs 4
		sim_start scale pos2
		wait_for test -e /dev/ttyUSB0
		attach_as adapter power8 /dev/ttyUSB0 --on-release off --on-return restore
		attach_as bus mdo601 bus --on-release off --on-return restore
		attach_as scale pos2 scale
		wait_online wired
		for name in wired adapter bus; do gpio_hold $name 0=1; done
		occupy_with hold scale

		put /sys/module/suspend/parameters/pm_test_delay 1
		put /sys/power/pm_test platform
		put /sys/power/state freeze
		expect_file /sys/power/suspend_stats/success 1

		for name in wired bus; do wait_for put "$DEVICES/$name/outputs" 2/2; done
		expect_transitions bus "1 on" "2 on"
		wait_for answers scale
	GUEST
	expect_transitions wired "1 on" "2 on"
	# An adapter that is reset on the way up has been unplugged, as far as its tty knows.
	expect_transitions adapter "1 on"
}

test_a_suspend_ends_a_wait_and_a_timer_is_logged_and_finished() {
	cable unit power8 -device pci-serial,addr=15 >header
	run_until_poweroff header <<-'GUEST'
		tty=$(find /sys/bus/pci/devices/0000:00:15.0/ -name 'ttyS*')
		attach_as box power8 "/dev/${tty##*/}" --min-off 2=1min,4=1ms
		put $DEVICES/box/outputs 2/2
		put $DEVICES/box/outputs 0/2
		put $DEVICES/box/outputs a/a 2>said &
		waiter=$!
		wait_for holds $DEVICES/box/outputs 0xc
		put $DEVICES/box/pulse '1 3000'

		put /sys/module/suspend/parameters/pm_test_delay 3
		put /sys/power/pm_test platform
		put /sys/power/state freeze
		not wait $waiter
		expect_match "$(<said)" canceled
		expect_kernel_said 'suspend: outputs 0x1 were due to go off'
		wait_for holds $DEVICES/box/outputs 0xc
	GUEST
	expect_transitions unit "2 on" "2 off" "4 on" "1 on" "1 off"
}

test_an_adapter_that_is_reset_on_resume_comes_back() {
	{
		echo '# append: usbcore.quirks=0403:6001:b'
		cable adapter power8 -device qemu-xhci,addr=7 -device usb-serial,always-plugged=on
	} >header
	run_until_poweroff header <<-'GUEST'
		modprobe -a xhci-pci ftdi_sio
		wait_for test -e /dev/ttyUSB0
		# As udev's link would, this follows the adapter to any tty.
		follow() {
			local tty=(/sys/bus/usb-serial/devices/*)

			ln -sf "/dev/${tty[0]##*/}" /run/adapter
		}
		follow
		attach_as adapter power8 /run/adapter --reconnect --on-release off
		gpio_hold adapter 0=1
		holder=$!

		put /sys/module/suspend/parameters/pm_test_delay 1
		put /sys/power/pm_test platform
		put /sys/power/state freeze
		expect_kernel_said 'ttyUSB0: hung up, so its devices are offline'
		wait_for eval 'follow && put $DEVICES/adapter/outputs 2/2'
		stop $holder
	GUEST
	expect_transitions adapter "1 on" "2 on" "1 off"
}

run_cases
