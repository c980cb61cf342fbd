# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Flashing 32 KiB with verification.

# timed COMMAND...: print the milliseconds that it takes to leave the image in a new part.
timed() {
	local start

	start=${EPOCHREALTIME/./}
	"$@" >output 2>&1 || fail "$(<output)"
	echo $(((${EPOCHREALTIME/./} - start) / 1000))
}

flash_both() {
	local ours theirs

	# A stack pointer and a reset vector, then bytes that nothing can skip.
	{ printf '\0\x20\0\x10\xc1\0\0\0' && head -c 32760 /dev/zero | tr '\0' U; } >image.bin
	# lpc21isp's compare leaves out only 64 bytes of the ROM's window.
	sim_start rom lpc11c14 --baud "$1" --wire-time --rom-window 64 --miss 0
	ours=$(timed fieldctl flash --isp "$PORTS/rom" image.bin --baud "$1" --yes)
	sim_stop rom
	sim_start rom lpc11c14 --baud "$1" --wire-time --rom-window 64 --miss 0
	theirs=$(timed lpc21isp -bin -verify image.bin "$PORTS/rom" "$1" 12000)
	echo "Flashing 32 KiB at $1 baud: $ours ms, lpc21isp $theirs ms," \
		"wire $(($(wire_us $((32768 * 62 / 45)) "$1") / 1000)) ms"
}

echo
measure flash_both 115200
