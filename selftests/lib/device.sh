# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Bringing devices up, so that they go away again when the case ends.

DEVICES=/sys/bus/fieldio/devices
# Which error a silent device gives depends on whether a poll has already missed it.
# shellcheck disable=SC2034
SILENCE='timed out|Host is down'

# start_device PORT TYPE NAME [SIMULATOR-OPTION]... [-- ATTACH-OPTION...]: simulate and attach it.
start_device() {
	local port=$1 type=$2 name=$3 options=()

	shift 3
	while (($#)) && [[ $1 != -- ]]; do options+=("$1") && shift; done
	sim_start "$port" "$type" "${options[@]}"
	attach "$type" "$port" --name "$name" "${@:2}" >/dev/null
}

# attach TYPE PORT [OPTION]...: PORT is a name from sim_start, a path or a CAN interface.
attach() {
	local port=$2

	[[ ! -e $PORTS/$port ]] || port=$PORTS/$port
	fieldctl attach "$1" "$port" "${@:3}" || return $?
	if [[ " ${*:3} " == *' --reconnect '* ]]; then
		defer detach_if_followed "$port"
		return
	fi
	[[ ! -e $port ]] || port=$(realpath "$port")
	defer detach_if_attached "${port#/dev/}" "$port"
}

detach_if_followed() { ! grep -qsx "$1" /dev/null /sys/class/fieldio/*/link_path || fieldctl detach "$1"; }

detach_if_attached() {
	local link

	for link in /sys/class/fieldio/*/link; do
		! holds "$link" "${1/\//}" 2>/dev/null || fieldctl detach "$2" || [[ ! -e $link ]] || return 1
	done
}

# load_by_modalias [PORT]...: do for these serdev ports, or for all, what udev would.
load_by_modalias() {
	local port chosen=("${@/#/$PORTS/}") alias

	(($#)) || chosen=("$PORTS"/*.serdev)
	for port in "${chosen[@]%.serdev}"; do
		read -r alias <"$port.serdev/modalias"
		modprobe "$alias"
	done
	defer unload_modules
}

unload_modules() { wait_for try_unloading; }

try_unloading() {
	local name

	while read -r name _; do
		[[ $name != fieldio* ]] || rmmod "$name"
	done <<<"$(</proc/modules)"
	[[ ! -e /sys/module/fieldio ]]
}

# A device that has just been found is online a moment before it has its chip.
is_usable() {
	local node

	holds "$DEVICES/$1/online" 1 || return
	for node in "$DEVICES/$1"/{gpiochip,iio:device}*; do
		[[ ! -c /dev/${node##*/} ]] || return 0
	done
	false
}

# wait_online NAME, wait_offline NAME
wait_online() { wait_for is_usable "$1"; }
wait_offline() { wait_for holds "$DEVICES/$1/online" 0; }

# vcan_add NAME
vcan_add() {
	modprobe vcan
	# CAN FD. The default is now CAN XL, on which cansend refuses FD frames.
	ip link add "$1" up mtu 72 type vcan
	defer vcan_remove "$1"
}

vcan_remove() { [[ ! -e /sys/class/net/$1 ]] || ip link delete "$1"; }
