#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Image files as people have them reach the flash, and bad ones never reach the port.
# runs: host

. "${0%/*}/common.sh"

build_shim
FILES=$TMP
make_firmware "$FILES/fw" 600
to_hex "$FILES/fw" --set-start 0x21

setup() {
	cp "$FILES"/fw.* .
	sim_start rom lpc11c14 --miss 0
}

# record BYTE...: count and checksum are added.
record() {
	local byte bytes=($(($# - 3)) "${@/#/0x}") sum=0

	for byte in "${bytes[@]}"; do sum=$((sum + byte)); done
	printf :
	printf %02X "${bytes[@]}" $((-sum & 255))
	echo
}

data_records() { grep '^:......00' fw.hex; }
end_record() { record 00 00 01; }
before_end() { data_records && "$@" && end_record; }
encoded() { { printf %b "$2" && sed 's/$/\r/' fw.hex; } | iconv -f UTF-8 -t "$1"; }
and_then() { cat fw.hex && printf %b "$1"; }
after() { printf %b "$1" && cat fw.hex; }
reversed() { data_records | tac && end_record; }

# accepted COMMAND...: what it prints is the sample firmware.
accepted() {
	"$@" >file
	isp_flash file
	expect_running_firmware fw.flash
}

BOM='\xef\xbb\xbf'
add_case "raw binary" accepted cat fw.bin
add_case "HEX with LF" accepted cat fw.hex
add_case "HEX with CR LF" accepted sed 's/$/\r/' fw.hex
add_case "HEX with CR CR LF" accepted sed 's/$/\r\r/' fw.hex
add_case "HEX with CR" accepted sed -z 's/\n/\r/g' fw.hex
add_case "HEX with no last line end" accepted head -c -1 fw.hex
add_case "HEX in lower case" accepted sed 's/.*/\L&/' fw.hex
add_case "HEX with blank lines and spaces" accepted sed 's/.*/\n \t\n  & \t/' fw.hex
add_case "HEX with a byte-order mark" accepted after "$BOM"
for encoding in UTF-16LE UTF-16BE UTF-32LE; do
	add_case "HEX in $encoding" accepted encoded $encoding "$BOM"
	add_case "HEX in $encoding with no mark" accepted encoded $encoding ''
done
add_case "HEX with a final Ctrl-Z" accepted and_then '\x1a'
add_case "HEX padded to a block" accepted and_then '\x1a\x1a\r\n\0\0\0'
add_case "HEX out of order" accepted reversed
add_case "HEX with a linear start address" accepted before_end record 00 00 05 00 00 00 21
add_case "HEX with an empty record" accepted before_end record 00 10 00

test_the_name_does_not_decide_the_format() {
	cp fw.hex "прошивка 1.bin"
	isp_flash "прошивка 1.bin"
	expect_flash fw.flash
	sim rom load /dev/null
	cp fw.bin binary.hex
	isp_flash binary.hex
	expect_flash fw.flash
}

test_a_pipe_will_do() {
	isp_flash <(cat fw.hex)
	expect_flash fw.flash
}

test_extended_addresses_move_the_data() {
	{
		record 00 00 04 00 00
		data_records
		record 00 00 02 07 00
		record 0F FE 00 12 34
		end_record
	} >file
	printf '\x12\x34' | overwrite fw.flash 0x7ffe
	isp_flash file
	expect_flash fw.flash
}

test_a_binary_that_is_mostly_text_is_still_a_binary() {
	local file

	for file in fw.bin fw.flash; do
		printf '%-568s' $'\r\n:00000001FF\r\n' | overwrite $file 32
	done
	isp_flash fw.bin
	expect_flash fw.flash
}

# refused REGEX COMMAND...: what it prints is not flashed.
refused() {
	"${@:2}" >file
	expect_error 1 "^fieldctl: file: .*$1" wired isp_flash file
	expect_port_untouched
}

beyond() { record 00 00 04 08 00 && record 00 00 00 01; }
odd_utf16() { encoded UTF-16LE "$BOM" | tail -c +2; }
cp1251() { echo 'Прошивка модуля' | iconv -f UTF-8 -t CP1251; }
srec() { objcopy -I binary -O srec fw.bin /dev/stdout; }
behind_rubbish() { cat fw.bin fw.hex; }
padded() { cat fw.hex && yes '' | head -c $((1048577 - $(wc -c <fw.hex))); }

add_case "a bad checksum" refused 'line 3: bad checksum' sed '3s/^:10002000../:1000200000/' fw.hex
add_case "lines are counted across CR" refused 'line 3: bad checksum' \
	sed -z 's/:10002000../:1000200000/; s/\n/\r/g' fw.hex
add_case "a bad digit" refused "line 2: .*found 'O'" sed '2s/0/O/' fw.hex
add_case "a lost first colon" refused "line 1: .*expected ':'" tail -c +2 fw.hex
add_case "a cut record" refused 'line 3: the record has 11 digits' head -c 100 fw.hex
add_case "a record that is too long" refused 'line 1: .*too long' printf ':%0600d' 0
add_case "an overlap" refused 'line 39: .*0x0011 overlaps line 2' before_end record 00 11 00 55
add_case "no end record" refused 'line 38: no end record' data_records
add_case "two files joined" refused 'line 41: text after the end record' cat fw.hex fw.hex
add_case "an unknown record" refused 'line 39: unknown record type 06' before_end record 00 00 06
add_case "a short address record" refused 'line 39: .*takes 2' before_end record 00 00 04 00
add_case "HEX past the flash" refused 'line 39: .*0x8000.*too large' \
	before_end record 7F FF 00 01 02
add_case "HEX for another part" refused 'line 40: .*0x8000000.*too large' before_end beyond
add_case "a binary past the flash" refused '33368 bytes, too large' cat fw.flash fw.bin
add_case "a file over 1 MiB" refused 'over 1 MiB' padded
add_case "an empty file" refused 'empty' true
add_case "HEX with no data" refused 'no data' end_record
add_case "a blank binary" refused 'only FF' blank 512
add_case "a zeroed file" refused 'only zero' head -c 512 /dev/zero
add_case "HEX with no vectors" refused 'no vector table' tail -n +2 fw.hex
add_case "HEX under a title" refused 'line 1: not Intel HEX' after 'Версия 1.2\n'
add_case "HEX with a NUL in it" refused 'line 5: .*0x00' sed '5s/0/\x00/' fw.hex
add_case "HEX behind rubbish" refused 'line 1: not Intel HEX' behind_rubbish
add_case "UTF-16 that lost a byte" refused 'line 1: not Intel HEX' odd_utf16
add_case "a web page" refused 'line 1: not Intel HEX' echo '<html>Not found</html>'
add_case "text in a code page" refused 'line 1: not Intel HEX' cp1251
add_case "a hex dump" refused 'line 1: not Intel HEX' od -An -tx1 fw.bin
add_case "S-records" refused 'S-records' srec
add_case "an ELF file" refused 'ELF.*objcopy' cat "$SHIM"
add_case "a compressed file" refused 'gzip.*unpack' gzip -c fw.hex

test_what_is_not_a_file_is_refused() {
	expect_error 1 'missing: No such file' wired isp_flash missing
	expect_error 1 'Is a directory' wired isp_flash .
	expect_error 1 'a device, not an image' wired fieldctl flash --isp --yes fw.hex "$ROM"
	expect_port_untouched
}

run_cases
