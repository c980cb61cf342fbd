#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# fieldctl flash NAME FILE.

. "${0%/*}/../flash/common.sh"

IMAGE=$TMP/image
{ avr_vectors && printf '\0\x80%03d' {0..991} && printf '\x08\x95'; } >"$IMAGE"
{ cat "$IMAGE" && blank 1144; } >"$IMAGE.padded"

# New boards each time, or the image that an earlier case wrote would pass every comparison.
setup() { start_device cable power-interrupter rack --address 1,2 -- --address 1,2; }

flash() { fieldctl flash rack-1 "$IMAGE" --yes; }

expect_flashed() {
	sim cable @1 save program "$PWD/program"
	head -c 6144 program | cmp - "$IMAGE.padded"
	expect_file "$DEVICES/rack-1/mode" normal
}

test_an_image_is_written_started_and_compared() {
	sim cable set next-firmware 0x0304
	expect_match "$(flash 2>&1)" 'Writing.*5000 bytes; firmware 3.4 runs and reads back right'
	expect_flashed
	expect_file "$DEVICES/rack-1/firmware" 3.4
	expect_logged cable '@1 request 10: 02 .. 01 01 10 ..$' 1
	expect_logged cable '@1 request 11: 02 .. 01 44 11 00 01 00 12 C0 12 C0 18 95 ' 1
	expect_logged cable '@1 request 11:' 96
	expect_logged cable '@1 request 12: 02 .. 01 01 12 ..$' 1
}

test_the_other_board_keeps_working_meanwhile() {
	local flasher

	sim cable @1 fault delay 400 cmd=11 skip=1
	background flash >/dev/null 2>&1
	flasher=$!
	wait_for logged cable 'event block 2'
	gpio_set rack-2 0=1
	expect_failure 'busy' gpio_set rack-1 0=1
	sim cable clear
	wait "$flasher"
	expect_transitions cable "@2 1 on"
	expect_flashed
}

flashes_with() {
	sim cable "$@"
	flash >/dev/null 2>&1
	expect_flashed
	expect_logged cable 'event block' 96
}

add_case 'short block replies are accepted' flashes_with set block-reply short
add_case 'lagging block numbers are accepted' flashes_with set block-reply lagging
add_case 'no block is written twice for a lost reply' flashes_with fault drop-reply cmd=11 skip=7 count=2

recovers_from_a_cut_at() {
	sim cable @1 fault restart cmd=11 skip=$(($1 - 1)) count=1 ';' @1 set boot-ms 2000
	expect_failure "block $1 of 96.*flash it again" flash
	sim cable @1 set boot-ms 0
	wait_for holds "$DEVICES/rack-1/mode" loader
	flash >/dev/null 2>&1
	expect_flashed
}

for block in 1 50 96; do
	add_case "a second run recovers from a cut at block $block" recovers_from_a_cut_at $block
done

test_a_board_in_its_loader_attaches_and_takes_firmware() {
	fieldctl detach rack-1
	sim cable @1 set mode loader
	fieldctl attach power-interrupter "$PORTS/cable" --name rack-1 --address 1 >/dev/null
	expect_file "$DEVICES/rack-1/mode" loader
	expect_failure 'Remote I/O' gpio_set rack-1 0=1
	flash >/dev/null 2>&1
	expect_flashed
}

test_firmware_that_does_not_start_is_a_failure() {
	sim cable set bad-image yes
	expect_failure 'does not start \(reason: bad-checksum\)' flash
}

test_a_board_without_a_dump_is_flashed_and_it_is_said() {
	sim cable fault refuse 0x37 cmd=17
	expect_match "$(flash 2>&1)" 'gives no dump to compare'
	expect_flashed
}

test_a_bad_file_never_reaches_the_board() {
	cat "$IMAGE.padded" - <<<'' >big
	echo ':0100000000FE' >bad.hex
	expect_error 1 '6144' fieldctl flash rack-1 big --yes
	expect_error 1 'line 1.*checksum' fieldctl flash rack-1 bad.hex --yes
	expect_error 1 '--yes' fieldctl flash rack-1 "$IMAGE" </dev/null
	expect_not_logged cable ' request 1[012]:'
}

test_an_implausible_image_never_reaches_the_board() {
	local file

	make_firmware arm 600
	printf ':0410000001020304E2\n:00000001FF\n' >stray.hex
	printf '\0\xc0\xff\xcf' >stray-jumps
	avr_vectors >cut-short
	# An ATmega328's vectors, and a Cortex-M's stack that reads as a jump.
	{ word 0x34940c 0x3e940c && tail -c +9 "$IMAGE"; } >long-jumps
	{ word 0x2000c020 0xc1 && tail -c +9 "$IMAGE"; } >high-stack
	for file in arm.bin stray.hex stray-jumps cut-short long-jumps high-stack; do
		expect_error 1 "$file: .*not look like Power_Interrupter firmware.*--force" \
			fieldctl flash rack-1 $file --yes
	done
	fieldctl dump rack-1 eeprom --output eeprom >/dev/null 2>&1
	expect_error 1 'eeprom: ' fieldctl flash rack-1 eeprom --yes
	expect_not_logged cable ' request 1[012]:'
}

test_force_writes_an_implausible_image_but_none_that_is_too_large() {
	make_firmware arm 6145
	expect_error 1 '6144' fieldctl flash rack-1 arm.bin --yes --force
	truncate -s 6144 arm.bin
	expect_match "$(fieldctl flash rack-1 arm.bin --yes --force 2>&1)" 'not look like.*back right'
	sim cable @1 save program "$PWD/program"
	head -c 6144 program | cmp - arm.bin
}

test_a_dump_of_the_program_is_taken_back() {
	fieldctl dump rack-1 program --output backup >/dev/null 2>&1
	flash >/dev/null 2>&1
	expect_match "$(fieldctl flash rack-1 backup --yes 2>&1)" 'flashed 6144 bytes.*back right'
	sim cable @1 save program "$PWD/program"
	cmp program backup
}

run_cases
