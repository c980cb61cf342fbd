# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034
# What the soak does to a cable.

# The reply timeout, in milliseconds.
TIMEOUT=$((30 * SLOWNESS))
# Long enough to ask an MDO-601 again, or each lost report would cost half a second's audit.
CAN_TIMEOUT=$((100 * SLOWNESS))
CAN_FAULTS=drop-request,drop-reply,wrong-length,wrong-address,delay,duplicate,noise,babble
SERIAL_FAULTS=${CAN_FAULTS/wrong-address,/},corrupt,truncate,split,echo,stray,stray-after
CAN_LINK_FAULTS=lag-requests,lag-replies,stall,stall-read,deaf
SERIAL_LINK_FAULTS=$CAN_LINK_FAULTS,collide

pause_ms() { pause "$(($1 / 1000)).$(printf %03d $(($1 % 1000)))"; }

# random_faults CABLE SEED KINDS LINK-KINDS: long episodes are idle time, so they are the rarest.
random_faults() {
	local common="seed=$2 delay=$((TIMEOUT * 3 / 2))" short=0.06 long=0.03

	# These need a third as many exchanges as the others.
	[[ $1 != power-interrupter && $1 != power8 ]] || short=0.2 long=0.1
	sim "$1" "fault random 5 $common kinds=$3;" \
		"fault random $short $common max=$((2 * TIMEOUT)) deaf=5 kinds=$4;" \
		"fault random $long $common max=$((10 * TIMEOUT)) deaf=5 kinds=$4"
}

# each_link_fault CABLE LINK-KINDS RECOVER...: a short run would leave to chance which ones strike.
# RECOVER ends the fault and waits, so that the next one meets a busy cable. Each entry starts with
# the timeouts for which it lasts.
each_link_fault() {
	local fault faults=() kind

	for kind in lag-requests lag-replies; do
		faults+=("5 $kind $((TIMEOUT / 3))" "30 $kind $((10 * TIMEOUT))"
			"25 $kind $((4 * TIMEOUT)) period=$((5 * TIMEOUT))")
	done
	faults+=('10 stall' '10 stall-read' '10 stall-read' '10 deaf 3')
	[[ $2 != *collide* ]] || faults+=("10 collide; fault delay $TIMEOUT")
	for fault in "${faults[@]}"; do
		sim "$1" fault "${fault#* }" || return
		pause_ms $((${fault%% *} * TIMEOUT))
		"${@:3}" || return
	done
}

# unplugs CABLE SEED PAUSE-MS: until $TMP/CABLE.status is there. The cable is busy, so most of them
# cut an exchange.
unplugs() {
	RANDOM=$2
	until pause_ms $(($3 / 2 + RANDOM % $3)) && [[ -e $TMP/$1.status ]]; do
		sim "$1" unplug || return
		[[ ! -e /sys/class/net/$1 ]] || { ip link delete "$1" && ip link add "$1" up type vcan; } ||
			return
		pause_ms $((RANDOM % 300))
		sim "$1" plug || return
	done
}

# stall_endpoint CABLE TIMEOUTS: between two frames or within one, for up to so long.
stall_endpoint() {
	usb "$1" stall $((RANDOM % 2 * (RANDOM % 8)))
	pause_ms $((TIMEOUT / 3 + RANDOM % ($2 * TIMEOUT)))
	usb "$1" release
}

# adapter_faults CABLE SEED PAUSE-MS: until $TMP/CABLE.status is there. A recall takes time, so only
# the long stalls outlast all tries of a command.
adapter_faults() {
	RANDOM=$2
	until [[ -e $TMP/$1.status ]]; do
		usb "$1" stray framing
		pause_ms $((RANDOM % $3))
		stall_endpoint "$1" 10
		usb "$1" stray none
		pause_ms $((RANDOM % $3))
		stall_endpoint "$1" 50
	done
}
