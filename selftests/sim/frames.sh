#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Checks fieldsim against known frames, over a pty. It needs no kernel module.
# Usage: frames.sh [FIELDSIM]; by default the one in PATH, or else it builds its own.
# runs: host

here=$(dirname "$0")
tmp=$(mktemp -d)
tests=0 failures=0 problem='' reader='' framing=''
trap 'stop; rm -rf "$tmp"' EXIT

sim=${1:-$(command -v fieldsim)}
if [ -z "$sim" ]; then
	make -s -C "$here" O="$tmp" || exit 1
	sim=$tmp/fieldsim
fi

# The pty is descriptor 3. One od reads it for good and gives 4 a byte a line, which saves forks.
connect() {
	exec 3<>"$tmp/tty" 4< <(exec stdbuf -oL od -An -v -tx1 -w1 <"$tmp/tty" 2>/dev/null)
	reader=$!
}

disconnect() {
	[ -z "$reader" ] || { kill "$reader" && wait "$reader"; } 2>/dev/null
	exec 3>&- 4<&-
	reader=
}

stop() {
	disconnect
	[ ! -e "$tmp/pid" ] || "$sim" ctl "$tmp/ctl" quit
}

# start SPEED TYPE [OPTION]...
start() {
	stop
	: >"$tmp/log"
	"$sim" "${@:2}" --pty "$tmp/tty" --control "$tmp/ctl" --log "$tmp/log" \
		--pid-file "$tmp/pid" --background || exit 1
	connect
	line "$1"
}

line() { stty "$@" <&3; }
wrong() { problem+="# $*"$'\n'; }
ctl() { "$sim" ctl "$tmp/ctl" "$@" || wrong "ctl $* failed"; }
same() { [ "$1" = "$2" ] || wrong "got '$1', expected '$2'"; }
has() { same "$("$sim" ctl "$tmp/ctl" get "$1")" "${2// /$'\n'}"; }
logged() { same "$(grep -c -- "$2" "$tmp/log") of $2" "$1 of $2"; }

# expand BYTES: leaves them in $bytes. The function that $framing names makes a frame of each
# <PART>, and leaves that in $framed.
expand() {
	local before after

	bytes=$1
	while [[ $bytes =~ (.*)\<(.*)\>(.*) ]]; do
		before=${BASH_REMATCH[1]} after=${BASH_REMATCH[3]}
		"$framing" "${BASH_REMATCH[2]}"
		bytes=$before$framed$after
	done
}

# In one write: the shell would flush at a 0Ah, and a gap ends some protocols' frames.
send() {
	expand "$1"
	if [[ $bytes == *0A* ]]; then
		printf %b "\\x${bytes// /\\x}" >"$tmp/frame" && cat "$tmp/frame"
	else
		printf %b "\\x${bytes// /\\x}"
	fi >&3
}

expect() { expand "$1" && take $(((${#bytes} + 1) / 3)) && same "$taken" "$bytes"; }
talk() { send "$1" && expect "$2"; }

# take COUNT: leaves that many bytes in $taken.
take() {
	local left byte

	taken=
	for ((left = $1; left > 0; left--)); do
		read -r -t 20 -u 4 byte || break
		taken+=${taken:+ }${byte^^}
	done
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

# The framing of Shtrih-M: STX and an XOR.
stx() {
	local byte sum=0
	for byte in $1; do sum=$((sum ^ 0x$byte)); done
	printf -v framed '02 %s %02X' "$1" "$sum"
}

# crc POLYNOMIAL INITIAL BYTES: leaves a reflected CRC in $crc, as a number.
crc() {
	local byte bit
	crc=$2
	for byte in $3; do
		crc=$((crc ^ 0x$byte))
		for ((bit = 0; bit < 8; bit++)); do crc=$((crc >> 1 ^ (crc & 1) * $1)); done
	done
}

# sized BYTES [EXTRA]: leaves them in $sized, behind their number.
# shellcheck disable=SC2034
sized() { printf -v sized '%02X %s' $(((${#1} + 1) / 3 + ${2:-0})) "$1"; }

repeat() {
	local gaps
	printf -v gaps '%*s' $(($1 - 1)) ''
	echo "$2${gaps// / $2}"
}

echo "KTAP version 1"
for checks in "$here"/frames/*.bash; do
	# shellcheck source=/dev/null
	. "$checks"
done
echo "1..$tests"
[ "$failures" = 0 ]
