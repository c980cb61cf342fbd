# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Taking a device away from its users. It answers slowly and they never pause, so an exchange is
# always under way and others are waiting. The runner looks for oopses, leaks and pinned modules.

. "${BASH_SOURCE[0]%/*}/types.sh"

SLOW=(--latency-ms 15)

# start_users NAME TYPE
start_users() {
	USERS=()
	occupy_with hold "$1"
	# shellcheck disable=SC2086
	occupy_with talk "$1" ${QUERY[$2]-}
}

# start_busy TYPE PORT: with the policy under which a careless removal would switch.
start_busy() {
	local policy=(--on-release off)

	[[ $1 != pos2 ]] || policy=()
	simulate "$2" "$1" "${SLOW[@]}"
	attach_as busy "$1" "$2" "${policy[@]}"
	start_users busy "$1"
}

# expect_clean_end TYPE PORT: every user has been told, and only the holder has switched.
expect_clean_end() {
	local pid switched=("1 on")

	for pid in "${USERS[@]}"; do
		wait_for has_ended "$pid"
		wait "$pid"
	done
	[[ $1 != pos2 ]] || switched=()
	expect_transitions "$2" "${switched[@]}"
}

unplug() {
	[[ -e $PORTS/adapter ]] || usb-plug adapter
	start_busy "$1" adapter
	usb-unplug adapter
	wait_for test ! -e "$DEVICES/busy"
	expect_clean_end "$1" adapter
}

kill_attach() {
	local port=$PORTS/cable policy=(--on-release off) holder

	[[ $1 != mdo601 ]] || port=cable
	[[ $1 != pos2 ]] || policy=()
	simulate cable "$1" "${SLOW[@]}"
	background fieldctl attach "$1" "$port" --name busy --foreground "${policy[@]}" \
		${ADDRESS[$1]:+--address "${ADDRESS[$1]}"} ${REQUIRED[$1]:+"${REQUIRED[$1]}"} >attached
	holder=$!
	wait_for test -s attached
	start_users busy "$1"
	stop $holder KILL
	wait_for test ! -e "$DEVICES/busy"
	expect_clean_end "$1" cable
}

# The port outlives this, so its character device works until the detach.
unbind() {
	start_busy "$1" cable
	put "/sys/bus/fieldio/drivers/$1/unbind" busy
	wait_for has_ended "${USERS[0]}"
	put "/sys/bus/fieldio/drivers/$1/bind" busy
	answers busy
	fieldctl detach busy
	expect_clean_end "$1" cable
}

remove_interface() {
	start_busy "$1" cable
	ip link delete cable
	wait_for test ! -e "$DEVICES/busy"
	expect_clean_end "$1" cable
}

# Only a port from firmware lets its driver go. Each is named after its type.
start_wired() {
	sim_start "$1" "$1" "${SLOW[@]}"
	defer unload_driver "$1"
	modprobe "fieldio-$1"
	wait_for answers "$1"
	start_users "$1" "$1"
}

unload_driver() { [[ ! -e /sys/module/fieldio_${1//-/_} ]] || wait_for rmmod "fieldio-$1"; }

unbind_uart() {
	local uart

	start_wired "$1"
	uart=$(readlink "$PORTS/$1.serdev")
	put "$uart/driver/unbind" "${uart##*/}"
	expect_clean_end "$1" "$1"
}

# A held line or an open buffer may pin the module. Nothing else does.
unload() {
	start_wired "$1"
	if ! rmmod "fieldio-$1" 2>/dev/null; then
		answers "$1"
		stop "${USERS[0]}" KILL
		USERS=("${USERS[1]}")
		rmmod "fieldio-$1"
	fi
	expect_clean_end "$1" "$1"
}

# add_cycles COUNT WAY TYPE...: that many, taking the types in turn.
add_cycles() {
	local types=("${@:3}") i type

	for ((i = 0; i < $1; i++)); do
		type=${types[i % ${#types[@]}]}
		add_case "${2//_/ } $((i + 1)): $type" "$2" "$type"
	done
}
