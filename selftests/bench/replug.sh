# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# From a link's return to the first switch that the device confirms.

REPLUGS=21

pull_ftdi() { usb_stop cable; }
pull_pty() { sim cable unplug; }
pull_vcan() { sim cable unplug && ip link delete cable; }

# Each returns once the path is back.
push_ftdi() { usb_start cable ftdi; }
push_pty() { sim cable plug; }
push_vcan() { ip link add cable mtu 72 type vcan && sim cable plug && ip link set cable up; }

# replug_times TYPE LINK [ATTACH-OPTION]...
replug_times() {
	local round start

	[[ $2 != ftdi ]] || usb_start cable ftdi
	[[ $2 != vcan ]] || vcan_add cable
	sim_start cable "$1" --wire-time
	attach "$1" cable --name box --reconnect "${@:3}" >/dev/null
	for ((round = 1; round <= REPLUGS; round++)); do
		"pull_$2"
		wait_offline box
		# So that the returns fall anywhere between two looks at the path.
		pause "0.$((200 + RANDOM % 100))"
		"push_$2"
		start=${EPOCHREALTIME/./}
		until put "$DEVICES/box/outputs" $((round % 2)) 2>/dev/null; do pause 0.005; done
		echo $(((${EPOCHREALTIME/./} - start) / 1000))
	done >samples
	expect_sim cable transitions $REPLUGS
	sort -n samples | awk -v what="$1 on $2" '{ ms[NR] = $1 } END {
		printf "Replug to a confirmed switch, %s: median %d ms, worst %d\n", what, ms[(NR + 1) / 2], ms[NR]
	}'
}

echo
measure replug_times power-interrupter ftdi
measure replug_times power8 pty
measure replug_times mdo601 vcan --address 2
