# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# A cable of 32 polled boards, some of them dead.

WATCH_S=60
# What a look for a dead board takes: the timeout, and the request and a pause on the wire.
LOOK_MS=512

full_cable() {
	sim_start cable power-interrupter --address 1-32 --wire-time --log-skip 79,13
	attach power-interrupter cable --name rack --address 1-32 --poll-ms "$1" >/dev/null
}

# sum COUNTER ADDRESS...
sum() {
	local address total=0

	for address in "${@:2}"; do
		total=$((total + $(<"$DEVICES/rack-$address/statistics/$1")))
	done
	echo $total
}

switch_among_polls() {
	local busy quiet device

	# So often that the cable is never idle.
	full_cable 1
	gpio_chip rack-1
	busy=$(time-loop 300 gpio "/dev/$CHIP" 1)
	for device in "$DEVICES"/rack-*; do put "$device/poll_ms" 0; done
	pause 1
	quiet=$(time-loop 300 gpio "/dev/$CHIP" 1)
	row "32 boards polled flat out" "$busy" "$quiet" "$(wire_us 29 19200)" \
		"baseline: no polls; wire: a poll and a switch"
}

dead_boards() {
	local address looks start

	full_cable 1000
	for address in {25..32}; do sim cable "@$address" fault silent; done
	for address in {25..32}; do WAIT=60 wait_offline "rack-$address"; done
	pause 5
	looks=$(sum timeouts {25..32})
	pause $WATCH_S
	looks=$(($(sum timeouts {25..32}) - looks))
	echo "8 dead boards of 32: $looks looks in $WATCH_S s," \
		"$((looks * LOOK_MS / WATCH_S / 10)).$((looks * LOOK_MS / WATCH_S % 10))% of the time"

	for address in {25..31}; do
		sim cable "@$address" fault silent off
		expect_output 0x0 cat "$DEVICES/rack-$address/outputs"
	done
	# The worst moment to come back is just after a look.
	looks=$(sum timeouts 32)
	WAIT=90 wait_for not holds "$DEVICES/rack-32/statistics/timeouts" "$looks"
	sim cable clear
	start=${EPOCHREALTIME/./}
	WAIT=90 wait_online rack-32
	echo "The only dead board: online $(((${EPOCHREALTIME/./} - start) / 1000)) ms after it returns"
}

heading "One switch"
measure switch_among_polls
echo
measure dead_boards
