# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154

framing=lna_frame

lna_frame() {
	crc 0xa001 0xffff "FE FE $1"
	printf -v framed '%s %02X %02X' "$1" $((crc & 255)) $((crc >> 8))
	framed=${framed//FE/FE 00}
	framed="FE FE ${framed//FC/FC 00} FC FC"
}

# lna ADDRESS REQUEST REPLY [REPLY_ADDRESS]
lna() { talk "<$1 00 $2>" "<00 ${4:-$1} $3>"; }

start 115200 lna-psu --address 1,254 --outputs 8003,0 --faults 4,0
line cstopb
talk 'FE FE 01 00 03 00 00 DC D1 FC FC' 'FE FE 00 01 04 00 00 01 04 00 03 80 C8 FC 00 FC FC'
talk 'FE FE FE 00 00 05 0A 00 01 25 DC FC FC' '<00 FE 06 0A 00 01>'
talk 'FE FE 01 00 03 FC 00 FF DD 91 FC FC' '<00 01 04 FC FF 01 00 34 12>'
talk 'FE FE 01 <01 00 03 1A 00>' 'FE FE 00 01 0A 02 00 31 8F FC FC'
has outputs '0x8003 0x1'
result 'LNA supply: known frames'

ctl 'set alarm-size 8; set display A; set firmware B; set stuck 4'
lna 01 '03 02 00' "04 02 00 01 04 00 03 80 41 $(repeat 47 20)"
lna 01 '03 FB FF' "04 FB FF 42 $(repeat 47 00)"
lna 01 '05 03 00 05' '06 03 00 05'
lna 01 '05 00 00 00' '0A 03 00'
lna 01 '05 09 00 00' '0A 06 00'
lna 01 "05 09 00 $(repeat 8 00)" "06 09 00 $(repeat 8 00)"
lna 01 '05 FE FF 01 00 00 00' '06 FE FF 01 00 00 00'
lna 01 '03 FD FF' '04 FD FF 01'
lna 01 '03 4F 00' '04 4F 00 04 00 02 00'
lna 01 '05 4F 00 00 00 00 00' '06 4F 00 00 00 00 00'
lna 01 '05 0C 00 01' '06 0C 00 00'
lna 01 '05 E8 03 00' '06 E8 03 00'
has outputs '0x0 0x1'
result 'LNA supply: registers'

start 115200 lna-psu --address 9 --outputs 1 --change-reply new
line cstopb
lna FF '03 3F 00' '04 3F 00 09' 09
lna 09 '05 3F 00 07' '06 3F 00 07' 07
ctl set change-reply old
lna 07 '05 2B 00 01' '06 2B 00 01'
line 9600
lna 07 '05 FF FF 01' '06 FF FF 01'
logged 1 'output 1 off restart'
lna 07 '05 FA FF 01' '06 FA FF 01'
has address 1
has baud 115200
result 'LNA supply: address, speed, reboot and defaults'
