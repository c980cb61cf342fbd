# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# The module under test is "mod", at address 2 on the interface "bus".

. "${0%/*}/../lib/lib.sh"

MOD=$DEVICES/mod

attach_mod() { attach mdo601 bus --name mod --address 2 "$@" >/dev/null; }

# The module is on the far end of a vxcan pair, which takes the carrier with it when it is down.
attach_across_pair() {
	SIM=far
	modprobe vxcan
	ip link add bus txqueuelen 10 type vxcan peer name far
	defer vcan_remove far
	ip link set bus up
	ip link set far up
	sim_start far mdo601 --outputs 0x1 --log-skip 80
	attach_mod --poll-ms 100
}

# expect_commands [DATA]...: the RxPDOs that ran, in order, since the log was last cleared.
# Repeats count once: a host that stalls makes the driver try again.
expect_commands() {
	local frame last='' seen=()

	sim_events "${SIM:-bus}" request
	for frame in "${EVENTS[@]#*: }"; do
		[[ $frame == "$last" ]] || seen+=("${frame#*#}")
		last=$frame
	done
	expect_equal "${seen[*]}" "$*"
}

# dump FILE INTERFACE[,FILTER]...: return once a background candump is listening.
dump() {
	local before

	before=$(grep -c raw /proc/net/can/rcvlist_*)
	background candump -L "${@:2}" >"$1"
	wait_for listeners_differ "$before"
}

listeners_differ() { [[ $(grep -c raw /proc/net/can/rcvlist_*) != "$1" ]]; }

# exceeds FILE NUMBER
exceeds() { (($(<"$1") > $2)); }

# pass_syncs COUNT: wait until the module has heard that many more.
pass_syncs() { wait_for syncs_reach $(($(sim "${SIM:-bus}" @2 get syncs) + $1)); }
syncs_reach() { (($(sim "${SIM:-bus}" @2 get syncs) >= $1)); }

temperature() { cat "$DEVICES/${1:-mod}"/hwmon/hwmon*/temp1_input; }
