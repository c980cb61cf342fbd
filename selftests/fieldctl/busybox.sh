#!/bin/bash
# SPDX-License-Identifier: GPL-2.0-only
# A bare system: busybox's modprobe, no udev, and a PATH that lacks it.

. "${0%/*}/common.sh"

# bare COMMAND...: run it in a root that has only fieldctl, busybox, their libraries and the modules.
bare() { env -i PATH=/nowhere "$(command -v chroot)" "$TMP/root" "$@"; }

setup() {
	local dir

	unload_modules
	# The kernel's own modprobe runs outside that root, and would do fieldctl's job for it.
	defer put /proc/sys/kernel/modprobe "$(</proc/sys/kernel/modprobe)"
	put /proc/sys/kernel/modprobe /bin/false
	mkdir -p root/{bin,sbin}
	cp "$FIELDCTL" "$(command -v busybox)" root/bin
	for dir in dev dev/pts proc sys lib lib64; do
		[[ -d /$dir ]] || continue
		mkdir -p "root/$dir"
		mount --bind "/$dir" "root/$dir"
		defer umount "$TMP/root/$dir"
	done
	sim_start cable power-interrupter
	TTY=$(realpath "$PORTS/cable")
}

attaches_and_switches() {
	bare /bin/fieldctl attach power-interrupter "$TTY" --name rack
	put "$DEVICES/rack/outputs" 2
	expect_transitions cable "2 on"
	bare /bin/fieldctl detach rack
	expect_nothing_attached
}

test_modprobe_is_found_in_sbin() {
	mv root/bin/busybox root/sbin/modprobe
	attaches_and_switches
}

test_busybox_will_do_without_its_links() { attaches_and_switches; }

test_without_modprobe_the_missing_module_is_named() {
	rm root/bin/busybox
	expect_error 1 'cannot load fieldio-ldisc \(there is no modprobe\)' \
		bare /bin/fieldctl attach power-interrupter "$TTY"
	modprobe fieldio-ldisc
	expect_error 1 'cannot load fieldio-power-interrupter' \
		bare /bin/fieldctl attach power-interrupter "$TTY"
	expect_nothing_attached
	expect_output "ldisc 0 rs485 off" tty-user "$TTY" show

	modprobe fieldio-power-interrupter
	bare /bin/fieldctl attach power-interrupter "$TTY" --name rack
	bare /bin/fieldctl detach rack
	expect_nothing_attached
}

run_cases
