# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# One switch on each protocol, and many writers on one unit.

SWITCHES=200

# toggle PROCESSES COUNT: on the device "box". The simulator must have seen every switch.
toggle() {
	local before after

	gpio_chip box
	before=$(sim cable get transitions | sed -n 1p)
	time-loop "$2" gpio "/dev/$CHIP" "$1"
	after=$(sim cable get transitions | sed -n 1p)
	((after - before == $1 * $2)) || fail "$((after - before)) of $(($1 * $2)) switches happened"
}

exchanges() { cat "$DEVICES/box/statistics/exchanges"; }

# bare_switches BAUD STOP-BITS CODE-REGEX: repeat the driver's last two frames in a bare loop that
# keeps the same gap. Sets BARE and WIRE.
bare_switches() {
	local requests replies gap

	mapfile -t requests < <(frames cable request "$3")
	mapfile -t replies < <(frames cable reply "$3")
	read -r gap <"$DEVICES/box/gap_us"
	fieldctl detach box
	BARE=$(time-loop $SWITCHES tty "$PORTS/cable" "$1" "$2" "$gap" "${requests[0]}" \
		$((${#replies[0]} / 2)) "${requests[1]}" $((${#replies[1]} / 2)))
	WIRE=$(wire_us $(((${#requests[0]} + ${#replies[0]}) / 2)) "$1" $((9 + $2)))
	WIRE=$((WIRE + gap))
}

# serial_switch TYPE BAUD STOP-BITS CODE-REGEX [ATTACH-OPTION]...
serial_switch() {
	local timing count

	sim_start cable "$1" --wire-time
	attach "$1" cable --name box --poll-ms 0 "${@:5}" >/dev/null
	count=$(exchanges)
	timing=$(toggle 1 $SWITCHES)
	count=$(($(exchanges) - count))
	bare_switches "$2" "$3" "$4"
	row "$1, $2 baud" "$timing" "$BARE" "$WIRE" "$count exchanges for $((SWITCHES + 1)) writes"
}

# Once the driver has left, the adapter's latency timer is back at its default.
ftdi_switch() {
	local timing

	usb_start cable ftdi
	sim_start cable lna-psu --wire-time
	attach lna-psu cable --name box --address 1 --poll-ms 0 >/dev/null
	timing=$(toggle 1 $SWITCHES)
	bare_switches 115200 2 05
	row "lna-psu on FTDI" "$timing" "$BARE" "$WIRE" \
		"baseline: latency timer at $(<"$(usb_device cable)/latency_timer") ms"
}

can_switch() {
	local timing

	vcan_add cable
	sim_start cable mdo601 --wire-time --log-skip 80
	attach mdo601 cable --name box --address 2 --poll-ms 0 >/dev/null
	timing=$(toggle 1 $SWITCHES)
	fieldctl detach box
	# A command, a SYNC and a report: 79, 47 and 111 bits with their gaps, before stuffing.
	row "mdo601, 250 kbit/s" "$timing" "$(time-loop $SWITCHES can cable 2)" $((237 * 4))
}

many_writers() {
	local timing

	sim_start cable power8 --modules 2 --wire-time
	attach power8 cable --name box --poll-ms 0 >/dev/null
	timing=$(toggle 16 100)
	toggle 1 2 >/dev/null
	bare_switches 9600 1 '44|45'
	row "power8, 16 processes" "$timing" "$BARE" "$WIRE" \
		"$(per_second "$timing") against $(per_second "$BARE") switches a second"
}

# modbus_switch PROCESSES COUNT: libmodbus keeps the driver's gap. One writer sends the same frames,
# a write and its read-back. Many have only the write, which favours them.
modbus_switch() {
	local timing gap bare what="modbus-rtu, 9600 baud" remark="baseline: libmodbus"

	sim_start cable modbus-rtu --coils 16 --wire-time
	attach modbus-rtu cable --name box --address 1 --outputs 16 --poll-ms 0 >/dev/null
	timing=$(toggle "$1" "$2")
	read -r gap <"$DEVICES/box/gap_us"
	fieldctl detach box
	bare=$(libmodbus-client "$PORTS/cable" 9600 "$gap" "$1" $(($1 > 1 ? 8 : $2)))
	if (($1 > 1)); then
		what="modbus-rtu, $1 processes"
		remark="$(per_second "$timing") against libmodbus's $(per_second "$bare") switches a second"
	fi
	row "$what" "$timing" "$bare" $(($(wire_us 31 9600) + 2 * gap)) "$remark"
}

heading "One switch"
typical serial_switch power-interrupter 19200 1 77
typical serial_switch power8 9600 1 '44|45'
typical serial_switch power8-ke 4800 1 0D
typical serial_switch lna-psu 115200 2 05 --address 1
typical ftdi_switch
typical can_switch
typical many_writers
typical modbus_switch 1 100
typical modbus_switch 16 50
