# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# One process holds a line and another streams a weight, while their adapters come and go.

. "${BASH_SOURCE[0]%/*}/common.sh"

# KASAN keeps freed memory, so there kmemleak is the judge.
GROWTH_KB=1024
[[ $KERNEL != debug ]] || GROWTH_KB=1048576

has_grown() { (($(stat -c %s "$1") > $2)); }

# Only the holder's own descriptor sends 77h, and only the reader's fills the file.
expect_both_at_work() {
	local size

	size=$(stat -c %s samples)
	wait_for logged relays 'request 77' $(($(grep -c 'request 77' "${SIM_LOGS[relays]}") + 1))
	wait_for has_grown samples "$size"
}

cycle() {
	local order=(relays:ftdi scale:acm) each

	usb_stop relays
	usb_stop scale
	wait_offline box
	wait_offline counter
	((RANDOM % 2)) || order=("${order[1]}" "${order[0]}")
	for each in "${order[@]}"; do usb_start "${each%:*}" "${each#*:}"; done
	expect_both_at_work
}

# What would pile up: the holders' descriptors, and references to the modules.
take_stock() {
	local pid

	for pid in $(pidof fieldctl); do compgen -G "/proc/$pid/fd/*" | wc -l; done
	cat /sys/module/{fieldio*,ftdi_sio,cdc_acm}/refcnt 2>/dev/null || :
}

kernel_kb() { awk '/^(SUnreclaim|VmallocUsed):/ { kb += $2 } END { print kb }' /proc/meminfo; }

stream() {
	local iio=("$DEVICES"/counter/iio:*)

	put "${iio[0]}/scan_elements/in_count0_weight_en" 1
	put "${iio[0]}/buffer/enable" 1
	background cat "/dev/${iio[0]##*/}" >samples
}

# survive UNPLUGS
survive() {
	local count stock kb reader

	usb_start relays ftdi
	usb_start scale acm
	sim_start relays power-interrupter --latency-ms 30
	sim_start scale pos2 --load 1350 --log-skip 3A
	keep box power-interrupter "$PORTS/relays" --on-release off --on-return restore
	keep counter pos2 "$PORTS/scale"
	occupy_with hold box
	stream
	reader=$!
	cycle
	stock=$(take_stock) kb=$(kernel_kb)

	for ((count = 1; count < $1; count++)); do cycle; done

	kill -0 "${USERS[0]}" $reader
	expect_transitions relays "1 on"
	expect_output 1350 sort -u <(od -An -v -td4 -w4 samples | tr -d ' ')
	expect_equal "$(take_stock)" "$stock"
	kb=$(($(kernel_kb) - kb))
	echo "$count unplugs, and the kernel grew by $kb KiB"
	((kb < GROWTH_KB))
	stop "${USERS[0]}" KILL
	expect_transitions relays "1 on" "1 off"
}
