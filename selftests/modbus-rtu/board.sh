#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Which frames a write takes, echo, exceptions, inputs, and what an attach checks.

. "${0%/*}/../lib/lib.sh"

BOX=$DEVICES/box
QUICK=(--reply-timeout $((100 * SLOWNESS))ms)

attach_box() { attach modbus-rtu cable --name box --address 1 --poll-ms 0 "$@" >/dev/null; }

# start [SIMULATOR-OPTION]... [-- ATTACH-OPTION...]: with eight outputs.
start() {
	local options=()

	while (($#)) && [[ $1 != -- ]]; do options+=("$1") && shift; done
	sim_start cable modbus-rtu "${options[@]}"
	attach_box --outputs 8 "${@:2}"
	sim_clear_log cable
}

# expect_writes FRAME...: without the address and the CRC.
expect_writes() {
	expect_output "$(printf '%s\n' "$@")" \
		sed -nE 's/.* request (05|0F): 01 (.*) .. ..$/\2/p' "${SIM_LOGS[cable]}"
	sim_clear_log cable
}

test_an_attach_only_reads() {
	sim_start cable modbus-rtu --baud 38400 --outputs 5
	attach_box --outputs 8 --inputs 8 "${QUICK[@]}"
	expect_file "$BOX/baud" 38400
	expect_file "$BOX/gap_us" 1750
	expect_file "$BOX/outputs" 0x5
	expect_writes
}

test_one_line_takes_05h_and_a_run_0Fh() {
	start --first-coil 300 -- --first-coil 300
	put "$BOX/outputs" 4/4
	expect_logged cable 'request 01' 1
	expect_writes '05 01 2E FF 00'
	put "$BOX/outputs" a/e
	expect_writes '0F 01 2D 00 03 01 05'
}

test_a_gap_in_the_mask_is_never_written_and_offs_go_first() {
	start --outputs 0xc4
	put "$BOX/outputs" 3/c3
	expect_writes '0F 00 06 00 02 01 00' '0F 00 00 00 02 01 03'
	expect_sim cable outputs 0x7
}

test_a_board_that_lacks_0Fh_gets_single_writes() {
	start --lacks 0F --outputs 2
	put "$BOX/outputs" 1/3
	expect_writes '0F 00 00 00 02 01 01' '05 00 01 00 00' '05 00 00 FF 00'
	put "$BOX/outputs" c/c
	expect_writes '05 00 02 FF 00' '05 00 03 FF 00'
}

test_a_board_that_lacks_05h_gets_runs_of_one() {
	start --lacks 05
	put "$BOX/outputs" 2/2
	put "$BOX/outputs" 0/2
	expect_writes '05 00 01 FF 00' '0F 00 01 00 01 01 01' '0F 00 01 00 01 01 00'
}

test_a_board_that_only_pretends_gives_no_false_success_and_has_an_option() {
	start --lacks 0F --unknown pretend
	expect_failure 'Input/output error' put "$BOX/outputs" 3
	fieldctl detach box
	attach_box --outputs 8 --writes single
	put "$BOX/outputs" 3/3
	expect_transitions cable "1 on" "2 on"
}

test_an_echoing_adapter_costs_no_retry_and_no_collision() {
	start --do 'fault echo; fault collide'
	for value in 1 0 3; do put "$BOX/outputs" $value/$((value | 1)); done
	expect_transitions cable "1 on" "1 off" "1 on" "2 on"
	expect_file "$BOX/statistics/retries" 0
	expect_not_logged cable collision
}

test_an_echo_does_not_pass_for_a_dead_boards_reply() {
	start --do 'fault echo' -- "${QUICK[@]}"
	sim cable fault silent
	expect_failure 'timed out' put "$BOX/outputs" 1/1
}

test_nor_does_the_first_echo_on_a_cable() {
	start -- "${QUICK[@]}"
	sim cable fault echo ';' fault drop-request cmd=05
	expect_failure 'Input/output error' put "$BOX/outputs" 1/1
	expect_transitions cable
}

test_a_late_reply_to_a_read_does_not_answer_the_next() {
	start -- "${QUICK[@]}"
	sim cable fault delay $((150 * SLOWNESS)) cmd=01 count=2
	expect_file "$BOX/outputs" 0x0
	sim cable set outputs 6
	expect_file "$BOX/outputs" 0x6
	expect_logged cable 'request 02'
}

test_an_exception_is_a_refusal_that_the_log_explains() {
	start
	sim cable fault refuse 6 cmd=05
	expect_failure 'Remote I/O error' put "$BOX/outputs" 1/1
	expect_kernel_said 'command 05h refused with error 6: it is busy'
	expect_file "$BOX/online" 1
	expect_transitions cable
}

test_a_write_whose_read_back_fails_has_an_unknown_outcome() {
	start -- "${QUICK[@]}"
	sim cable fault refuse 4 cmd=01 count=1
	expect_failure 'Input/output error' put "$BOX/outputs" 1/1
	sim cable fault silent cmd=01
	expect_failure 'timed out' put "$BOX/outputs" 2/2
}

test_inputs_have_edges() {
	start --first-input 16 --inputs 1 -- --inputs 8 --first-input 16
	put "$BOX/poll_ms" 50
	gpio_monitor edges box 8 15
	sim cable set inputs 0x81
	wait_for_events edges "15 rising"
	sim cable set inputs 0x80
	wait_for_events edges "15 rising" "8 falling"
	expect_match "$(fieldctl get box.in8)" 'input +on'
}

test_an_attach_that_does_not_fit_the_board_fails_in_one_line() {
	sim_start cable modbus-rtu --input-count 4
	expect_error 1 'box: the device lacks' attach_box --outputs 9
	expect_error 1 'box: the device lacks' attach_box --outputs 8 --first-coil 1
	expect_error 1 'box: the device lacks' attach_box --outputs 8 --inputs 5
	expect_error 1 'refused an option' attach_box --outputs 8 --first-coil 65530
	expect_error 2 'needs --outputs N' attach_box
	expect_error 2 'give 1 to 64' attach_box --outputs 65
	expect_error 2 'from 1 to 247' attach modbus-rtu cable --address 0 --outputs 8
	sim cable set lacks 02 ';' set unknown silent
	expect_error 1 'ignores function 02h' attach_box --outputs 8 "${QUICK[@]}"
	expect_output '[]' fieldctl list --json
	expect_writes
}

test_stop_bits_are_for_the_whole_cable() {
	sim_start cable modbus-rtu --address 1,2 --stop-bits 2 --parity odd
	expect_error 1 'no answer' attach_box --outputs 8 --parity odd --baud 9600 "${QUICK[@]}"
	attach_box --outputs 8 --parity odd --stop-bits 2
	expect_error 1 'other stop bits' attach modbus-rtu cable --address 2 --outputs 8 --stop-bits 1
	attach modbus-rtu cable --name next --address 2 --outputs 8 >/dev/null
}

test_boards_in_the_file_may_differ() {
	sim_start cable modbus-rtu --address 1,2 --coils 16,4 --input-count 8,0
	printf '%s\n' '[box]' type=modbus-rtu "port=$PORTS/cable" address=1 outputs=16 inputs=8 \
		'[next]' type=modbus-rtu "port=$PORTS/cable" address=2 outputs=4 >conf
	defer fieldctl down
	fieldctl up --file conf
	fieldctl set box.out16=on next.out4=on
	expect_transitions cable "@1 16 on" "@2 4 on"
	test ! -e "$DEVICES/next/inputs"
	sed -i '$d' conf
	expect_failure 'conf:7: .*needs --outputs' fieldctl check --file conf
}

test_a_scan_counts_coils_and_inputs_and_writes_nothing() {
	sim_start cable modbus-rtu --address 3,200,247 --coils 64,5,8 --first-coil 0,0,16 \
		--input-count 0,32,33 --latency-ms 0,30,0
	fieldctl scan modbus-rtu "$PORTS/cable" >found 2>/dev/null
	expect_output '3 9600 64 0 200 9600 5 32 247 9600 - -' xargs < <(sed 1d found)
	expect_not_logged cable 'request (05|0F)'
}

run_cases
