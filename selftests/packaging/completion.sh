#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# runs: host
# The completion reads --help, so a change of its layout would break it.

. "${0%/*}/../lib/lib.sh"
# shellcheck source=/dev/null
. "$TOP/userspace/system/fieldctl.bash"

# shellcheck disable=SC2034
offers() {
	local COMP_WORDS COMP_CWORD COMPREPLY

	read -ra COMP_WORDS <<<"fieldctl $1"
	COMP_CWORD=$((${#COMP_WORDS[@]} - 1))
	_fieldctl
	expect_equal "${COMPREPLY[*]}" "$2"
}

completes() { add_case "'$1' gives '$2'" offers "$@"; }

completes att attach
completes 'attach power-' power-interrupter
completes 'attach --name x --wait pos' pos2
completes 'attach --name = x pos' pos2
completes 'attach pos2 /dev/x --pass' '--password --password-file'
completes 'attach power8 /dev/x --pass' ''
completes 'attach power8 /dev/x --on-return r' restore
completes 'config rack --y' --yes
completes 'config rack beep soft-s' soft-switching

run_cases
