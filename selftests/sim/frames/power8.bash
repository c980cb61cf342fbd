# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154

mpos_frame() {
	sized "$1" 2
	crc 0x8c 255 "$sized"
	printf -v framed 'E2 %s %02X' "$sized" "$crc"
}

ke_frame() {
	crc 0x8c 255 "$1"
	printf -v framed '%s %02X' "$1" "$crc"
}

mpos() { talk "<$1>" "<$2>"; }

framing=mpos_frame
start 9600 power8 --modules 2 --outputs 8101
talk 'E2 05 43 08 81 1B' 'E2 03 00 D4'
talk 'E2 04 44 09 70' 'E2 03 00 D4'
talk 'E2 03 47 11' 'E2 05 00 01 02 12'
talk '<44 10>' 'E2 03 98 07'
mpos '46 04 F0' 00
mpos '42 0F 01' 00
mpos '45 00' 00
mpos '42 0F 02' 98
has outputs 0x8f00
result 'MposPWR: known frames and groups'

ctl 'press 3 3 3 3; press 1 2 3 4 2'
logged 1 ' keypad$'
mpos 48 '00 01 00'
mpos '49 00 55' 00
has leds 0x55
ctl set local-ms 10
mpos '49 01 55' 00
ctl wait local no
result 'MposPWR: keypad, local mode and LEDs'

start 9600 power8 --save-ms 10 --blocked-reply refuse
mpos '41 0C 0A 08 00 00 00 00 00 00 00' 00
mpos 40 '00 0C 0A 08 00 00 00 00 00 00 00'
talk '<42 00 03> E2 03 47 11' 'E2 03 00 D4 <00 00>'
ctl wait saved 0x3
ctl 'set save-ms 600000; set soft no'
mpos '45 00' 00
mpos 04 00
mpos '44 05' 96
mpos '1B 06 04' 00
mpos 05 00
has outputs 0x3
line 19200
send FF && await 'ignored line-settings'
line parodd
mpos 1A '00 06 04'
result 'MposPWR: soft switching, state memory, block and reset'

framing=ke_frame
start 4800 power8-ke --modules 2
talk 'A4 05' 'A4 0F'
talk 'A4 0D 02 01 93' 'A4 00'
talk 'E2 03 47 11 A4 0D 02 00 93 A4 0E 02 DA' 'A4 01 00'
talk '<A4 0D FF 01>' 'A4 00'
has outputs 0xffff
result 'KE: known frames'
