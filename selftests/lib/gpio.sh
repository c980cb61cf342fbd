# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# The gpiod tools, with one syntax for libgpiod 1 and 2. NAME is a device, lines are offsets.

if [[ -x /usr/bin/gpionotify ]]; then GPIOD=2; else GPIOD=1; fi

# gpio_chip NAME: set CHIP to its gpiochipN, and CHIP_ARGS to how the tools are told so.
gpio_chip() {
	local found=("$DEVICES/$1"/gpiochip*)

	CHIP=$1
	[[ ! -e ${found[0]-} ]] || CHIP=${found[0]##*/}
	CHIP_ARGS=("$CHIP")
	((GPIOD == 1)) || CHIP_ARGS=(--chip "$CHIP")
}

# gpio_set NAME [--OPTION=VALUE]... OFFSET=VALUE...: set the lines and release them.
gpio_set() {
	gpio_chip "$1"
	if ((GPIOD == 1)); then gpioset "$CHIP" "${@:2}"; else gpioset -t0 -c "$CHIP" "${@:2}"; fi
}

# gpio_get NAME OFFSET...: print the values, as "1 0".
gpio_get() {
	gpio_chip "$1"
	if ((GPIOD == 1)); then gpioget "$CHIP" "${@:2}"; else gpioget --numeric -c "$CHIP" "${@:2}"; fi
}

# gpio_info NAME: print "OFFSET LINE-NAME input|output used|unused" for each line.
gpio_info() {
	local info

	gpio_chip "$1"
	info=$(gpioinfo "${CHIP_ARGS[@]}") || return 1
	awk '$1 == "line" {
		gsub(/[":]/, "")
		print $2, $3, /[ \t]output/ ? "output" : "input", /\[used|consumer=/ ? "used" : "unused"
	}' <<<"$info"
}

# gpio_hold NAME [--OPTION=VALUE]... OFFSET=VALUE...: return once a background gpioset, whose ID is
# in $!, has set the lines. It holds them until it is stopped or the case ends.
gpio_hold() {
	local stay=(--mode=signal)

	((GPIOD == 1)) || stay=()
	gpio_chip "$1"
	background gpioset "${stay[@]}" "${CHIP_ARGS[@]}" "${@:2}"
	wait_for has_lines $! 1
}

# gpio_monitor FILE NAME OFFSET...: return once a background gpiomon, whose ID is in $!, watches
# the lines. It writes their edges to FILE, which gpio_events reads.
gpio_monitor() {
	local buffering=(--line-buffered) requests=$(($# - 2))

	((GPIOD == 1)) || buffering=() requests=1
	gpio_chip "$2"
	background gpiomon "${buffering[@]}" --format='%o %e' "${CHIP_ARGS[@]}" "${@:3}" >"$1"
	wait_for has_lines $! $requests
}

# gpio_events FILE: print "OFFSET rising|falling" for each edge so far.
gpio_events() { sed 's/ 1$/ rising/; s/ [02]$/ falling/' "$1"; }

# wait_for_events FILE EVENT...: until the edges so far are just these.
wait_for_events() { wait_for events_are "$@"; }

events_are() {
	local IFS=$'\n' seen

	seen=$(gpio_events "$1")
	[[ $seen == "${*:2}" ]] || { echo "events so far: ${seen//$'\n'/, }" >&2 && false; }
}

# has_lines PID COUNT: a request gets its descriptor only after its lines are set up.
has_lines() {
	[[ -e /proc/$1/exe ]] || fail "the gpiod tool has ended"
	# shellcheck disable=SC2010
	(($(ls -l "/proc/$1/fd" | grep -c 'anon_inode:.\?gpio') >= $2))
}
