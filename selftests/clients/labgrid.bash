# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# A step for the Debian guest of packaging/, as Python is slow under emulation.

# with_labgrid PROTOCOL STATEMENT: Python, with "driver" as that driver of the target in lab.yaml.
with_labgrid() {
	[[ -e $SHARE/labgrid ]] || cp -a "$("$TOP/selftests/clients/get-labgrid")" "$SHARE/labgrid"
	guest "export PATH=/mnt/labgrid/usr/bin:\$PATH
		export LD_LIBRARY_PATH=/mnt/labgrid/lib/x86_64-linux-gnu:/mnt/labgrid/usr/lib/x86_64-linux-gnu
		python3 -c 'import labgrid
target = labgrid.Environment(\"/mnt/lab.yaml\").get_target()
driver = target.get_driver(\"$1\")
$2
target.cleanup()'"
}

# labgrid OFFSET STATEMENT: the same for that line of the rack.
labgrid() {
	local base

	base=$(guest 'cat /sys/bus/fieldio/devices/rack/gpio/gpiochip*/base')
	cat >"$SHARE/lab.yaml" <<-EOF
		targets: {main: {resources: {SysfsGPIO: {index: $((base + $1))}},
		                 drivers: {GpioDigitalOutputDriver: {}}}}
	EOF
	with_labgrid DigitalOutputProtocol "$2"
	guest "echo $((base + $1)) >/sys/class/gpio/unexport"
}

labgrid_power_cycles_a_board() {
	cp "$TOP/Documentation/examples/labgrid-power.yaml" "$SHARE/lab.yaml"
	switch_rack 0x1
	sim_clear_log adapter
	with_labgrid PowerProtocol 'driver.on(); driver.cycle(); driver.off()'
	expect_transitions adapter "2 on" "2 off" "2 on" "2 off"
}

# It writes "out" to a line that is not an output already, which would switch it off.
labgrid_switches_a_line_and_no_other() {
	guest 'echo keep >/sys/bus/fieldio/devices/rack/on_release'
	switch_rack 0x3
	sim_clear_log adapter
	expect_output $'True\nFalse' labgrid 1 \
		'print(driver.get()); driver.set(False); print(driver.get()); driver.set(True)'
	expect_transitions adapter "2 off" "2 on"
	guest 'echo off >/sys/bus/fieldio/devices/rack/on_release'
}
