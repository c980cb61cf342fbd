#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# What a user with no privilege can do, and where a password shows.

. "${0%/*}/types.sh"

PASSWORD=7391
PASSWORD_HEX='37 33 39 31'

chmod 755 "$TMP"
sim_start cable power-interrupter
sim_start scale pos2 --password $PASSWORD
attach_as rack power-interrupter cable --poll-ms 0
attach_as counter pos2 scale --poll-ms 0 --password $PASSWORD

# as_user SCRIPT
as_user() { as-nobody bash -c "$1"; }

test_a_user_cannot_attach_even_a_port_that_is_open_to_all() {
	local tty

	sim_start spare power-interrupter
	tty=$(readlink "$PORTS/spare")
	chmod 666 "$tty"
	expect_error 1 'as root' as-nobody fieldctl attach power-interrupter "$tty"
	expect_not_logged spare ' request '

	simulate bus mdo601
	modprobe fieldio-can
	chmod 666 /dev/fieldio-can
	expect_error 1 'as root' as-nobody fieldctl attach mdo601 bus --address 2
	expect_not_logged bus ' sync '
}

test_a_user_cannot_command_or_flash_even_through_a_node_that_is_open_to_all() {
	local verb

	expect_equal "$(stat -c %a /dev/fieldio[01])" $'600\n600'
	chmod 666 /dev/fieldio[01]
	printf '%s\n' :0400000001020304F2 :00000001FF >image.hex
	sim_clear_log cable
	for verb in 'config rack address=9' 'reset rack --yes' 'flash rack image.hex --yes' \
		'identify rack' 'detach rack'; do
		# shellcheck disable=SC2086
		expect_error 1 'as root' as-nobody fieldctl $verb
	done
	expect_failure 'not permitted' as_user ': </dev/fieldio0'
	expect_not_logged cable ' request (0[2-9]|1[0-2]|16|7[78]):'
}

test_no_attribute_is_writable_by_a_user() {
	simulate bus mdo601
	sim_start relays power8
	sim_start supply lna-psu
	attach_as mod mdo601 bus
	attach_as unit power8 relays
	attach_as psu lna-psu supply
	find /sys/class/fieldio/*/ /sys/bus/fieldio/ -type f -perm /22 >writable
	expect_output '' cat writable
	expect_failure 'Permission denied' as_user "echo 1 >$DEVICES/rack/outputs"
}

test_the_password_is_in_no_attribute_process_or_log() {
	local file text files=0

	answers counter
	expect_logged scale "request 3A: .*$PASSWORD_HEX"
	# The guest's own root reads all that a user could.
	for file in $(find "$DEVICES/counter/../" /sys/kernel/software_nodes -type f -perm /444) \
		/proc/[0-9]*/{cmdline,environ}; do
		text=
		mapfile -d '' text 2>/dev/null <"$file" || continue
		[[ ${text[*]} == fieldsim* || ${text[*]} != *$PASSWORD* ]] || fail "$file: ${text[*]}"
		files=$((files + 1))
	done
	((files > 30))
	expect_match "$(cat /proc/[0-9]*/cmdline 2>/dev/null | tr '\0' ' ')" 'fieldctl attach pos2'
	dmesg | cut -d] -f2- >log
	not grep -w $PASSWORD log
}

test_traces_mask_the_password_even_when_the_cable_echoes() {
	start_tracing
	answers counter
	sim scale fault echo count=1 ';' fault corrupt count=1
	answers counter
	expect_match "$(<$TRACING/trace)" 'fieldio_tx: fieldio1 address=0 len=8 02 05 3a'$'\n''.*fieldio_echo'
	not grep -E '(37 33|33 39|39 31)' $TRACING/trace
	expect_failure 'Permission denied' as-nobody cat $TRACING/trace
}

test_traces_show_frames_retries_and_state_changes() {
	local expected

	start_tracing
	sim cable fault drop-reply cmd=77
	expect_failure 'timed out' put "$DEVICES/rack/outputs" 1/1
	wait_online rack
	expected='fieldio_tx: fieldio0 address=64 len=7 02 .. 40 02 77 11 '
	expected+='.*fieldio_retry: fieldio0 address=64 try=1 timeout'
	expected+='.*fieldio_online: rack online=0'
	expected+='.*fieldio_rx: fieldio0 address=64 reply len=[0-9]+ 02 .. 40 '
	expected+='.*fieldio_online: rack online=1'
	expect_match "$(<$TRACING/trace)" "$expected"
}

test_traces_show_can_frames_and_retries() {
	simulate bus mdo601 --stuck 0x1
	attach_as mod mdo601 bus
	start_tracing
	expect_failure 'Input/output error' put "$DEVICES/mod/outputs" 1/1
	expect_match "$(<$TRACING/trace)" \
		'fieldio_can_tx: bus 202#01ff0080.*fieldio_can_rx: bus 182#2.00.*address=2 try=1 garbled'
}

run_cases
