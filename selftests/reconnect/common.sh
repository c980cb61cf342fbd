# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# Taking a simulator's link away. The device under test is "box".

. "${BASH_SOURCE[0]%/*}/../faults/types.sh"

BOX=$DEVICES/box

# keep NAME TYPE PORT [OPTION]...: attach it with --reconnect. PORT is a path or a CAN interface.
keep() { attach_as "$@" --reconnect; }

# start_box TYPE [ATTACH-OPTION]...: on a pty or a virtual CAN interface, "cable".
start_box() {
	TYPE=$1 LINK=$PORTS/cable
	[[ $1 != mdo601 ]] || LINK=cable
	simulate cable "$1"
	keep box "$1" "$LINK" "${@:2}"
}

unplug() {
	sim cable unplug
	[[ $TYPE != mdo601 ]] || ip link delete cable
	wait_offline box
}

replug() {
	[[ $TYPE != mdo601 ]] || vcan_add cable
	sim cable plug
}

# is_listed NAME STATE
is_listed() { [[ $(fieldctl list) =~ (^|$'\n')$1\ [^$'\n']*\ $2\  ]]; }
