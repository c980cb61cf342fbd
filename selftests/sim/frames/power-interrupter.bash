# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154

framing=stx
sequence=16

# pi ADDRESS REQUEST [REPLY [REPLY_ADDRESS]], under a new sequence number
pi() {
	local number
	printf -v number %02X $((++sequence % 256))
	sized "$2" && send "<$number $1 $sized>"
	[ -z "$3" ] || { sized "$3" && expect "<$number ${4:-$1} $sized>"; }
}

start 19200 power-interrupter --outputs 5
talk '02 01 40 01 79 39' '02 01 40 03 79 00 05 3E'
talk '02 02 40 02 77 22 15' '02 02 40 03 77 00 07 31'
ctl fault refuse 0x33 count=1
talk '02 03 40 04 78 08 F4 01 C2' '02 03 40 02 78 33 0A'
logged 1 ' output '
logged 1 '@64 output 2 on command$'
result 'Power_Interrupter: known frames'

pi 40 '78 08 0A 00' '78 00 0F'
await 'output 4 off pulse-end'
sequence=$((sequence - 1))
pi 40 '78 08 0A 00' '78 00 0F'
has pulses 1
ctl 'set pulse invert; set set-reply 4'
pi 40 '78 01 0A 00' '78 00 06'
await 'output 1 on pulse-end'
pi 40 '77 10' '77 00 06 00'
result 'Power_Interrupter: a repeated number replays; both pulses'

ctl set name 'P\xC0'
pi 40 01 '01 00 09 01 00 03 01 02 09 06 07 01 00 66 55 44 33 22 11 50 C0'
pi 40 16 '16 00'
pi 40 '79 00' '79 7E'
pi 40 12 '12 37'
pi 40 '03 02 64 00 00 00' '03 00'
line 9600
pi 40 02 '02 00 02 64 00 00 00'
pi 40 15 '15 00'
has outputs 0x0
result 'Power_Interrupter: identity, errors, speed and reset'

start 19200 power-interrupter --id 800,0
pi 00 05 && expect FF
talk '02 04 00 02 06 13 13' '03 03'
pi 00 '07 13 00' && expect FF
pi 00 '06 13' && expect 'FF 03'
pi 00 '08 00 08 00 00 00 00 00 00 07' '08 00' 07
pi 00 '07 13 01' && expect FF
pi 00 '06 13' && expect '03 FF'
has address '7 64'
result 'Power_Interrupter: bit search'

pi 07 10 '10 00'
pi 07 79 '79 37'
pi 07 "11 00 01 00 $(repeat 64 A5)" '11 00 01 00'
ctl '@7 restart; @7 set block-reply lagging'
pi 07 13 '13 00 01 01'
pi 07 "11 00 02 00 $(repeat 64 5A)" '11 33'
pi 07 "11 00 01 00 $(repeat 64 5A)" '11 00 00 00'
pi 07 12 '12 00'
pi 07 '17 31' '17 00 80 00'
pi 07 '18 31 01 00' "18 00 01 00 $(repeat 64 5A)"
has mode 'normal normal'
result 'Power_Interrupter: flashing, a cut, and a dump'
