# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash

. "${0%/*}/../lib/lib.sh"

# shellcheck disable=SC2034
PSU=$DEVICES/psu

# start_supply [SIMULATOR-OPTION]...: "psu" at address 1 of "cable", with no polls in the log.
# shellcheck disable=SC2120
start_supply() {
	start_device cable lna-psu psu "$@" -- --address 1 --baud 115200 --poll-ms 0 --reply-timeout 2s
	sim_clear_log cable
}

# sim_do 'COMMAND ; COMMAND...': and then empty the log.
sim_do() {
	sim cable "$1"
	sim_clear_log cable
}

# expect_requests [REQUEST]...: the supplies ran just these, as "read 0" or "write 10".
# shellcheck disable=SC2120
expect_requests() {
	local bytes seen=() verbs=([3]=read [5]=write)

	sim_events cable request
	for bytes in "${EVENTS[@]#*: }"; do
		bytes=${bytes#FE FE }
		bytes=${bytes//FE 00/FE}
		read -ra bytes <<<"${bytes//FC 00/FC}"
		seen+=("${verbs[16#${bytes[2]}]} $((16#${bytes[4]}${bytes[3]}))")
	done
	local IFS=,
	expect_equal "${seen[*]}" "$*"
}
