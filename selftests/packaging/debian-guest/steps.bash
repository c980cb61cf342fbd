# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What an installed fieldio must do under any init. Each step starts where the last one ended.

. "${BASH_SOURCE[0]%/*}/machine.bash"

# shellcheck disable=SC2034
WAIT=300
# Slow to die, so that a port which is stopped alongside it would be gone first.
STUBBORN="sh -c 'trap \"\" TERM; exec gpioset --mode=time --sec=99999 /dev/fieldio/rack 2=1'"

is_up() { guest "test -c /dev/fieldio/$1"; }

wait_up() {
	wait_for is_up "$1"
	guest udevadm settle
}

# switch_rack OUTPUTS: as a user in the group.
switch_rack() {
	guest "runuser -u operator -- sh -c 'echo $1 >/sys/bus/fieldio/devices/rack/outputs'"
	expect_sim adapter outputs "$1"
}

configure() {
	guest "useradd --no-user-group --groups fieldio operator
		cat >>/etc/fieldio.conf <<-EOF
			[rack]
			type = power-interrupter
			port = \$(echo /dev/serial/by-id/*adapter*)
			on-release = off
			[typo]
			type = pos3
			port = /dev/ttyS2
			[counter]
			type = pos2
			port = /dev/ttyS1
			password = 4711
			[valves]
			type = mdo601
			port = can7
			address = 2
		EOF"
	expect_failure 'fieldio.conf:[0-9]+: pos3: unknown type' guest fieldctl check
	not guest service fieldio reload
	wait_up rack
	wait_up counter
	expect_output 600 guest stat -c %a /etc/fieldio.conf
	expect_transitions adapter
}

only_the_group_has_access() {
	switch_rack 0x1
	sim_clear_log adapter
	expect_output 1 guest runuser -u operator -- gpioget /dev/fieldio/rack 0
	expect_output 1.350000 guest runuser -u operator -- iio_attr -c counter weight input
	expect_output 1350 guest "runuser -u operator -- iio_readdev -b 1 -s 1 counter weight 2>/dev/null |
		od -An -td4 | tr -d ' '"
	guest runuser -u operator -- test -w /sys/bus/fieldio/devices/rack/pulse
	guest runuser -u operator -- test -w /sys/bus/fieldio/devices/rack/cycle
	guest runuser -u operator -- fieldctl set rack.out1=on
	expect_match "$(guest runuser -u operator -- fieldctl get rack.out1)" 'output +on'
	expect_failure denied guest runuser -u nobody -- gpioset /dev/fieldio/rack 0=0
	expect_failure denied guest "runuser -u nobody -- sh -c ': >/sys/bus/fieldio/devices/rack/outputs'"
	expect_failure denied guest runuser -u operator -- fieldctl detach rack
	expect_transitions adapter
}

# hold_a_line: a program that drives output 3.
hold_a_line() {
	if guest test -d /run/systemd/system; then
		guest "systemd-run --quiet -p TimeoutStopSec=10 $STUBBORN"
	else
		guest "setsid $STUBBORN >/dev/null 2>&1 &"
	fi
	wait_for_sim adapter outputs 0x5
}

reboot_switches_only_a_held_line() {
	switch_rack 0x1
	sim_clear_log adapter
	hold_a_line
	reboot_guest
	wait_up rack
	wait_up counter
	expect_transitions adapter "3 on" "3 off"
	switch_rack 0x3
}

replug_brings_the_device_back() {
	switch_rack 0x1
	sim_clear_log adapter
	unplug adapter
	wait_for not is_up rack
	plug adapter
	wait_up rack
	expect_transitions adapter
	switch_rack 0x3
}

a_new_can_interface_comes_up() {
	guest "ip link add early type vcan && ip link set early name can7 && ip link set can7 up
		fieldsim mdo601 --can can7 --control /run/valves --background"
	wait_up valves
	guest gpioset /dev/fieldio/valves 1=1
	expect_output 0x2 guest fieldsim ctl /run/valves get outputs
	guest "fieldsim ctl /run/valves quit && ip link delete can7"
}

modemmanager_ignores() { guest "udevadm info -q property $1 | grep -qx ID_MM_DEVICE_IGNORE=1"; }

# A USB gadget in the guest has the scale's ID, and a simulator behind it.
the_slim_needs_no_section() {
	guest "modprobe dummy_hcd && modprobe g_serial idVendor=0x1fc9 idProduct=0x80a3
		fieldsim pos2 --port /dev/ttyGS0 --load 250 --control /run/slim --background"
	wait_up pos2-ttyACM0
	expect_output 0.250000 guest iio_attr -c pos2-ttyACM0 weight input
	modemmanager_ignores /dev/ttyACM0
	guest "fieldsim ctl /run/slim quit; fieldctl down pos2-ttyACM0; rmmod g_serial dummy_hcd"
}

other_ports_are_left_alone() {
	modemmanager_ignores '/dev/serial/by-id/*adapter*'
	guest test -c '/dev/serial/by-id/*stranger*'
	not modemmanager_ignores '/dev/serial/by-id/*stranger*'
	not test -s "$PORTS/stranger"
}

a_stopped_service_stays_stopped() {
	sim_clear_log adapter
	guest service fieldio stop
	guest "udevadm trigger --settle --action=add --subsystem-match=tty --sysname-match='ttyUSB*'"
	pause 10
	expect_output '[]' guest fieldctl list --json
	guest service fieldio start || :
	wait_up rack
	expect_transitions adapter
}

# add_steps INIT
add_steps() {
	add_case "$1: a reboot switches only a held line, off" reboot_switches_only_a_held_line
	add_case "$1: only the group has access" only_the_group_has_access
	add_case "$1: a replugged adapter comes back" replug_brings_the_device_back
	add_case "$1: a new CAN interface comes up" a_new_can_interface_comes_up
	add_case "$1: the Shtrih-Slim needs no section" the_slim_needs_no_section
	add_case "$1: other ports are left alone" other_ports_are_left_alone
	add_case "$1: a stopped service stays stopped" a_stopped_service_stays_stopped
}

kernel_is_quiet() { not grep -aE 'BUG[: ]|WARNING:|Oops|Call Trace:' "$PORTS/console"; }
