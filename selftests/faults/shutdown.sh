#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# The simulators run here, since they must outlive the guest.
# runs: host

. "${0%/*}/../lib/lib.sh"

# cable NAME SLOT: a board behind a UART of the guest.
cable() {
	SIM_LOGS[$1]=$TMP/$1.log
	fieldsim power-interrupter --socket "$TMP/$1" --control "$PORTS/$1.control" --outputs 4 \
		--log "${SIM_LOGS[$1]}" --background
	defer sim_stop "$1"
	echo "# qemu: -chardev socket,id=$1,path=$TMP/$1 -device pci-serial,chardev=$1,addr=$2"
}

test_shutting_down_switches_nothing() {
	echo '20 wired compatible=shtrih-m,power-interrupter label=wired fieldio,on-release=off' |
		awk -v format=asl -f "$SELFTESTS/vm/firmware.awk" | sed s/SERDEV/WIRED/ >wired.asl
	{
		echo '# asl: wired.asl'
		cable wired 14
		cable stopped 15
		cable running 16
		cat <<-'GUEST'
			. "$SELFTESTS/lib/lib.sh"
			set -e
			tty() { basename "$(find "/sys/bus/pci/devices/0000:00:$1.0/" -name 'ttyS*')"; }
			background fieldctl attach power-interrupter "/dev/$(tty 15)" --name stopped \
				--on-release off --foreground >attached
			holder=$!
			wait_for test -s attached
			attach power-interrupter "/dev/$(tty 16)" --name running --on-release off
			wait_for put "$DEVICES/wired/outputs" 0/0
			for name in wired stopped running; do gpio_hold $name 0=1; done
			stop $holder TERM
			poweroff -nf
		GUEST
	} >guest.sh

	expect_failure 'stopped early.*reboot: Power down' "$SELFTESTS/vm/exec" guest.sh
	expect_transitions wired "1 on"
	expect_transitions stopped "1 on"
	expect_transitions running "1 on"
}

run_cases
