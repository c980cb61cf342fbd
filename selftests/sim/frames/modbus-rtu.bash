# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash disable=SC2034,SC2154

framing=modbus_frame

modbus_frame() {
	crc 0xa001 0xffff "$1"
	printf -v framed '%s %02X %02X' "$1" $((crc & 255)) $((crc >> 8))
}

start 9600 modbus-rtu --address 1,17 --coils 8,20 --first-coil 0,19 --inputs 5,0
talk '01 05 00 00 FF 00 8C 3A' '01 05 00 00 FF 00 8C 3A'
talk '01 01 00 00 00 08 3D CC' '01 01 01 01 90 48'
talk '<11 0F 00 13 00 0A 02 CD 01>' '<11 0F 00 13 00 0A>'
talk '<11 01 00 14 00 09>' '<11 01 02 E6 00>'
talk '<01 02 00 01 00 03>' '<01 02 01 02>'
has outputs '0x1 0x1cd'
result 'Modbus: the four functions'

talk '<01 03 00 00 00 01>' '<01 83 01>'
talk '<01 01 00 00 00 09>' '<01 81 02>'
talk '<01 01 00 00 00 00>' '<01 81 03>'
talk '<01 05 00 01 55 00>' '<01 85 03>'
talk '<01 0F 00 00 00 08 02 FF 00>' '<01 8F 03>'
send '01 05 00 01 FF 00 00 00'
send '<00 05 00 02 FF 00>'
talk '<01 01 00 00 00 08>' '<01 01 01 05>'
result 'Modbus: exceptions, a bad CRC and a broadcast'
