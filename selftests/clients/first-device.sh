#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# Types the commands of Documentation/first-device.rst, and compares what they print.
# kernels: 6.1 6.12 debug own
# usb: one
# usb: two

. "${0%/*}/../lib/lib.sh"

PAGE=$SELFTESTS/clients/first-device.rst

# The guest has no init. 'make test-packages' reboots for real.
sudo() { "$@"; }
service() { "/etc/init.d/$1" "$2"; }
reboot() { service fieldio stop && unload_modules && service fieldio start; }

# plug_in TTY TYPE [OPTION]...: the device, and the next link of the page, as udev would make it.
plug_in() {
	PORT=one
	[[ $PORTS/one -ef $1 ]] || PORT=two
	sim_start $PORT "${@:2}"
	ln -s "$1" "${LINKS[0]}"
	LINKS=("${LINKS[@]:1}")
}

# Runs the command that has been read, if any.
type_in() {
	[[ $command ]] || return 0
	if [[ $command == *'attach pos2'* ]]; then
		plug_in /dev/ttyUSB1 pos2 --load 1350
	fi
	echo "\$ $command"
	eval "$command" >printed 2>&1 </dev/null || fail "status $?: $(<printed)"
	expect_equal "$(<printed)" "${shown%$'\n'}"
	command='' shown=''
}

test_each_command_prints_what_the_page_shows() {
	local line board command='' shown=''

	mkdir -p /dev/serial/by-id
	defer rm -r /dev/serial
	defer put /etc/fieldio.conf "$(</etc/fieldio.conf)"
	service fieldio start
	defer service fieldio stop
	[[ -e $TRACING/trace ]] || mount -t tracefs trace "$TRACING"
	mapfile -t LINKS < <(sed -n 's/^ *> port = //p' "$PAGE")
	plug_in /dev/ttyUSB0 power-interrupter
	board=$PORT

	while read -r line; do
		case $line in
		'$ '*) type_in && command=${line#$ } ;;
		'> '*) command+=$'\n'${line#> } ;;
		'') type_in ;;
		*) [[ ! $command ]] || shown+=$line$'\n' ;;
		esac
	done <"$PAGE"

	wait_for logged "$board" 'output 3 off'
	expect_transitions "$board" "1 on" "1 off" "2 on" "1 on" "3 on" "3 off"
	expect_match "$(<report.txt)" 'serial_number.*fieldio_tx'
}

run_cases
