#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# scan, scan --assign and config address=N.

. "${0%/*}/../lib/lib.sh"

# Every search ends by waiting out several silences.
BRISK=(--reply-timeout 200ms)

scan() { fieldctl scan power-interrupter "$PORTS/cable" --baud 19200 "$@"; }

# assign FIRST [OPTION]...
assign() { scan --yes --assign "$@" >table 2>errors || fail "$(<errors)"; }

addresses() { sim cable get address | sort -n | xargs; }

test_scan_lists_the_boards_and_changes_nothing() {
	sim_start cable power-interrupter --address 2,3 --id 0x0102030405060708,0xff
	sim cable @3 set mode loader
	expect_output '[{"address":2,"baud":19200,"id":"0807060504030201","firmware":"1.2","mode":"normal"},{"address":3,"baud":19200,"id":"ff00000000000000","firmware":"0.1","mode":"loader"}]' \
		eval 'scan --address 1-3 --json 2>/dev/null | tr -d " "'
	expect_logged cable ' request 01:' 2
	expect_not_logged cable ' request (0[3578]|7.):'
}

test_scan_tells_of_boards_that_share_an_address() {
	sim_start cable power-interrupter --count 2
	expect_failure 'garbled answers at address 64.*--assign' scan --address 64
}

test_assign_numbers_32_boards_at_the_factory_address() {
	local ids=(0 0xffffffffffffffff 0x7fffffffffffffff 0xfffffffffffffffe 1 0x8000000000000000) i

	for ((i = 1; i <= 13; i++)); do
		printf -v 'ids[2 * i + 4]' 0x%x $((i * 0x0123456789abcdef))
		printf -v 'ids[2 * i + 5]' 0x%x $((i * 0x0123456789abcdef ^ 1 << (i * 4)))
	done
	sim_start cable power-interrupter --ragged yes --id "$(IFS=, && echo "${ids[*]}")" \
		--log-skip 06,07
	# Among thousands of exchanges, a short timeout would meet a stall of the host.
	assign 50
	expect_output "$(echo {50..81})" addresses
	expect_equal "$(grep -c normal table)" 32
	expect_logged cable ' event address ' 32
	expect_transitions cable
}

# assigns_despite COMMAND...
assigns_despite() {
	sim_start cable power-interrupter --id 0x10,0x11 --do "$*"
	assign 1 "${BRISK[@]}"
	expect_output '1 2' addresses
}

add_case 'assign works through an adapter that echoes' assigns_despite fault echo
add_case 'assign works with a stray FF before each answer' assigns_despite fault stray 255
add_case 'assign survives a lost reply to 08h' assigns_despite fault drop-reply cmd=08 count=3
add_case 'assign survives a lost search request' assigns_despite fault drop-request cmd=06 count=1

test_the_search_commands_are_as_in_the_manual() {
	sim_start cable power-interrupter --id 0x0800,0
	assign 9 "${BRISK[@]}"
	expect_logged cable ' request 05: 02 .. 00 01 05 ..$'
	expect_logged cable ' request 06: 02 .. 00 02 06 13 ..$'
	expect_logged cable ' request 07: 02 .. 00 03 07 13 00 ..$'
	expect_logged cable ' request 07: 02 .. 00 03 07 13 01 ..$'
	expect_logged cable ' request 08: 02 .. 00 0A 08 00 08 00 00 00 00 00 00 09 ..$'
}

test_assign_stops_if_boards_do_not_drop_out() {
	sim_start cable power-interrupter --count 2 --drops-out no
	expect_failure 'one at a time' scan --assign 1 --yes
	expect_output '1 64' addresses
}

test_assign_asks_first_and_refuses_address_zero() {
	sim_start cable power-interrupter
	expect_failure '--yes' scan --assign 1 </dev/null
	expect_error 2 'start from 1' scan --assign 0 --yes
	expect_output 64 addresses
}

test_attached_names_follow_their_boards_when_they_swap_addresses() {
	start_device cable power-interrupter rack --address 1,2 --id 0,1 -- --address 1,2 "${BRISK[@]}"
	assign 1
	expect_sim cable %1 address 2
	expect_file "$DEVICES/rack-1/address" 2
	gpio_set rack-1 0=1
	expect_sim cable %1 outputs 0x1
	expect_sim cable %2 outputs 0x0
}

test_a_killed_assign_does_not_leave_a_name_on_another_board() {
	start_device cable power-interrupter rack --address 1,2 --id 0,1 -- --address 1,2
	sim cable fault delay 400 cmd=06 skip=128
	background fieldctl scan power-interrupter "$PORTS/cable" --assign 1 --yes >/dev/null 2>&1
	wait_for_sim cable %1 address 2
	stop $! KILL
	sim cable clear
	expect_failure 'Host is down' put "$DEVICES/rack-1/outputs" 1
	expect_transitions cable
}

test_a_replacement_board_is_taken_on() {
	start_device cable power-interrupter rack -- --poll-ms 100 "${BRISK[@]}"
	sim cable fault silent
	wait_offline rack
	sim cable set id 0x42 ';' clear
	wait_online rack
	expect_file "$DEVICES/rack/serial_number" 4200000000000000
}

test_config_moves_one_board_and_refuses_an_address_in_use() {
	start_device cable power-interrupter rack --address 1,2,3 -- --address 1,2 "${BRISK[@]}"
	expect_error 1 'address 2 belongs to rack-2' fieldctl config rack-1 address=2
	expect_error 1 'a board answers at address 3' fieldctl config rack-1 address=3
	expect_error 2 'address' fieldctl config rack-1 address=0
	expect_match "$(fieldctl config rack-1 address=9 2>&1)" 'now at address 9.*saved configuration'
	gpio_set rack-1 0=1
	expect_output '2 3 9' addresses
	expect_transitions cable "@9 1 on"
}

run_cases
