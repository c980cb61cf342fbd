# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# The soak. Each protocol has a cable of its own, and they all run at once.

. "${BASH_SOURCE[0]%/*}/types.sh"
. "${BASH_SOURCE[0]%/*}/soak-faults.sh"

: "${SEED:=1}"
CABLES=0
# From this many operations on, each kind of random fault must have struck so often.
LONG_RUN=100000
STRIKES=10
EDEADLK=35

declare -A KINDS=() LINK_KINDS=() TIMEOUTS=() SEEDS=() NAMES=()
# What a protocol cannot detect. Documentation/reliability.rst has the reasons.
declare -A BLIND=([power8-ke]='corrupt,noise,babble')
declare -A ADAPTERS=([lna-psu]=ftdi [pos2]=acm)
# These have the most exchanges, and each timeout includes the time on the wire.
declare -A SPEEDS=([power8-soft]=115200 [power8-ke]=115200 [pos2]=115200 [modbus-rtu]=115200)
# Every output device has output 3 inverted, and 1 and 2 interlocked. With a stagger no two writes
# that switch on are merged, so only some have one.
MIN_OFF=5
declare -A STAGGERS=([power-interrupter]=3 [power8-soft]=3 [lna-psu]=3)
# What never ends. The default gap at 19200 baud is just long enough for this board.
declare -A LASTING=([power-interrupter]='@65 fault deaf 1')

