# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# The soak. Each protocol has a cable of its own, and they all run at once.

. "${BASH_SOURCE[0]%/*}/types.sh"

: "${SEED:=1}"
TIMEOUT_MS=$((30 * SLOWNESS))
CAN_FAULTS=drop-request,drop-reply,wrong-length,wrong-address,delay,duplicate,noise,babble
SERIAL_FAULTS=${CAN_FAULTS/wrong-address,/},corrupt,truncate,split,echo,stray,stray-after

declare -A LOADS=() KINDS=()
# What a protocol cannot detect. Documentation/reliability.rst has the reasons.
declare -A BLIND=([power8-ke]='corrupt,noise,babble')

# add_cable NAME TYPE KINDS ADDRESSES [SIMULATOR-OPTION]...
add_cable() {
	local options=() timeout=$TIMEOUT_MS title="$1 keeps its promises"

	[[ $title =~ ${CASE:-.} ]] || return 0
	[[ ! $4 ]] || options=(--address "$4")
	simulate "$1" "$2" "${options[@]}" "${@:5}" --pid-file "$TMP/$1.pid"
	# A device has its own processor. Behind 28 busy processes an MDO-601's simulator can fall
	# so far behind that no driver could tell.
	renice -n -20 -p "$(<"$TMP/$1.pid")" >/dev/null || fail "cannot give $1 priority"
	[[ $2 != power8-ke ]] || options=(--channels 8)
	# An MDO-601 is asked again without a timeout, which only bounds how late its reports may be.
	[[ $2 != mdo601 ]] || timeout=$((250 * SLOWNESS))
	attach "$2" "$1" --name "$1" "${options[@]}" --reply-timeout ${timeout}ms --wait >/dev/null ||
		fail "cannot attach $1"
	KINDS[$1]=$3
	NAMES[$1]=${4:+$1-}${4:-$1}
	NAMES[$1]=${NAMES[$1]//,/ $1-}
	add_case "$title" judge "$1"
}

# half_load CABLE SEED KINDS
half_load() {
	local soft=()

	[[ $1 != *-soft ]] || soft=(-s)
	sim "$1" fault random 5 seed="$2" delay=$((TIMEOUT_MS * 3 / 2)) kinds="$3"
	# shellcheck disable=SC2086
	soak-load "${soft[@]}" "$2" $((COUNT / 2)) "${SIM_LOGS[$1]}" ${NAMES[$1]} >>"$TMP/$1.journal"
}

# One duplicate makes a port sync before every command, so each way of working gets half the run.
# The first one strikes a read, since nothing guards against it.
load() {
	local name

	for name in ${NAMES[$1]}; do wait_for answers "$name"; done
	half_load "$1" $((2 * SEED)) "${KINDS[$1]/duplicate,/}" || return
	sim "$1" clear
	for name in ${NAMES[$1]}; do wait_for answers "$name"; done
	sim "$1" fault duplicate
	for _ in {1..5}; do wait_for answers "$name" && pause 0.05; done
	sim "$1" clear
	half_load "$1" $((2 * SEED + 1)) "${KINDS[$1]}"
}

start_load() {
	{
		load "$1"
		echo $? >"$TMP/$1.status"
	} &
	LOADS[$1]=$!
}

judge() {
	local log=${SIM_LOGS[$1]} journal=$TMP/../$1.journal kind

	# The ends of the other cables' logs would only bury the verdict.
	SIM_LOGS=()
	echo "$1, seed $SEED:"
	expect_file "$TMP/../$1.status" 0
	soak-check "$journal" "$log" "${BLIND[$1]-}" 2>breaches || show_breach "$journal" "$log"
	(($(grep -c ' 0$' "$journal") >= COUNT)) || fail "fewer than $COUNT operations succeeded"
	grep -q ' @[0-9]* fault ' "$log"
	((COUNT >= 10000)) || return 0
	for kind in ${KINDS[$1]//,/ }; do
		grep -q " @[0-9]* fault $kind " "$log" || fail "no fault struck: $kind"
	done
}

# show_breach JOURNAL LOG: both of them around the first breach, with offsets in the log.
show_breach() {
	local at

	read -r _ _ _ _ _ at _ <breaches
	awk -v at="$at" 'FNR == NR { if ($2 < at + 500 && $3 > at - 1000) print; next }
		size > at - 1500 { print size + 0, $0 }
		(size += length($0) + 1) > at + 1000 { exit }' "$@"
	fail "$(<breaches)"
}

# soak COUNT
soak() {
	local name

	declare -gA NAMES=()
	COUNT=$1
	# A reply from the wrong address is then the neighbour's.
	add_cable power-interrupter power-interrupter "$SERIAL_FAULTS,wrong-address" 1,65
	add_cable lna-psu lna-psu "$SERIAL_FAULTS,wrong-address" 1,65
	add_cable power8 power8 "$SERIAL_FAULTS" '' --modules 2
	add_cable power8-soft power8 "$SERIAL_FAULTS" '' --soft yes --soft-ms 1
	add_cable power8-ke power8-ke "$SERIAL_FAULTS" ''
	add_cable pos2 pos2 "$SERIAL_FAULTS,nak" '' --load -100000000 --ramp 1
	add_cable mdo601 mdo601 $CAN_FAULTS 2,3 --log-skip 80
	for name in "${!KINDS[@]}"; do start_load "$name"; done
	((${#LOADS[@]} == 0)) || wait "${LOADS[@]}"
	run_cases
}
