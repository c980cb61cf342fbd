#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Checks fieldsim against known frames, over a pty. It needs no kernel module.
# Usage: frames.sh [FIELDSIM]; by default the one in PATH, or else it builds its own.
# runs: host

here=$(dirname "$0")
tmp=$(mktemp -d)
tests=0 failures=0 problem=
trap 'stop; rm -rf "$tmp"' EXIT

sim=${1:-$(command -v fieldsim)}
if [ -z "$sim" ]; then
	make -s -C "$here" O="$tmp" || exit 1
	sim=$tmp/fieldsim
fi

stop() {
	exec 3>&-
	[ ! -e "$tmp/pid" ] || "$sim" ctl "$tmp/ctl" quit
}

# start SPEED TYPE [OPTION]...
start() {
	stop
	: >"$tmp/log"
	"$sim" "${@:2}" --pty "$tmp/tty" --control "$tmp/ctl" --log "$tmp/log" \
		--pid-file "$tmp/pid" --background || exit 1
	exec 3<>"$tmp/tty"
	line "$1"
}

line() { stty "$@" <&3; }
wrong() { problem+="# $*"$'\n'; }
ctl() { "$sim" ctl "$tmp/ctl" "$@" || wrong "ctl $* failed"; }
same() { [ "$1" = "$2" ] || wrong "got '$1', expected '$2'"; }
has() { same "$(ctl get "$1" | xargs)" "$2"; }
logged() { same "$(grep -c -- "$2" "$tmp/log") of $2" "$1 of $2"; }
# In one write: the shell would flush at a 0Ah, and a gap ends some protocols' frames.
send() { printf '%b' "\\x${1// /\\x}" >"$tmp/frame" && cat "$tmp/frame" >&3; }
expect() { take $(((${#1} + 1) / 3)) && same "$taken" "$1"; }
talk() { send "$1" && expect "$2"; }

# take COUNT: leaves that many bytes in $taken.
take() {
	taken=$(timeout 20 od -An -v -tx1 -w4096 -N "$1" <&3)
	taken=${taken^^}
	taken=${taken# }
}

# Waits for a line of the log.
await() {
	local limit=$((SECONDS + 20))
	until grep -q -- "$1" "$tmp/log"; do
		((SECONDS < limit)) || { wrong "never logged: $1" && return; }
		sleep 0.02
	done
}

# refused STATUS ARGUMENT...: fails with that status and one line.
refused() {
	"$sim" "${@:2}" 2>"$tmp/err" </dev/null
	same "$? $(wc -l <"$tmp/err")" "$1 1"
}

# Ends a test. A reply that should not have come spoils the next expect.
result() {
	tests=$((tests + 1))
	[ -z "$problem" ] || failures=$((failures + 1))
	echo "$problem${problem:+not }ok $tests $1"
	problem=
}

# Adds STX and the XOR to the bytes of a Shtrih-M frame.
stx() {
	local byte sum=0
	for byte in $1; do sum=$((sum ^ 0x$byte)); done
	printf '02 %s %02X' "$1" "$sum"
}

# crc POLYNOMIAL INITIAL BYTES: a reflected CRC, as a number.
crc() {
	local byte bit sum=$2
	for byte in $3; do
		sum=$((sum ^ 0x$byte))
		for ((bit = 0; bit < 8; bit++)); do sum=$((sum >> 1 ^ (sum & 1) * $1)); done
	done
	echo "$sum"
}

size() { printf %02X $(((${#1} + 1) / 3 + ${2:-0})); }
repeat() { yes "$2" | head -n "$1" | xargs; }

echo "KTAP version 1"
for checks in "$here"/frames/*.bash; do
	# shellcheck source=/dev/null
	. "$checks"
done
echo "1..$tests"
[ "$failures" = 0 ]