# add_cable NAME TYPE KINDS ADDRESSES [SIMULATOR-OPTION]...
add_cable() {
	local options=() title="$1 keeps its promises"

	# Three for each cable, whichever of them run.
	SEEDS[$1]=$((100 * SEED + 3 * CABLES++))
	[[ $title =~ ${CASE:-.} && ${ADAPTERS[$1]:-plain} =~ $LINKS ]] || return 0
	KINDS[$1]=$3
	LINK_KINDS[$1]=$SERIAL_LINK_FAULTS
	TIMEOUTS[$1]=$TIMEOUT
	if [[ $2 == mdo601 ]]; then
		LINK_KINDS[$1]=$CAN_LINK_FAULTS
		TIMEOUTS[$1]=$CAN_TIMEOUT
	fi
	[[ ! $4 ]] || options=(--address "$4")
	[[ ! ${SPEEDS[$1]-} ]] || options+=(--baud "${SPEEDS[$1]}")
	[[ ! ${ADAPTERS[$1]-} ]] || USB_LOG_TAKEN=1 usb_start "$1" "${ADAPTERS[$1]}"
	simulate "$1" "$2" "${options[@]}" "${@:5}" --log-taken
	[[ $2 != power8-ke ]] || options+=(--channels 8)
	[[ $2 != modbus-rtu ]] || options+=(--outputs 8 --inputs 8)
	[[ $2 == pos2 ]] ||
		options+=(--invert 3 --interlock 1+2 --min-off "1+2=$MIN_OFF" --stagger "${STAGGERS[$1]-0}")
	attach "$2" "$1" --name "$1" "${options[@]}" --reply-timeout "${TIMEOUTS[$1]}ms" --wait \
		--reconnect >/dev/null || fail "cannot attach $1"
	NAMES[$1]=${4:+$1-}${4:-$1}
	NAMES[$1]=${NAMES[$1]//,/ $1-}
	add_case "$title" judge "$1"
}

# recover CABLE: end the faults, and wait until every device answers.
recover() {
	local name

	sim "$1" "clear; ${LASTING[$1]-}" || return
	for name in ${NAMES[$1]}; do wait_for answers "$name"; done
}

# start_using CABLE SEED COUNT: leaves the ID in $!.
start_using() {
	local soft=()

	[[ $1 != *-soft ]] || soft=(-s)
	# shellcheck disable=SC2086
	soak-load "${soft[@]}" "$2" "$3" "${SIM_LOGS[$1]}" ${NAMES[$1]} >>"$TMP/$1.journal" &
}

# half_load CABLE SEED KINDS
half_load() {
	random_faults "$@" "${LINK_KINDS[$1]}" || return
	start_using "$1" "$2" $((COUNT / 2))
	wait $! && recover "$1"
}

# load_through_link_faults CABLE SEED
load_through_link_faults() {
	local users status=0

	start_using "$1" "$2" $((1 << 30))
	users=$!
	(wait_for test -s "$TMP/$1.journal" && each_link_fault "$1" "${LINK_KINDS[$1]}" recover "$1") ||
		status=$?
	kill "$users"
	wait "$users" && return $status
}

# One duplicate makes a port sync before every command, so each way of working gets half the run.
# The first one strikes a read, since nothing guards against it.
load() {
	local seed=${SEEDS[$1]}

	recover "$1" && load_through_link_faults "$1" "$seed" || return
	half_load "$1" $((seed + 1)) "${KINDS[$1]/duplicate,/}" || return
	sim "$1" fault duplicate
	for _ in {1..5}; do wait_for answers "${NAMES[$1]##* }" && pause 0.05; done
	recover "$1" && half_load "$1" $((seed + 2)) "${KINDS[$1]}"
}

run_cable() {
	# In a busy guest a USB cable may get little done until the others have finished.
	# shellcheck disable=SC2034
	local TIMEOUT=${TIMEOUTS[$1]} WAIT=150 disturb=unplugs disturber

	[[ ! ${ADAPTERS[$1]-} ]] || disturb=adapter_faults
	$disturb "$1" "${SEEDS[$1]}" $((COUNT < LONG_RUN ? 4000 : 20000)) &
	disturber=$!
	(load "$1")
	echo $? >"$TMP/$1.status"
	wait "$disturber" || echo 'its link failed' >"$TMP/$1.status"
}

# expect_strikes LEAST KINDS: by what soak-check printed.
expect_strikes() {
	local kind

	for kind in ${2//,/ }; do
		[[ $(<counts) =~ struck:.*\ $kind=([0-9]+) ]] || fail "no fault struck: $kind"
		((BASH_REMATCH[1] >= $1)) || fail "fewer than $1 faults struck: $kind"
	done
}

judge() {
	local log=${SIM_LOGS[$1]} adapter=${SIM_LOGS[$1.usb]-} journal=$TMP/../$1.journal status=0
	local link=unplug

	[[ ! $adapter ]] || link=endpoint-stall,framing
	# The ends of the other cables' logs would only bury the verdict.
	SIM_LOGS=()
	echo "$1, seed $SEED:"
	soak-check "$journal" "$log" "${BLIND[$1]-}" ${adapter:+"$adapter"} >counts 2>breaches || status=$?
	cat counts
	((status < 2)) || fail "$(<breaches)"
	add_row "$1" "${ADAPTERS[$1]-}" <counts >>"$TMP/../table"
	((status == 0)) || show_breach "$journal" "$log"
	if [[ $1 != pos2 ]]; then
		rule-check "$log" 4 3 $MIN_OFF "${STAGGERS[$1]-0}" "${BLIND[$1]-}"
		grep -q " $EDEADLK [0-9]*$" "$journal" || fail "the interlock never refused a write"
	fi

	expect_file "$TMP/../$1.status" 0
	(($(grep -c ' 0$' "$journal") >= COUNT)) || fail "fewer than $COUNT operations succeeded"
	expect_match "$(<counts)" ' faults=[1-9]'
	expect_strikes 1 "held,$link"
	((COUNT < LONG_RUN)) ||
		expect_strikes $STRIKES "${KINDS[$1]},${LINK_KINDS[$1]},$link"
}

ROW='%-17s %-7s %9s %6s %6s %11s %6s %5s %8s\n'

# add_row CABLE ADAPTER: from what soak-check printed.
add_row() {
	awk -F '[ =]' -v row="$ROW" -v cable="$1" -v adapter="${2:--}" '
		NR == 1 { split($0, n) }
		NR == 2 { for (i = 3; i <= NF; i += 2) sum += $i }
		END { printf row, cable, adapter, n[2], n[4], n[6], n[8], n[10], n[12], sum }'
}

show_table() {
	[[ -e $TMP/table ]] || return 0
	# shellcheck disable=SC2059
	printf "# $ROW" Cable Adapter Succeeded Failed Faults Transitions Once Late Breaches
	sed 's/^/# /' "$TMP/table"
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

# soak COUNT [LINKS]: LINKS is a regex for "plain", "ftdi" and "acm".
soak() {
	local name loads=()

	COUNT=$1 LINKS=${2:-.}
	# A reply from the wrong address is then the neighbour's.
	add_cable power-interrupter power-interrupter "$SERIAL_FAULTS,wrong-address" 1,65
	add_cable lna-psu lna-psu "$SERIAL_FAULTS,wrong-address" 1,65
	add_cable power8 power8 "$SERIAL_FAULTS" '' --modules 2
	add_cable power8-soft power8 "$SERIAL_FAULTS" '' --soft yes --soft-ms 1
	add_cable power8-ke power8-ke "$SERIAL_FAULTS" ''
	add_cable pos2 pos2 "$SERIAL_FAULTS,nak" '' --load -100000000 --ramp 1
	add_cable mdo601 mdo601 $CAN_FAULTS 2,3 --log-skip 80
	add_cable modbus-rtu modbus-rtu "$SERIAL_FAULTS,wrong-address" 1,65
	if [[ $LINKS != . && ! ${KINDS[*]} ]]; then
		ktap_skip_all "CASE names none of these cables"
		exit "$KSFT_SKIP"
	fi
	for name in "${!KINDS[@]}"; do
		run_cable "$name" &
		loads+=($!)
		# Under the sanitizers, eight cables leave each too little time to answer at all.
		((SLOWNESS == 1 || ${#loads[@]} < 2)) || { wait "${loads[0]}" && loads=("${loads[@]:1}"); }
	done
	((${#loads[@]} == 0)) || wait "${loads[@]}"
	defer show_table
	run_cases
}
