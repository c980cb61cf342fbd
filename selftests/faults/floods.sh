#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Floods grow neither the kernel's memory nor its log.

. "${0%/*}/types.sh"

# A quarter of a flood on a tty. KASAN keeps freed memory, so there kmemleak is the judge.
GROWTH_KB=2048
[[ $KERNEL != debug ]] || GROWTH_KB=1048576

kernel_kb() { awk '/^(SUnreclaim|VmallocUsed):/ { kb += $2 } END { print kb }' /proc/meminfo; }

take_stock() {
	dmesg -c >/dev/null
	KB=$(kernel_kb) SINCE=$SECONDS
}

# A device may log ten lines in five seconds, and a note of what it left out.
expect_no_growth() {
	local grown=$(($(kernel_kb) - KB)) lines

	lines=$(dmesg | wc -l)
	echo "$grown KiB, $lines lines"
	((grown < GROWTH_KB && lines <= 11 * ((SECONDS - SINCE) / 5 + 2)))
}

flood_the_cable() {
	local flood

	sim_start far "$1" --ignore-termios
	background flood "$PORTS/far" "$TMP/near" >flooded
	flood=$!
	wait_for test -L near
	attach_as victim "$1" "$TMP/near" --reply-timeout 100ms
	occupy_with talk victim
	take_stock
	kill -USR1 $flood
	wait_for test -s flooded
	expect_no_growth
	wait_for answers victim
	[[ $1 == pos2 ]] || expect_transitions far
}

for type in power-interrupter pos2; do
	add_case "a flood on the cable: $type" flood_the_cable $type
done

test_a_flood_of_other_nodes_reports_on_the_bus() {
	simulate bus mdo601 --log-skip 80
	attach_as victim mdo601 bus
	take_stock
	cangen bus -g 0 -i -I 183 -L 8 -n 10000
	expect_no_growth
	wait_for answers victim
	expect_transitions bus
}

test_a_flood_of_refused_reads_from_a_user() {
	sim_start cable power-interrupter --log-skip 79
	attach_as victim power-interrupter cable
	sim cable fault refuse 0x33 cmd=79
	take_stock
	# shellcheck disable=SC2016
	as-nobody bash -c 'for _ in {1..500}; do ! read -r <"$0" || exit; done' \
		"$DEVICES/victim/outputs" 2>/dev/null
	expect_no_growth
	expect_kernel_said 'command 79h refused'
}

run_cases
