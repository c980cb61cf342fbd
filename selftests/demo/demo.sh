#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# demo.sh FRAGMENT...: show each device in turn, then on a terminal leave a shell.
# A fragment can have a test's header lines and use the test library.

. "${0%/*}/../lib/lib.sh"

hints=()

title() { printf '\n== %s\n' "$*"; }

# show COMMAND-LINE: print it as if typed, and run it.
show() {
	echo "\$ $1"
	eval "$1"
}

# hint COMMAND-LINE: suggest it at the end.
hint() { hints+=("$1"); }

# switch NAME OFFSET=VALUE...: print the gpioset command for this guest's libgpiod.
switch() {
	if ((GPIOD == 1)); then
		echo "gpioset $*"
	else
		gpio_chip "$1"
		echo "gpioset -t0 -c $CHIP ${*:2}"
	fi
}

set -e
for fragment; do
	# shellcheck source=/dev/null
	. "$fragment"
done
title "Everything that is attached"
show 'fieldctl list'
set +e

[[ -t 0 ]] || exit 0
title "This is a shell in the guest; exit ends it. Some things to try:"
printf '  %s\n' "${hints[@]}"
export -f sim
PS1='guest# ' bash --norc -i || :
