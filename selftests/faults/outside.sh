# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# For tests that run on the host, with simulators that outlive whatever a guest does.

. "${BASH_SOURCE[0]%/*}/../lib/lib.sh"

# The guest's simulator may need a newer C library than the host has.
if ! fieldsim --help &>/dev/null; then
	make -s -C "$SELFTESTS/sim" O="$TMP/sim" CFLAGS=-O0 || exit
	PATH=$TMP/sim:$PATH
fi

# cable NAME TYPE QEMU-DEVICE...: start a simulator, and print the header line that plugs it in.
cable() {
	SIM_LOGS[$1]=$TMP/$1.log
	fieldsim "$2" --socket "$TMP/$1" --control "$PORTS/$1.control" --outputs 4 \
		--log "${SIM_LOGS[$1]}" --background
	defer sim_stop "$1"
	echo "# qemu: -chardev socket,id=$1,path=$TMP/$1 ${*:3},chardev=$1"
}

# uart NAME SLOT: a Power_Interrupter behind a PCI card.
uart() { cable "$1" power-interrupter -device "pci-serial,addr=$2"; }

# The same on serdev, named "wired".
wired() {
	echo '20 wired compatible=shtrih-m,power-interrupter label=wired fieldio,on-release=off' |
		awk -v format=asl -f "$SELFTESTS/vm/firmware.awk" | sed s/SERDEV/WIRED/ >wired.asl
	echo '# asl: wired.asl'
	uart wired 14
}

# run_until_poweroff HEADER-FILE <SCRIPT: it gets to its end, and the guest then powers off.
run_until_poweroff() {
	{
		cat "$1"
		# shellcheck disable=SC2016
		printf '%s\n' '. "$SELFTESTS/faults/types.sh"' 'exec &>/dev/console' 'set -e' \
			"trap 'poweroff -nf' EXIT"
		cat
		echo 'echo "<0>at the end" >/dev/kmsg'
	} >guest.sh
	expect_failure 'stopped early.*at the end.*reboot: Power down' "$SELFTESTS/vm/exec" guest.sh
}
