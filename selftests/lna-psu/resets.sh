#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Reboot and factory settings: registers 65535 and 65530.

. "${0%/*}/common.sh"

start() {
	start_device cable lna-psu psu --address 7 --baud 9600 "$@" -- --address 7 --baud 9600 --poll-ms 0
}

resets() {
	start --change-reply "$1" --boot-ms 600 --outputs 0x5
	fieldctl reset psu --yes
	expect_sim cable restarts 1
	expect_file "$PSU/outputs" 0x0

	fieldctl reset psu factory --yes 2>notices
	grep -q 'now at address 1, 115200 baud' notices
	expect_logged cable 'event defaults' 1
	put "$PSU/outputs" 2/2
	expect_logged cable '@1 output 2 on'
}
for reply in old new none; do
	add_case "reboot and factory reset work if their reply is $reply" resets $reply
done

test_both_ask_first() {
	start
	expect_error 1 "drop the outputs.*--yes" fieldctl reset psu </dev/null
	expect_error 1 "erases.*--yes" fieldctl reset psu factory </dev/null
	expect_not_logged cable 'request 05'
}

test_a_reboot_that_was_lost_is_no_success() {
	start
	sim cable fault drop-request cmd=05
	expect_error 1 "outcome is unknown" fieldctl reset psu --yes
	expect_logged cable '@7 fault drop-request' 1
}

test_restore_brings_the_outputs_back_after_a_reboot() {
	start
	put "$PSU/on_return" restore
	put "$PSU/outputs" 8001
	fieldctl reset psu --yes
	wait_for_sim cable outputs 0x8001
	expect_transitions cable "1 on" "16 on" "1 off" "16 off" "1 on" "16 on"
}

test_a_factory_reset_is_refused_beside_another_supply() {
	sim_start cable lna-psu --address 1,7
	attach lna-psu cable --name psu --address 1,7
	expect_error 1 "disconnect the others" fieldctl reset psu-7 factory --yes
	expect_not_logged cable 'request 05'
}

# unattached WHERE ADDRESSES SPEEDS [OPTION]...: the first of them is ours.
unattached() {
	start_device cable lna-psu psu --address "$2" --baud "$3" "${@:4}" -- \
		--address "${2%%,*}" --baud "${3%%,*}" --poll-ms 0
	expect_failure "another supply answers at $1.*disconnect the others" \
		fieldctl reset psu factory --yes
	expect_output 1 grep -vc '%$' <<<"$OUTPUT"
	expect_not_logged cable 'request 05'
}

beside() { add_case "a factory reset is refused beside an unattached $1" unattached "${@:2}"; }

beside "supply at address 1" 'address 1 and 115200' 7,1 115200,115200
beside "supply at another address" 'address 9 and 9600' 7,9 9600,9600
beside "supply at the factory speed" 'address 200 and 115200' 7,200 9600,115200
beside "pair at the factory speed" 'address 5 and 115200' 7,5,6 9600,115200,115200
beside "supply that ignores FFh" 'address 3 and 115200' 1,3 115200,115200 --broadcast-reply none

test_an_unknown_factory_address_is_found() {
	start --factory-address 200
	fieldctl reset psu factory --yes
	expect_file "$PSU/address" 200
}

test_a_factory_address_is_found_without_the_broadcast() {
	start --factory-address 3 --broadcast-reply none
	fieldctl reset psu factory --yes
	expect_file "$PSU/address" 3
}

run_cases
