#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# fieldctl flash --isp: what it writes and in what order, its pins, and its guards.
# runs: host

. "${0%/*}/common.sh"

build_shim

setup() {
	sim_start rom lpc11c14 --miss 0
	firmware fw 5000
}

pin_changes() { sim_log rom | sed -n 's/^- control pins //p' | uniq | paste -sd,; }

# flashes_size BYTES
flashes_size() {
	firmware fw "$1"
	isp_flash fw.bin
	expect_running_firmware fw.flash
}

for size in 41 256 901 4096 4097 7900; do
	add_case "an image of $size bytes" flashes_size $size
done

test_dtr_resets_and_rts_selects_the_rom() {
	rom_load_old
	firmware fw 32768
	wired isp_flash fw.bin
	expect_running_firmware fw.flash
	expect_equal "$(pin_changes)" "1 1,0 1,0 0,1 0,0 0"
	expect_not_logged rom 'command G'
}

test_rts_is_held_while_a_supervisor_prolongs_the_reset() {
	rom_load_old
	firmware fw 32768
	sim rom set sample-ms 400
	wired isp_flash fw.bin
	expect_running_firmware fw.flash
}

test_an_adapter_whose_pins_are_not_wired_still_restarts_the_part() {
	sim rom 'set wired no; set xoff-ms 20'
	wired isp_flash fw.bin --timeout 10s
	expect_running_firmware fw.flash
	expect_sim rom overruns 0
}

test_a_part_that_stays_in_the_rom_is_not_a_success() {
	sim rom set jumper yes
	expect_failure 'cannot start the firmware.*ISP pin' wired isp_flash fw.bin --timeout 10s
	expect_flash fw.flash
}

test_sector_0_is_erased_first_and_the_vectors_are_written_last() {
	firmware fw 12288
	isp_flash fw.bin
	expect_match "$(rom_commands ECM)" '^E 0 0,E 1 2,C 4096 .*,M 512 [0-9]+ 3584,C 256 [0-9 ]+,C 0 [0-9]+ 256$'
}

test_only_the_used_sectors_are_erased() {
	rom_load_old
	firmware fw 600
	to_hex fw
	# One byte in sector 5, and an FF in sector 7.
	sed -i '$i :01510000426C\n:01700000FF90' fw.hex
	head -c 4096 fw.flash | overwrite old.flash 0
	{ blank 256 && printf B && blank 3839; } | overwrite old.flash 0x5000
	blank 4096 | overwrite old.flash 0x7000
	wired isp_flash fw.hex
	expect_running_firmware old.flash
}

# Uuencoding alone makes 45147 bytes of 32 KiB.
test_little_but_the_image_crosses_the_wire() {
	firmware fw 32768
	isp_flash fw.bin
	expect_running_firmware fw.flash
	test "$(sim rom get received)" -lt 46500
	test "$(sim rom get sent)" -lt 500
}

test_blank_pages_are_not_sent() {
	isp_flash fw.flash
	expect_flash fw.flash
	test "$(sim rom get received)" -lt 8500
}

test_the_speed_is_9600_unless_given() {
	sim rom set baud 9600
	isp_flash fw.bin
	expect_flash fw.flash
	sim rom 'load /dev/null; set baud 115200'
	isp_flash fw.bin --baud 115200
	expect_flash fw.flash
}

test_another_part_is_left_running_its_firmware() {
	rom_load_old
	sim rom set part-id 0x1421102b
	expect_error 1 'part ID is 0x1421102b.*nothing was changed' wired isp_flash fw.bin --force
	expect_running_firmware old.flash
}

# locking WORD LOCK
locking() {
	word "$1" | overwrite fw.bin 0x2fc
	word "$1" | overwrite fw.flash 0x2fc
	expect_error 1 "$1 at 0x2fc locks the part.*--force" wired isp_flash fw.bin
	expect_port_untouched
	wired isp_flash fw.bin --force
	sim rom restart
	expect_running_firmware fw.flash
	expect_sim rom lock "$2"
}

add_case "CRP1 needs --force" locking 0x12345678 crp1
add_case "CRP2 needs --force" locking 0x87654321 crp2
add_case "CRP3 needs --force" locking 0x43218765 crp3
add_case "NO_ISP needs --force" locking 0x4e697370 no-isp

# locked WORD WHEN: the lock goes at a reset, or only with the power.
locked() {
	firmware old 32768 99
	word "$1" | overwrite old.flash 0x2fc
	sim rom "load $PWD/old.flash; set lock-change $2"
	expect_error 1 'read protection.*nothing was changed.*--force' wired isp_flash fw.bin
	expect_running_firmware old.flash
	if [[ $2 == power ]]; then
		expect_error 1 'erased now, so power-cycle' wired isp_flash fw.bin --force
		sim rom restart
	fi
	wired isp_flash fw.bin --force
	expect_running_firmware fw.flash
}

add_case "--force erases a part under CRP1" locked 0x12345678 reset
add_case "--force erases a part under CRP2, with a power cycle" locked 0x87654321 power

test_an_implausible_image_never_reaches_the_port() {
	local file

	{ avr_vectors && tail -c +39 fw.bin; } >avr
	{ word 0x20005000 0x08000101 && tail -c +9 fw.bin; } >stm32
	word 0x04030201 >stray
	word 0x10002000 1 >two-words
	head -c 32 fw.bin >cut-short
	{ cat cut-short && blank 64; } >no-code
	for file in avr stm32 stray two-words cut-short no-code; do
		expect_error 1 "$file: .*not look like LPC11C14 firmware.*--force" wired isp_flash $file
	done
	expect_port_untouched
}

test_force_writes_an_implausible_image() {
	word 0 | overwrite fw.bin 0
	expect_match "$(isp_flash fw.bin --force 2>&1)" 'not look like.*flashed 5000 bytes'
	sim rom save "$PWD/actual.flash"
	cmp -i 32 actual.flash fw.flash
}

test_it_asks_before_it_opens_the_port() {
	expect_error 1 'drop the outputs; add --yes' wired fieldctl flash --isp "$ROM" fw.bin
	expect_port_untouched
}

test_progress_is_plain_lines_in_a_log() {
	isp_flash fw.bin >result 2>log
	expect_match "$(<result)" "^$ROM: flashed 5000 bytes and restarted; verified"
	expect_match "$(<log)" $'^(Writing: [0-9]+%\n)+Writing: 100%$'
}

test_a_bad_port_is_named() {
	expect_error 1 'nowhere: no such port' fieldctl flash --isp --yes nowhere fw.bin
	expect_error 1 'not a serial port' fieldctl flash --isp --yes fw.flash fw.bin
	expect_error 1 'busy' flock "$ROM" fieldctl flash --isp --yes "$ROM" fw.bin
	expect_sim rom received 0
}

test_bad_usage_is_explained() {
	expect_error 2 '--baud.*115200' isp_flash fw.bin --baud 1234
	expect_error 2 '--timeout' isp_flash fw.bin --timeout soon
	expect_error 2 '--baud goes only with --isp' fieldctl flash rack fw.bin --baud 9600
	expect_error 2 'add --isp' fieldctl flash "$ROM" fw.bin
	expect_sim rom received 0
}

run_cases
