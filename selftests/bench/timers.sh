# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# How late the bank's timers are, by the simulator's log.

TIMER_RUNS=21
TIMER_MS=300

# lateness FIRST SECOND: the median and the worst, in ms, of the times between these transitions.
lateness() {
	awk -v first="$1" -v second="$2" -v ms=$TIMER_MS '$3 != "output" { next }
		$4 " " $5 == second && start { print ($1 - start) * 1000 - ms; start = 0 }
		$4 " " $5 == first { start = $1 }' "${SIM_LOGS[cable]}" | sort -n |
		awk '{ ms[NR] = $1 } END { printf "%.1f (worst %.1f)", ms[int((NR + 1) / 2)], ms[NR] }'
}

# timers TYPE [ATTACH-OPTION]...: a Power_Interrupter times its own pulses.
timers() {
	local run exchange box=$DEVICES/box

	[[ $1 != mdo601 ]] || vcan_add cable
	sim_start cable "$1" --wire-time --log-skip 80
	attach "$1" cable --name box --poll-ms 0 --max-on 4=${TIMER_MS}ms "${@:2}" >/dev/null
	gpio_chip box
	exchange=$(time-loop 50 gpio "/dev/$CHIP" 1)
	put "$box/outputs" 4
	for ((run = 0; run < TIMER_RUNS; run++)); do
		put "$box/pulse" "2 $TIMER_MS"
		pause 0.1
		put "$box/cycle" "4 $TIMER_MS"
		pause 0.1
		put "$box/outputs" 8/8
		pause 0.4
	done
	expect_logged cable 'output 4 off' $TIMER_RUNS
	printf '%-18s one switch %.1f; late by: pulse %s, cycle %s, max-on %s\n' "$1" \
		"${exchange%% *}e-3" "$(lateness '2 on' '2 off')" "$(lateness '3 off' '3 on')" \
		"$(lateness '4 on' '4 off')"
}

printf '\nTimers of %d ms on an idle cable (ms)\n' $TIMER_MS
for type in power-interrupter power8 power8-ke; do measure timers $type; done
measure timers lna-psu --address 1
measure timers modbus-rtu --address 1 --outputs 8
measure timers mdo601 --address 2
