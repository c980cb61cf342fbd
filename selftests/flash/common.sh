# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# What the flash tests share: sample firmware, and a boot ROM on the port "rom".

. "${BASH_SOURCE[0]%/*}/../lib/lib.sh"

export LC_ALL=C
ROM=$PORTS/rom
SHIM=$TMP/modem-shim.so
SAMPLES=$TMP/samples

# word VALUE...: each as four bytes, low first.
word() {
	local value escapes

	for value; do
		printf -v escapes '\\x%02x' $((value & 255)) $((value >> 8 & 255)) \
			$((value >> 16 & 255)) $((value >> 24 & 255))
		printf %b "$escapes"
	done
}

blank() { head -c "$1" /dev/zero | tr '\0' '\377'; }

# overwrite FILE OFFSET: with standard input.
overwrite() { dd of="$1" seek=$(($2)) oflag=seek_bytes conv=notrunc status=none; }

# make_firmware NAME SIZE [SEED]: NAME.bin, which like a compiler's output has no vector checksum,
# and NAME.flash, which is what a blank part must hold once it has been flashed with that.
make_firmware() {
	local vectors=(0x10001ff0 0x21 0x23 0x25 0 0 0) body

	body=$(awk -v size=$(($2 - 32)) -v x="${3:-1}" 'BEGIN {
		while (size--) printf "\\x%02x", (x = (x * 75 + 74) % 65537) % 256 }')
	{ word "${vectors[@]}" 0 && printf %b "$body"; } >"$1.bin"
	{
		word "${vectors[@]}" $((-(vectors[0] + vectors[1] + vectors[2] + vectors[3])))
		printf %b "$body"
		blank $((32768 - $2))
	} >"$1.flash"
}

# avr_vectors: an ATmega8's 19. Two lead to the code that must follow, and the others just return.
avr_vectors() { printf '\x12\xc0\x12\xc0' && printf '\x18\x95%.0s' {1..17}; }

# firmware NAME SIZE [SEED]: the same in the case's directory, made once a file.
firmware() {
	local sample=$SAMPLES/$2-${3:-1}/$1

	[[ -e $sample.bin ]] || { mkdir -p "${sample%/*}" && make_firmware "$sample" "${@:2}"; }
	cp "$sample".{bin,flash} .
}

# to_hex NAME [OPTION]...: NAME.hex from NAME.bin, with LF line ends.
to_hex() {
	objcopy -I binary -O ihex "${@:2}" "$1.bin" "$1.hex"
	sed -i 's/\r$//' "$1.hex"
}

# A module in service: the part holds old.flash, and runs it.
rom_load_old() {
	firmware old 32768 99
	sim rom load "$PWD/old.flash"
	sim_clear_log rom
}

isp_flash() { fieldctl flash --isp "$ROM" --yes "$@"; }

# Once a file, before wired.
build_shim() {
	cc -D_GNU_SOURCE -Wall -shared -fPIC -o "$SHIM" "${BASH_SOURCE[0]%/*}/modem-shim.c" || exit
}

# wired COMMAND...: with the port's DTR and RTS connected to the simulator.
wired() { LD_PRELOAD=$SHIM MODEM_SHIM_SOCKET=$ROM.control "$@"; }

# expect_flash FILE: the simulator's whole flash is this.
expect_flash() {
	sim rom save "$PWD/actual.flash"
	cmp actual.flash "$1" || fail "the flash differs from $1"
}

# expect_running_firmware FILE
expect_running_firmware() {
	expect_flash "$1"
	wait_for_sim rom running firmware
}

# expect_port_untouched: after a run under wired, which would have shown in the pins.
expect_port_untouched() {
	expect_sim rom received 0
	expect_not_logged rom 'control pins'
}

# rom_commands LETTERS: those commands as the ROM got them, with commas between.
rom_commands() { sim_log rom | sed -n "s/^@0 command \([$1]\)/\1/p" | paste -sd,; }
