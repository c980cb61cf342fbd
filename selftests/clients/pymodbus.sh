#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The driver against a pymodbus server. That runs on the host, as Python is slow under emulation.
# runs: host

. "${0%/*}/../faults/outside.sh"

# 16 coils and 8 inputs at address 9. It prints each write.
SERVER='
import sys
from pymodbus.datastore import ModbusSequentialDataBlock, ModbusServerContext, ModbusSlaveContext
from pymodbus.server import StartSerialServer
from pymodbus.transaction import ModbusRtuFramer

class Coils(ModbusSequentialDataBlock):
    def setValues(self, address, values):
        print(address, *map(int, values), flush=True)
        super().setValues(address, values)

inputs = ModbusSequentialDataBlock(0, [False, True, True] + [False] * 5)
board = ModbusSlaveContext(co=Coils(0, [False] * 16), di=inputs, zero_mode=True)
StartSerialServer(context=ModbusServerContext({9: board}, single=False), framer=ModbusRtuFramer,
                  port=sys.argv[1], baudrate=9600, ignore_missing_slaves=True)
'

# shellcheck disable=SC2010
has_tty() { ls -l "/proc/$1/fd" | grep -q /dev/pts/; }

test_pymodbus_is_switched_and_read() {
	background socat "PTY,link=$TMP/tty,rawer" "UNIX-LISTEN:$TMP/cable"
	wait_for test -e tty -a -e cable
	background /usr/bin/python3 -c "$SERVER" "$TMP/tty" >served 2>complaints
	wait_for has_tty $!
	echo "# qemu: -chardev socket,id=cable,path=$TMP/cable -device pci-serial,addr=15,chardev=cable" >header
	run_until_poweroff header <<-'GUEST'
		tty=$(find /sys/bus/pci/devices/0000:00:15.0/ -name 'ttyS*')
		board=(modbus-rtu "/dev/${tty##*/}" --name box --address 9 --baud 9600 --reply-timeout 3s)
		expect_error 1 'lacks some of these coils' attach "${board[@]}" --outputs 17
		attach "${board[@]}" --outputs 16 --inputs 8
		gpio_set box 15=1
		put $DEVICES/box/outputs 280/380
		expect_file $DEVICES/box/outputs 0x8280
		expect_output '0 1 1' gpio_get box 16 17 18
	GUEST
	expect_file served $'15 1\n7 1 0 1'
}

run_cases
