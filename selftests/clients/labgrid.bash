# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# A step for the Debian guest of packaging/, as Python is slow under emulation.

# labgrid OFFSET STATEMENT: Python, with "line" as labgrid's driver for that line of the rack.
labgrid() {
	local base

	base=$(guest 'cat /sys/bus/fieldio/devices/rack/gpio/gpiochip*/base')
	cat >"$SHARE/lab.yaml" <<-EOF
		targets: {main: {resources: {SysfsGPIO: {index: $((base + $1))}},
		                 drivers: {GpioDigitalOutputDriver: {}}}}
	EOF
	guest "export PATH=/mnt/labgrid/usr/bin:\$PATH
		export LD_LIBRARY_PATH=/mnt/labgrid/lib/x86_64-linux-gnu:/mnt/labgrid/usr/lib/x86_64-linux-gnu
		python3 -c 'import labgrid
target = labgrid.Environment(\"/mnt/lab.yaml\").get_target()
line = target.get_driver(\"DigitalOutputProtocol\")
$2
target.cleanup()'
		echo $((base + $1)) >/sys/class/gpio/unexport"
}

# It writes "out" to a line that is not an output already, which would switch it off.
labgrid_switches_a_line_and_no_other() {
	cp -a "$("$TOP/selftests/clients/get-labgrid")" "$SHARE/labgrid"
	guest 'echo keep >/sys/bus/fieldio/devices/rack/on_release'
	switch_rack 0x3
	sim_clear_log adapter
	expect_output $'True\nFalse' labgrid 1 \
		'print(line.get()); line.set(False); print(line.get()); line.set(True)'
	expect_transitions adapter "2 off" "2 on"
	guest 'echo off >/sys/bus/fieldio/devices/rack/on_release'
}
