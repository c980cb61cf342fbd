# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Simulators. Each is known by the name of its port.

declare -A SIM_LOGS=()

# sim_start PORT TYPE [OPTION]...: on the far end of a declared port or of one from usb_start, on the
# CAN interface of that name, or else on a new pty. The near end is $PORTS/PORT.
sim_start() {
	local link=(--pty "$PORTS/$1")

	if [[ -e $PORTS/$1.far ]]; then
		link=(--port "$PORTS/$1.far")
	elif [[ -e $PORTS/$1.usb ]]; then
		link=(--pty "$PORTS/$1.wire")
	elif [[ -e /sys/class/net/$1 ]]; then
		link=(--can "$1")
	fi
	SIM_LOGS[$1]=$TMP/$1.log
	fieldsim "$2" "${link[@]}" --control "$PORTS/$1.control" --log "${SIM_LOGS[$1]}" \
		--background "${@:3}" || fail "the simulator did not start"
	defer sim_stop "$1"
}

sim_stop() { [[ ! -e $PORTS/$1.control ]] || sim "$1" quit; }

# sim PORT [@ADDRESS] COMMAND...: any command of fieldsim ctl.
sim() { fieldsim ctl "$PORTS/$1.control" "${@:2}"; }

# expect_sim PORT [@ADDRESS] KEY VALUE
expect_sim() { expect_output "${*: -1}" sim "${@:1:$#-2}" get "${*: -2:1}"; }

# wait_for_sim PORT [@ADDRESS] KEY VALUE
wait_for_sim() { sim "${@:1:$#-2}" wait "${@: -2}" $((${WAIT:-30} * SLOWNESS)); }

# sim_log PORT: the log without its times.
sim_log() { cut -d' ' -f2- "${SIM_LOGS[$1]}"; }

# sim_events PORT KIND: put the lines of that kind in EVENTS, as "@ADDRESS REST". The log is taken
# in one go, since a busy device writes faster than the shell reads.
sim_events() {
	local lines line rest

	mapfile -t lines <"${SIM_LOGS[$1]}"
	EVENTS=()
	for line in "${lines[@]}"; do
		[[ $line == *" $2 "* ]] || continue
		line=${line#* }
		rest=${line#* }
		[[ $rest != "$2 "* ]] || EVENTS+=("${line%% *} ${rest#* }")
	done
}

sim_clear_log() { : >"${SIM_LOGS[$1]}"; }

# logged PORT REGEX [COUNT]: whether at least so many lines match, or one.
logged() {
	if (($# > 2)); then
		(($(grep -cE -- "$2" "${SIM_LOGS[$1]}") >= $3))
	else
		grep -qE -- "$2" "${SIM_LOGS[$1]}"
	fi
}

# expect_logged PORT REGEX [COUNT]: so many lines match, or at least one.
expect_logged() {
	local count

	count=$(grep -cE -- "$2" "${SIM_LOGS[$1]}" || (($? == 1))) || fail "cannot search $1's log"
	((count == ${3:-(count ? count : 1)})) || fail "$1 logged /$2/ $count times, not ${3:-once}"
}

expect_not_logged() { expect_logged "$1" "$2" 0; }

# expect_apart PORT MS TRANSITION...: each came at least so long after the one before.
expect_apart() {
	local transition line time last=

	for transition in "${@:3}"; do
		line=$(grep -m1 " output $transition " "${SIM_LOGS[$1]}") || fail "$1: no '$transition'"
		time=${line%% *}
		time=$((10#${time/./}))
		[[ ! $last ]] || ((time - last >= $2 * 1000)) ||
			fail "$1: '$transition' came after $((time - last)) us, and not $2 ms"
		last=$time
	done
}

# expect_transitions PORT [TRANSITION]...: the outputs did just this, in this order, since the log
# was last cleared. A transition is "2 on", counting from 1, or with its address "@64 2 on".
expect_transitions() {
	local event seen=()

	sim_events "$1" output
	for event in "${EVENTS[@]}"; do
		[[ $event =~ ^([^ ]+ )([^ ]+ [^ ]+) ]] || fail "$1: a strange transition, '$event'"
		if [[ ${2-} == @* ]]; then seen+=("${BASH_REMATCH[0]}"); else seen+=("${BASH_REMATCH[2]}"); fi
	done
	local IFS=,
	[[ ${seen[*]} == "${*:2}" ]] || fail "$1: expected the transitions '${*:2}', got '${seen[*]}'"
}
