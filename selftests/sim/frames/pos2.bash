# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154

framing=stx
password='30 30 33 30'

pos2() {
	sized "$1" && send "<$sized>"
	sized "$2" && expect "06 <$sized>"
	send 06
}

start 9600 pos2 --load 1544 --name AB
talk '02 05 3A 30 30 33 30 3C' '06 02 0B 3A 00 15 00 08 06 00 00 00 00 00 2A'
ctl set load 1350
talk '02 05 3A 30 30 33 30 3C' '06 02 0B 3A 00 15 00 46 05 00 00 00 00 00 67'
ctl set load 0
talk '02 05 3A 30 30 33 30 3C' '06 02 0B 3A 00 16 00 00 00 00 00 00 00 00 27'
talk '02 01 FC FD' '06 <0A FC 00 01 03 01 03 00 00 41 42>'
result 'POS2: known frames'

talk 05 15
talk '02 01 FC 00' 15
ctl set keeps-reply yes
ctl fault drop-reply count=1
send "<06 28 $password 00>"
talk 05 '06 <02 28 00>'
talk '06 05' 15
has drawer-openings 1
ctl 'set stray-naks 2; set ack no'
talk '02 01 12 13' '15 15 <03 12 00 00>'
result 'POS2: ENQ, ACK and NAK'

start 9600 pos2 --commands minimal
pos2 FC 'FC 78'
pos2 "31 $password" '31 00'
ctl set unknown repeat
talk '<01 FC>' '06 <02 31 00>'
ctl set unknown ack
talk '<01 E5>' 06
ctl set unknown nak
talk '<01 12>' 15
ctl set unknown silent
talk '02 01 12 13 05' 15
ctl 'set commands named; set device-type 0; set name A'
pos2 FC 'FC 00 00 03 01 03 00 00 41'
result 'POS2: few commands, and a cash register'

start 9600 pos2 --channels 2 --load.1 100
pos2 E5 'E5 00 02'
pos2 "E6 $password 02" 'E6 B9'
pos2 "E6 $password 01" 'E6 00'
pos2 EA 'EA 00 01'
pos2 "31 $password" '31 00'
pos2 "32 $password 0A 00" '32 00'
pos2 "33 $password 01 03 05 00 00" '33 00'
pos2 "11 $password" '11 00 1D 00 5A 00 00 00 0A 00 00 01 03 05 00 00 0F 00 00 00'
pos2 "3B $password" '3B 00 1D 00 5A 00 00 00 0A 00 00 84 03 00 00 00 00 00 00 00'
pos2 "75 $password" '75 00 B0 AD 01 00'
pos2 "30 $password" '30 00'
has zero.1 100
pos2 "08 $password 93" '08 00'
pos2 "09 $password 01" '09 00'
pos2 "90 $password" '90 00 01'
pos2 "EF $password" 'EF 00'
pos2 "E7 $password 00" 'E7 00'
has enabled.1 no
pos2 "F0 $password" 'F0 00'
pos2 "14 $password 00 06 32" '14 00'
line 115200
pos2 "15 $password 00" '15 00 06 32'
result 'POS2: channels, tare, goods, keypad and line'

limits='98 3A 28 00 70 17 70 17 98 3A 00 00 02 05 00 00'
pos2 'E8 00' "E8 00 00 00 03 FD $limits 03 00"
pos2 "72 $password" '72 7B'
pos2 "07 $password 01" '07 00'
pos2 "E9 $password 00 00 00 03 FC $limits 01 00" 'E9 00'
has exponent -4
pos2 "70 $password 00 07 00" '70 00'
pos2 "71 $password 00" '71 00 07 00'
pos2 "72 $password" '72 00'
ctl wait cal-state 3
pos2 "73 $password" '73 00 00 07 00 03'
pos2 "74 $password" '74 00'
ctl set e8 25
pos2 'E8 00' "E8 00 00 00 03 FC $limits 01 01 00"
result 'POS2: characteristics and calibration'

ctl set attempts 1
pos2 "16 $password 31 32 33 34" '16 00'
pos2 "30 $password" '30 7A'
pos2 '30 31 32 33 34' '30 AA'
result 'POS2: password and lock-out'
